// Carries out what a command asks for, for the terminal and for the library.
import { InputError } from '../base/errors';
import { labeller, problemName } from '../experiment/labels';
import type { NoAnswer, PlanSummary, RunRequest, StoredExperiment, StoredRun } from '../experiment/types';
import type { Watcher } from '../run/batch';
import { landscapeRegion } from '../run/landscape-region';
import type { Run } from '../run/run';
import { createRunner } from '../run/runner';
import type { Arguments, Flags } from './arguments';
import type { Files } from './files';
import type { Progress } from './progress';
import { requestsOf } from './request';

export interface Execution {
  experiment: StoredExperiment;
  /** There are several runs, or could be. */
  isList: boolean;
  /** None is missing for a stop. */
  isWhole: boolean;
  /** Writes the files that were asked for. */
  save: () => Promise<void>;
}

export interface Controls {
  /** Stops the runs, each with its best point. */
  signal?: AbortSignal;
  progress?(total?: number): Progress;
  onEvent?: Watcher['onEvent'];
}

const FILE_FLAGS: (keyof Flags)[] = [
  'output',
  'vector',
  'trace',
  'plot',
  'figure',
  'quantity',
  'shard',
  'resume',
];

/** Rejects if the whole command is refused. */
export async function execute(given: Arguments, controls: Controls = {}): Promise<Execution> {
  const { flags } = given;
  const requests = requestsOf(given);
  const isList = requests[0].varied !== undefined;
  const labelOf = labeller(requests);
  const created = new Date().toISOString();
  const title = requests[0].inSuite ? 'Benchmark suite' : problemName({ input: requests[0] });
  const stored: (StoredRun | undefined)[] = [];
  const snapshot = (plan?: PlanSummary): StoredExperiment => ({
    title,
    created,
    plan,
    runs: stored.filter((run) => run !== undefined),
  });

  // Loaded only when needed, with the crypto module that it takes, to keep the start quick.
  const files: Files | undefined = FILE_FLAGS.some((flag) => flags[flag])
    ? new (await import('./files')).Files(flags, requests, snapshot)
    : undefined;
  for (const [index, run] of (await files?.resumed()) ?? [])
    stored[index] = { ...run, varied: requests[index].varied, index, label: labelOf(run, index) };
  const wanted = requests.map((_, index) => !stored[index] && (files?.includes(index) ?? true));
  const progress = controls.progress?.(isList ? wanted.filter(Boolean).length : undefined);

  let refusal: unknown;
  const runner = createRunner(__dirname, 'stderr');
  const batch = runner.start(requests, {
    surround: () => Promise.resolve({ describe: flags.output !== undefined }),
    wants: (_, index) => wanted[index],
    onEvent(run, event) {
      progress?.show(event, () => labelOf(run, run.index));
      try {
        files?.watch(event);
        controls.onEvent?.(run, event);
      } catch (error) {
        refusal ??= error;
        batch.stop();
      }
    },
    onEnd(run) {
      if (isList && !flags.trace) run.thin();
      const kept = (stored[run.index] = storedRun(run, labelOf(run, run.index), isList));
      if (!isRefusalOfAll(kept)) progress?.ended(kept);
      if (!refusal && isList && kept.outcome.kind !== 'none') files?.saveSoon();
    },
  });
  controls.signal?.addEventListener('abort', () => batch.stop());
  if (controls.signal?.aborted) batch.stop();
  try {
    const runs = await batch.runs;
    if (refusal) throw refusal as Error;
    const experiment = snapshot(files?.plan ?? (isList ? planOf(requests) : undefined));
    if (isList) refuseAsOne(experiment.runs);
    const region = flags.figure === 'landscape' ? landscapeRegion(runs) : undefined;
    const landscape = region && (await runner.sampleLandscape({ request: runs.at(-1)!.request, region }));
    const isWhole = runs.length === wanted.filter(Boolean).length;
    return { experiment, isList, isWhole, save: async () => files?.save(landscape) };
  } finally {
    progress?.clear();
    await files?.close();
    // Not awaited: a thread inside a blocking system call ends only when that returns.
    void runner.dispose();
  }
}

function planOf(requests: RunRequest[]): PlanSummary {
  return { id: '', runs: requests.length, problems: new Set(requests.map(({ name }) => name)).size };
}

function storedRun(run: Run, label: string, isList: boolean): StoredRun {
  const stored = { ...run.stored()!, label };
  // A file with no x0 has its variables' names from the start alone, and a drawn start is drawn again.
  const isPlain = !run.start?.named && !run.start?.random && !run.start?.scattered;
  return !isList && isPlain && run.x0 && !run.input.cutest && !run.input.constants
    ? { ...stored, start: { x0: run.x0 } }
    : stored;
}

/** In a suite, a fault with a place is that one file's. */
function isRefusalOfAll({ outcome, inSuite }: StoredRun): boolean {
  return outcome.kind === 'none' && outcome.reason === 'refused' && !(inSuite && outcome.location);
}

/** A mistake in the command, such as a misspelt constant, is said once. */
function refuseAsOne(runs: StoredRun[]): void {
  if (runs.length === 0 || !runs.every(isRefusalOfAll)) return;
  const [first, ...rest] = runs.map(({ outcome }) => outcome as NoAnswer);
  if (rest.every(({ message }) => message === first.message)) throw new InputError(first.message, first);
}
