// The secant of Zhang, Deng and Chen, which uses the values of f as well as its gradients.
// It takes the place of the ȳ that AggMBFGS stores, which keeps its line search and its aggregation.

/** The weight of the correction. With 0, ȳ is the plain change of gradient. */
const weight = 3;

interface Step {
  /** The changes of x and of the gradient. */
  s: Float64Array;
  y: Float64Array;
  /** f and its gradient, before the step and after it. */
  f0: number;
  f1: number;
  g0: Float64Array;
  g1: Float64Array;
}

/** Returns ȳ. A pair with sᵀȳ ≤ 0 is not stored. */
export function secant({ s, y, f0, f1, g0, g1 }: Step): Float64Array {
  const correction = weight * (2 * (f0 - f1) + dot(g0, s) + dot(g1, s));
  // Near a minimum f0 − f1 is mostly rounding, so a correction as large as sᵀy is not trusted.
  const theta = Math.abs(correction) < dot(s, y) ? correction / dot(s, s) : 0;
  return y.map((value, i) => value + theta * s[i]);
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
