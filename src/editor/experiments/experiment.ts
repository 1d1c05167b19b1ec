import { randomUUID } from 'node:crypto';
import type { Options } from '../../base/options';
import { functionKey, labeller } from '../../experiment/labels';
import { namedFiles } from '../../experiment/output-path';
import type {
  Input,
  Landscape,
  Outcome,
  PlanSummary,
  RunRequest,
  StoredExperiment,
  StoredRun,
} from '../../experiment/types';
import type { Surround } from '../../run/jobs';
import { landscapeRegion } from '../../run/landscape-region';
import type { Surroundings } from '../../run/protocol';
import { Run } from '../../run/run';
import type { Runner } from '../../run/runner';
import type { Folders } from './relocation';
import { changePaths, isSwept, titleOf } from './request';

/** Beyond this many runs, each keeps only what a figure needs of its trace. */
const MOST_WHOLE_TRACES = 50;

/** The user's settings, for each kind of problem. */
export type Settings = Partial<Record<RunRequest['kind'], Options>>;

/** What an experiment needs from the editor, and what it tells it. */
export interface ExperimentHost {
  runner: Runner;
  /** The documents and settings as they are now. */
  surround: Surround;
  fingerprintOf(path: string): string | undefined;
  onChange(): void;
  onLog(text: string): void;
  onRunEnd(run: Run): void;
}

/** An experiment while the editor holds it: runs that are shown together. */
export class Experiment {
  readonly runs: Run[] = [];
  /** What Run again repeats. */
  readonly requests: RunRequest[];
  title: string;
  landscape?: Landscape;
  /** As they were at the first run. Later runs and repeats keep them, so that they differ only as they say. */
  settings: Settings = {};
  /** Opened from a file. Nothing in it runs unless the user asks. */
  imported = false;
  /** Until its inputs have been located. */
  folders?: Folders;
  /** That of its file, whose runs may be only a part. */
  savedPlan?: PlanSummary;
  /** The inputs of the stored experiment that this one repeats. */
  earlierInputs: StoredRun['input'][] = [];
  /** Requests accepted and not yet finished. */
  pending = 0;
  /** What its runs are known to read: code, imports, data, and any file that had a fault. Each has its fingerprint then, or ''. */
  files = new Map<string, string>();
  /** Those of them that have changed since. */
  outdated: string[] = [];
  private batch?: { stop(): void };
  private stopped?: { cause?: string };

  constructor(
    requests: RunRequest[],
    readonly created = new Date().toISOString(),
    readonly id: string = randomUUID(),
  ) {
    // Copies, since their paths change when a file moves.
    this.requests = requests.map((request) => ({ ...request }));
    this.title = titleOf(requests);
  }

  static restore(stored: StoredExperiment, requests: RunRequest[], id?: string): Experiment {
    const experiment = new Experiment(requests, stored.created, id);
    const isOneEach = requests.length === stored.runs.length;
    for (const [k, run] of stored.runs.entries()) {
      const request = experiment.requests[isOneEach ? k : (run.index ?? -1)] as RunRequest | undefined;
      experiment.runs.push(Run.restore(run, run.index ?? k, request));
    }
    experiment.title = stored.title;
    experiment.landscape = stored.landscape;
    return experiment;
  }

  get running(): boolean {
    return this.pending > 0;
  }

  get isSuite(): boolean {
    return this.requests[0]?.inSuite === true;
  }

  /** The finished runs, as plain data. With `cause`, also those under way, as if that had ended them. */
  stored(cause?: string): StoredExperiment {
    const { id, title, created, landscape, requests, savedPlan } = this;
    const cutShort: Outcome | undefined = cause
      ? { kind: 'none', reason: 'cancelled', message: `${cause}.` }
      : undefined;
    const places = new Map(requests.map((request, index) => [request, index]));
    const runs = this.runs.flatMap((run) => {
      // A view of the run with that outcome, which leaves the run itself as it is.
      const stored = run.stored() ?? (Object.create(run, { outcome: { value: cutShort } }) as Run).stored();
      return stored ? { ...stored, index: savedPlan ? run.index : places.get(run.request) } : [];
    });
    const problems = new Set(requests.map(({ cutest, path, name }) => cutest ?? (path || name))).size;
    return { title, created, plan: savedPlan ?? { id, runs: requests.length, problems }, runs, landscape };
  }

  /** Runs the requests from number `first` on. Resolves to the runs that took place, and never rejects. */
  async execute(host: ExperimentHost, first = 0): Promise<Run[]> {
    const requests = this.requests.slice(first);
    const labelOf = labeller(this.requests);
    const relabel = (run: Run, index: number): void => {
      run.label = labelOf(run, index);
      run.revision++;
    };
    for (const run of this.runs) relabel(run, Math.max(0, this.requests.indexOf(run.request)));
    const spoilt = new Set<string>();
    this.stopped = this.savedPlan = undefined;
    this.outdated = [];
    const fresh = new Set<string>();
    const read = (files: Iterable<string>): void => {
      for (const file of files) {
        if (!fresh.has(file)) this.files.set(file, host.fingerprintOf(file) ?? '');
        fresh.add(file);
      }
    };
    read(requests.flatMap(namedFiles));
    this.pending = requests.length;
    const batch = host.runner.start(requests, {
      surround: (request) => this.surround(request, host),
      wants: (request) => {
        const isSpoilt = spoilt.has(inputKey(request));
        if (isSpoilt) this.pending--;
        return !isSpoilt;
      },
      onBegin: (run) => {
        this.runs.push(run);
        relabel(run, first + run.index);
        host.onChange();
      },
      onEvent: (run, event) => {
        if ('files' in event) read(run.files);
        if (event.kind === 'started') relabel(run, first + run.index);
        if (event.kind === 'log') host.onLog(event.text);
        else host.onChange();
      },
      onEnd: (run) => {
        if (spoilsInput(run)) spoilt.add(inputKey(run.request));
        read(run.files);
        this.conclude(run);
        relabel(run, first + run.index);
        host.onRunEnd(run);
        host.onChange();
      },
    });
    this.batch = batch;
    const runs = await batch.runs;
    this.pending = 0;
    host.onChange();
    return runs;
  }

  /** Runs the objective again, on a grid or along a line, if all the runs were of one function. */
  async sampleLandscape(host: ExperimentHost): Promise<void> {
    const last = this.runs.at(-1);
    if (!last || this.stopped || this.isSuite || new Set(this.runs.map(functionKey)).size > 1) return;
    const region = landscapeRegion(this.runs);
    const { request } = last;
    const surroundings = region && (await this.surround(request, host).catch(() => undefined));
    if (!region || !surroundings) return;
    const landscape = await host.runner.sampleLandscape({ request, surroundings, region });
    if (last !== this.runs.at(-1)) return;
    this.landscape = landscape;
    host.onChange();
  }

  /** `cause` is for a stop that the user did not ask for. It opens the message of each run that it ends. */
  stop(cause?: string): void {
    this.stopped ??= { cause };
    this.batch?.stop();
  }

  /** Follows files that have moved. True if one of them is its own. */
  changePaths(change: (path: string) => string): boolean {
    const isNamedByFile = this.title === titleOf(this.requests);
    let hasChanged = false;
    const noted = (path: string): string => {
      hasChanged ||= change(path) !== path;
      return change(path);
    };
    const inputs = new Set<Input>([...this.requests, ...this.earlierInputs]);
    for (const run of this.runs) {
      inputs.add(run.input).add(run.request);
      const location = run.outcome && ('result' in run.outcome ? run.outcome.result : run.outcome).location;
      if (location) location.file = noted(location.file);
      run.revision++;
    }
    for (const input of inputs) changePaths(input, noted);
    this.files = new Map([...this.files].map(([file, fingerprint]) => [noted(file), fingerprint]));
    this.outdated = this.outdated.map(change);
    if (isNamedByFile) this.title = titleOf(this.requests);
    return hasChanged;
  }

  private async surround(request: RunRequest, host: ExperimentHost): Promise<Surroundings> {
    const now = await host.surround(request);
    return { ...now, settings: (this.settings[request.kind] ??= now.settings) };
  }

  private conclude(run: Run): void {
    this.pending--;
    if (this.isSuite || this.requests.length > MOST_WHOLE_TRACES) run.thin();
    const cause = this.stopped?.cause;
    if (cause && run.outcome) run.outcome = stoppedBy(cause, run.outcome);
  }
}

function stoppedBy(cause: string, outcome: Outcome): Outcome {
  const ending = 'result' in outcome ? outcome.result : outcome;
  // The advice to look for an endless loop is for someone who had lost patience.
  ending.message = ending.message
    .replace(/^Stopped on request/, cause)
    .replace(/ If that should be quick.*/, '');
  return outcome;
}

function inputKey({ path, cutest, methodFile, constants, overrides }: RunRequest): string {
  return JSON.stringify([path, cutest, methodFile, constants, overrides.gradient, overrides.which]);
}

/** True if the run's fault lies in its input, so that later runs could only repeat it. In a suite each gets its row. */
function spoilsInput({ request, outcome, x0, matrix }: Run): boolean {
  if (!outcome || request.inSuite) return false;
  // Another method or start may well get off the plateau where this one ended.
  if (outcome.kind !== 'none') return (outcome.result.remedy?.kind ?? 'restarts') !== 'restarts';
  // A swept value may itself be what was refused.
  const isOfFile = !x0 && !matrix && (outcome.location !== undefined || !isSwept(request));
  return outcome.remedy !== undefined || isOfFile;
}
