import type { CompressedRows } from '../../../linalg/sparse';

/** Minimise gᵀd + ½ dᵀW⁻¹d, where cᵢ + aᵢᵀd = 0 or ≤ 0 for each row aᵢ of A. A row has length 1, or 0. */
export interface Quadratic {
  g: Float64Array;
  A: CompressedRows;
  c: Float64Array;
  isEquality: Uint8Array;
  /** The rounding in each cᵢ, and the relative error of A. */
  noise: Float64Array;
  slopeError: number;
}

/** W, which is positive definite. */
export interface Metric {
  /** target = W v */
  apply(target: Float64Array, v: Float64Array): void;
  /** That of a diagonal matrix from which W differs in few directions. */
  readonly diagonal: Float64Array;
}

/** W⁻¹d + g + Aᵀλ = 0, with λᵢ ≥ 0 for an inequality. */
export interface Step {
  d: Float64Array;
  multipliers: Float64Array;
}

/** W = I, under which a step with g = 0 is the shortest that meets the rows. */
export function identity(size: number): Metric {
  return { apply: (target, v) => target.set(v), diagonal: new Float64Array(size).fill(1) };
}

export function violationOf(value: number, isEquality: number): number {
  return isEquality ? Math.abs(value) : Math.max(0, value);
}

/**
 * By how much a step may miss rows that depend on each other. Two forms of one curved constraint disagree by the
 * square of their violation, which later steps remove.
 */
export function allowedMiss({ c, isEquality }: Quadratic): number {
  let worst = 0;
  for (let i = 0; i < c.length; i++) worst = Math.max(worst, violationOf(c[i], isEquality[i]));
  return 1e-10 + 0.01 * Math.min(1, worst);
}
