// What a fit needs of the user's file.
import type { Operators } from '../autodiff/operators';
import type { Tape } from '../autodiff/tape';
import type { SourceLocation } from '../base/errors';
import type { Bounds } from '../solver/types';
import type { Derive } from './derived';
import type { Shaped } from './types';

export type UserFunction = (...parameters: unknown[]) => unknown;

/** Makes a function's arguments from x, after any that lead them. */
export type Passing = (x: ArrayLike<number>) => unknown[];

/** The copy of the file that records on a tape. */
export interface Tracer {
  tape: Tape;
  members(): Record<string, unknown>;
  operators(): Operators;
}

/** The surroundings of some calls of the user's code. */
export interface Calls {
  /** Comes before each call. It counts the call, and drops its console output. */
  prepare(): void;
  tracer?: Tracer;
}

export interface Variables {
  x0: Float64Array;
  bounds?: Bounds;
  names?: readonly string[];
}

export interface UserCode extends Variables {
  /** Each repeats the same random numbers. */
  calls(seed: number | undefined): Calls;
  /** x in the shape of x0. */
  arrange(x: ArrayLike<number>): Shaped<number>;
  derive?: Derive;
  formula?: string;
  /** How many groups the data have. */
  groups?: number;
  /** The point at which the model threw. */
  faultPoint(): number[] | undefined;
  /** Where an export is declared: by default, the model. */
  locate(name?: string): SourceLocation | undefined;
}
