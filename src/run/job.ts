// What passes between the host and a worker thread.
import { InputError, UserError } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';
import type { Landscape, NoAnswer, Outcome, Start, Value } from '../experiment/types';
import type { CompiledFile } from '../loader/types';
import type { LandscapeRegion, RunEvent } from './protocol';

/** Later wins: `settings`, an objective file's own options, `overrides`. */
export interface OptionLayers {
  settings?: Options;
  overrides?: Options;
}

/** A user's file, ready to load. */
export interface Code {
  compiled: CompiledFile;
  constants?: Record<string, Value>;
}

interface SolveJob extends OptionLayers {
  start?: Start;
  /** Takes the place of our method, or of parts of it. */
  methodFile?: Code;
}

export interface ObjectiveJob extends SolveJob, Code {
  kind: 'objective';
  exportName?: string;
}

export interface CutestJob extends SolveJob {
  kind: 'cutest';
  name: string;
  n: number;
  dataFolder?: string;
}

export interface MatrixFile {
  path: string;
  /** In place of the file on disk. */
  contents?: Uint8Array;
}

export interface EigenJob extends SolveJob, MatrixFile {
  kind: 'eig';
  mass?: MatrixFile;
  geometric?: MatrixFile;
  /** Also make the sparsity picture and the input's hash. */
  describe?: boolean;
}

export interface LandscapeJob extends OptionLayers {
  kind: 'landscape';
  of: ObjectiveJob | CutestJob;
  region: LandscapeRegion;
}

/** Only loads a method file. Its outcome also has what the file `declared`. */
export interface MethodJob extends OptionLayers {
  kind: 'method';
  methodFile: Code;
}

export interface Declared {
  options: Options;
  isWhole: boolean;
}

export type Job = ObjectiveJob | CutestJob | EigenJob | LandscapeJob | MethodJob;

/** The users' files that a job runs. */
export function codeOf(job: Job): Code[] {
  if (job.kind === 'landscape') return codeOf(job.of);
  return [...(job.kind === 'objective' ? [job] : []), ...(job.methodFile ? [job.methodFile] : [])];
}

/** Where the user's console output goes: to rate-limited `log` events, or all of it to standard error. */
export type ConsoleTarget = 'events' | 'stderr';

export type HostMessage =
  /** To a thread that is started ahead of its job. */
  | { kind: 'rehearse' }
  | { kind: 'job'; job: Job; channel: SharedArrayBuffer }
  /** The answer to the `delegate` message with the same id. */
  | { kind: 'delegated'; id: number; outcome: Outcome };

export type WorkerMessage =
  | { kind: 'event'; event: RunEvent }
  | { kind: 'checkpoint'; buffer: SharedArrayBuffer }
  | { kind: 'landscape'; landscape: Landscape }
  | { kind: 'delegate'; id: number; job: Job }
  /**
   * The last message of a job; a landscape job that succeeds ends with its landscape instead.
   * `isUnmarked`: it left nothing in the thread that a later job could meet.
   */
  | { kind: 'outcome'; outcome: Outcome; isUnmarked?: boolean };

export function mergeOptions({ settings, overrides }: OptionLayers, fromFile: Options = {}): Options {
  const layers = [{ seed: OPTIONS.seed.default }, settings, fromFile, overrides];
  return Object.fromEntries(
    layers.flatMap((layer) => Object.entries(layer ?? {}).filter(([, value]) => value !== undefined)),
  );
}

/** The seed of a file's random data. Scattered starts differ by their seed, but must all be of one function. */
export function dataSeed({
  start,
  settings,
  overrides,
}: OptionLayers & { start?: Start }): number | undefined {
  return (start?.scattered ? undefined : overrides?.seed) ?? settings?.seed;
}

export function outcomeOfError(error: unknown): NoAnswer {
  if (error instanceof UserError) {
    const { message, location, remedy } = error;
    return {
      kind: 'none',
      reason: error instanceof InputError ? 'refused' : 'failed',
      message,
      location,
      remedy,
    };
  }
  const cause = error instanceof Error ? error.message : String(error);
  return { kind: 'none', reason: 'failed', message: `The run ended on an unexpected error: ${cause}` };
}
