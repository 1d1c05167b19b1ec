import type { MemoryAction } from '../types';

/** A step and the modified change of gradient over it. */
export interface Pair {
  s: Float64Array;
  y: Float64Array;
  /** sᵀȳ, which is positive. */
  sy: number;
}

/** Where a memory says what it did: these fields of the iteration's record. */
export interface MemoryReport {
  action: MemoryAction;
  pair: number;
  dependence: number;
}

/** W, the estimate of the inverse Hessian. */
export interface CurvatureMemory {
  /** The number of pairs stored. */
  readonly count: number;
  /** The caller writes the next pair here, then calls `add`. */
  readonly incoming: Pair;
  readonly newest: Pair | undefined;
  add(report: MemoryReport): void;
  /** Writes d = −W g, and returns gᵀd. */
  descend(gradient: Float64Array, direction: Float64Array): number;
  /** Forgets every pair. `curvatures` estimates the Hessian's diagonal, for a W₀ that can use it. */
  reset(curvatures?: Float64Array): void;
}
