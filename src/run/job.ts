// What passes between the host and a worker thread.
import { InputError, UserError } from '../base/errors';
import { OPTIONS, type Options } from '../base/options';
import type { Landscape, Outcome, Start } from '../experiment/types';
import type { CompiledObjective } from '../objective/types';
import type { EigenRequest, LandscapeRequest, OptionLayers, RunEvent } from './protocol';

export interface ObjectiveJob extends OptionLayers {
  kind: 'objective';
  compiled: CompiledObjective;
  exportName?: string;
  start?: Start;
  /** The paper's random start, in place of x0. */
  random?: boolean;
}

export interface CutestJob extends OptionLayers {
  kind: 'cutest';
  name: string;
  dataFolder?: string;
  random: boolean;
}

export interface LandscapeJob extends OptionLayers, Omit<LandscapeRequest, 'source'> {
  kind: 'landscape';
  compiled: CompiledObjective;
}

export type Job = ObjectiveJob | CutestJob | EigenRequest | LandscapeJob;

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
  /** The last message of a job; a landscape job that succeeds ends with its landscape instead. */
  | { kind: 'outcome'; outcome: Outcome };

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

export function outcomeOfError(error: unknown): Outcome {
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
