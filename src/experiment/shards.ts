// An experiment in parts: shards that run apart and are merged, and the rest of one that was cut short.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { InputError } from '../base/errors';
import { counted, joined } from '../base/format';
import type { PlanSummary, RunRequest, StoredExperiment, StoredRun } from './types';

export type Shard = NonNullable<PlanSummary['shard']>;

/** Of a list of missing shards. */
const MOST_NAMED = 20;

export function parseShard(text: string): Shard {
  const [part, parts] = (/^(\d+)\/(\d+)$/.exec(text.trim()) ?? []).slice(1).map(Number);
  if (part >= 1 && part <= parts) return [part, parts];
  throw new InputError(`--shard must be I/N with I from 1 to N, as in 2/8, not "${text}".`);
}

/** Dealt in turn, and each round from the next part on, so that no part gets all the runs of one method. */
export function isInShard(index: number, [part, parts]: Shard = [1, 1]): boolean {
  return (index + Math.floor(index / parts)) % parts === part - 1;
}

const digest = (value: unknown): string =>
  createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);
const sorted = (named: object = {}): unknown => Object.entries(named).sort(([a], [b]) => (a < b ? -1 : 1));

/** The plan's summary and each run's key. Neither depends on the folder that the files are in. */
export function identify(requests: RunRequest[]): { plan: PlanSummary; keys: string[] } {
  // The other methods decide the stopping rule.
  const company = [
    requests.some(({ methodFile }) => methodFile),
    requests.some(({ overrides }) => overrides.recipe === 'paper'),
  ];
  const keys = requests.map(
    ({
      kind,
      cutest,
      path,
      name,
      methodName,
      mass = '',
      geometric = '',
      exportName,
      start,
      inSuite,
      overrides,
      constants,
    }) => {
      const files = [name ?? cutest ?? basename(path), methodName, basename(mass), basename(geometric)];
      return digest([kind, files, exportName, start, inSuite, sorted(overrides), sorted(constants), company]);
    },
  );
  const problems = new Set(requests.map(({ cutest, path }) => cutest ?? path)).size;
  return { plan: { id: digest(keys), runs: requests.length, problems }, keys };
}

export function isFinished({ outcome }: StoredRun): boolean {
  return outcome.kind === 'none'
    ? outcome.reason !== 'cancelled' && !outcome.skipped
    : outcome.result.status !== 'cancelled';
}

export interface Part {
  file: string;
  experiment: StoredExperiment;
}

/** The shards as one experiment, and what it still lacks, in words. */
export function mergeShards([first, ...others]: Part[]): { experiment: StoredExperiment; lack?: string } {
  const { plan } = first.experiment;
  const inputs = new Map(Object.entries(plan?.inputs ?? {}));
  for (const { file, experiment } of others) {
    if (!plan || experiment.plan?.id !== plan.id)
      throw new InputError(
        `${file} and ${first.file} are not shards of one experiment: their problems, methods or options differ.`,
      );
    for (const [path, hash] of Object.entries(experiment.plan.inputs ?? {})) {
      if ((inputs.get(path) ?? hash) !== hash)
        throw new InputError(
          `${file} and ${first.file} are not shards of one experiment: ${basename(path)} changed between them.`,
        );
      inputs.set(path, hash);
    }
  }
  if (!plan) return first;
  const parts = [first, ...others].map(({ experiment }) => experiment);
  const byIndex = new Map<number | undefined, StoredRun>();
  for (const run of parts.flatMap(({ runs }) => runs))
    if (!byIndex.has(run.index) || isFinished(run)) byIndex.set(run.index, run);
  const runs = [...byIndex.values()].sort((a, b) => (a.index ?? 0) - (b.index ?? 0));
  const lack = lackOf(
    parts.map((each) => each.plan?.shard),
    runs.length,
    plan.runs,
  );
  if (others.length === 0) return { experiment: first.experiment, lack };
  return {
    experiment: {
      ...first.experiment,
      plan: { ...plan, shard: undefined, inputs: Object.fromEntries(inputs) },
      runs,
    },
    lack,
  };
}

function lackOf(shards: (Shard | undefined)[], held: number, planned: number): string | undefined {
  if (held >= planned) return undefined;
  const parts = shards.every((shard) => shard?.[1] === shards[0]?.[1]) ? (shards[0]?.[1] ?? 0) : 0;
  const given = new Set(shards.map((shard) => shard?.[0]));
  const absent = Array.from({ length: Math.min(parts, planned) }, (_, k) => k + 1).filter(
    (part) => !given.has(part),
  );
  const named = [
    ...absent.slice(0, MOST_NAMED).map((part) => `${part}/${parts}`),
    ...(absent.length > MOST_NAMED ? ['more'] : []),
  ];
  const advice =
    absent.length > 0
      ? `Missing: ${absent.length > 1 ? 'shards' : 'shard'} ${joined(named)}.`
      : 'To run the rest, repeat the command with --resume.';
  return `This is ${held} of ${counted(planned, 'run')}. ${advice}`;
}
