import { listed } from '../base/describe';
import type { Minimum } from '../solver/types';

/** How well a minimum fixes the variables. */
export interface CovarianceFactor {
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

/** For `size` variables. Every entry is null without a spread, and so are those of variables that it leaves open. */
export function uncertaintyOf(size: number, spread: CovarianceFactor | undefined, variance = 1): Uncertainty {
  const rows = new Array<number[] | undefined>(size).fill(undefined);
  if (size > MOST_VARIABLES) return { standardErrors: rows.map(() => null) };
  spread?.free.forEach((j, at) => {
    // Constraints may leave a variable no room.
    if (!spread.undetermined.includes(j) && spread.factor[at].some(Boolean)) rows[j] = spread.factor[at];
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

export function parameterName(names: readonly string[] | undefined, index: number): string {
  return names?.[index] ?? `x[${index}]`;
}

/** Says why standard errors are missing. `undetermined` is undefined where they could not be looked into at all. */
export function uncertaintyWarnings(
  { x, status }: Minimum,
  undetermined: number[] | undefined,
  names: readonly string[] | undefined,
): string[] {
  if (undetermined?.length) {
    const [which, them] = undetermined.length === 1 ? ['it has', 'it'] : ['they have', 'one of them'];
    const variables = listed(undetermined.map((j) => parameterName(names, j)));
    return [
      `The data do not determine ${variables}, so ${which} no standard error. Fix ${them}, or simplify the model.`,
    ];
  }
  if (undetermined || status !== 'converged') return [];
  const cause =
    x.length > MOST_VARIABLES
      ? `they are found for at most ${MOST_VARIABLES} variables`
      : 'the slopes at the solution could not be found';
  return [`There are no standard errors: ${cause}.`];
}
