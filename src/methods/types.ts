// What the functions of a method file are given. Every vector is a fresh one, which they may keep or change.
// They always minimise: under the option `maximize` they see −f.

/** What `method` gets. */
export interface MethodInput {
  x0: Float64Array;
  f: (x: ArrayLike<number>) => number;
  gradient: (x: ArrayLike<number>) => Float64Array;
  /** A step length from x along d by the chosen line search, or 0 if there is none. */
  search: (x: ArrayLike<number>, d: ArrayLike<number>) => number;
  /** ±Infinity where a variable has no bound. */
  lower: Float64Array;
  upper: Float64Array;
}

/** It yields each iterate, or returns its answer. */
export type WholeMethod = (
  input: MethodInput,
) =>
  | Iterator<ArrayLike<number>>
  | AsyncIterator<ArrayLike<number>>
  | ArrayLike<number>
  | PromiseLike<ArrayLike<number>>;

/** What `lineSearch` gets. It returns the step, or 0 if there is none. */
export interface LineSearchInput {
  /** f and its slope along the line, at step 0 and at any other. */
  f0: number;
  slope0: number;
  f: (step: number) => number;
  slope: (step: number) => number;
  x: Float64Array;
  direction: Float64Array;
  /** The iterations done since the start. */
  iteration: number;
}

/** What `scaling` gets: the newest pair. It returns W₀, as a number or a diagonal. */
export interface ScalingInput {
  s: Float64Array;
  y: Float64Array;
}

/** What `secant` gets. It returns the ȳ to store. */
export interface SecantInput extends ScalingInput {
  /** f and its gradient, before the step and after it. */
  f0: number;
  f1: number;
  g0: Float64Array;
  g1: Float64Array;
}
