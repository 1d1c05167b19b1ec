import type { Bounds } from '../solver/types';

/** How well a minimum fixes the variables. */
export interface Spread {
  /** The variables that are neither fixed nor on a bound. */
  free: number[];
  /** F, with a row for each free variable: their covariance is F Fᵀ times the variance of the noise. */
  factor: number[][];
  undetermined: number[];
}

export interface Uncertainty {
  standardErrors: (number | null)[];
  covariance?: (number | null)[][];
  correlations?: (number | null)[][];
}

/** Standard errors take a dense matrix of this order. */
export const MOST_VARIABLES = 300;

export function freeVariables(x: ArrayLike<number>, bounds: Bounds | undefined): number[] {
  const indices = Array.from(x, (_, j) => j);
  return bounds ? indices.filter((j) => x[j] > bounds.lower[j] && x[j] < bounds.upper[j]) : indices;
}

/** For `size` variables. Every entry is null without a spread, and so are those of variables that it leaves open. */
export function uncertaintyOf(size: number, spread: Spread | undefined, variance = 1): Uncertainty {
  const rows = new Array<number[] | undefined>(size).fill(undefined);
  if (size > MOST_VARIABLES) return { standardErrors: rows.map(() => null) };
  spread?.free.forEach((j, at) => {
    if (!spread.undetermined.includes(j)) rows[j] = spread.factor[at];
  });
  const inner = (a: number[], b: number[]): number => a.reduce((sum, value, k) => sum + value * b[k], 0);
  const products = rows.map((a) => rows.map((b) => (a && b ? inner(a, b) : null)));
  const lengths = products.map((row, i) => Math.sqrt(row[i] ?? NaN));
  const pairwise = (entry: (product: number, i: number, j: number) => number): (number | null)[][] =>
    products.map((row, i) => row.map((product, j) => (product === null ? null : entry(product, i, j))));
  return {
    standardErrors: rows.map((row, i) => (row ? Math.sqrt(variance) * lengths[i] : null)),
    covariance: pairwise((product) => variance * product),
    correlations: pairwise((product, i, j) =>
      i === j ? 1 : Math.max(-1, Math.min(1, product / (lengths[i] * lengths[j]))),
    ),
  };
}

/** The normal distribution's 97.5% point. */
const Z = 1.959963984540054;

/** How many standard errors make half of a 95% interval: the 97.5% point of Student's t. */
export function coverageFactor(degreesOfFreedom: number): number {
  if (degreesOfFreedom === 1) return Math.tan(0.475 * Math.PI);
  if (degreesOfFreedom === 2) return 0.95 * Math.sqrt(2 / (1 - 0.95 ** 2));
  // Fisher's expansion in 1/ν. It is 0.1% short at ν = 3, and better from there on.
  const terms = [
    Z,
    (Z ** 3 + Z) / 4,
    (5 * Z ** 5 + 16 * Z ** 3 + 3 * Z) / 96,
    (3 * Z ** 7 + 19 * Z ** 5 + 17 * Z ** 3 - 15 * Z) / 384,
    (79 * Z ** 9 + 776 * Z ** 7 + 1482 * Z ** 5 - 1920 * Z ** 3 - 945 * Z) / 92160,
  ];
  return terms.reduceRight((sum, term) => sum / degreesOfFreedom + term);
}
