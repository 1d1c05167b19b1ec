// When a residual ‖Ax − λx‖/‖x‖ is small enough, for a matrix scaled to a norm of about 1; and when the error that is then
// left in λ is small enough. One huge entry loosens the first test, but not the second.
import { brief } from '../base/format';
import type { Options } from '../base/options';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import type { Ending } from './eigenpair';

const TOLERANCE = 1e-8;

/** What rounding leaves in a product, for a norm of 1. It decides where λ is near 0. */
export const ROUNDING = 1e-14;

/**
 * A mixture of two eigenvectors whose eigenvalues are δ apart has a residual of δ times the share of the lesser
 * part. Aiming this far below the tolerance makes it this much less likely that the larger eigenvalue is missed.
 */
const MARGIN = 100;

/** A basis has errors of about this share of the largest eigenvalue that it has held. */
export const BASIS_ERROR = 8 * Number.EPSILON;

/** Beyond the tolerance, rounding may leave this share of a value open. */
export const SETTLED = 1e-6;
/** The error of a small value, and of one that is 0 within it, may be this share of the smallest row. */
const OF_LEAST_ROW = { small: 1e-10, zero: 1e-5 };

export class Accuracy {
  readonly tolerance: number;

  constructor(
    options: Pick<Options, 'tolerance'>,
    private readonly norm = 1,
  ) {
    this.tolerance = options.tolerance ?? TOLERANCE;
  }

  /** The residual that a fresh product must confirm. */
  threshold(size: number): number {
    return this.tolerance * Math.abs(size) + ROUNDING * this.norm;
  }

  /** The residual at which an iteration stops. */
  goal(size: number): number {
    return (this.tolerance / MARGIN) * Math.abs(size) + (ROUNDING / 4) * this.norm;
  }

  /** Whether a value with this error has converged, where nothing is known of its neighbours. */
  settles(value: number, error: number, leastRow: () => number): boolean {
    const size = Math.abs(value);
    const excess = error - (this.tolerance + SETTLED) * size;
    return excess <= 0 || excess <= OF_LEAST_ROW[size <= error ? 'zero' : 'small'] * leastRow();
  }

  /** Whether a basis that has held the `largest` eigenvalue can still reach the goal for this one. */
  resolves(size: number, largest: number): boolean {
    return BASIS_ERROR * Math.abs(largest) < this.goal(size);
  }
}

/**
 * The least sum of a row's and its column's entries, other than 0, over the row's mass: a scale for eigenvalues that no
 * huge entry inflates. It is found when it is first asked for.
 */
export function leastRowOf(matrix: SparseMatrix, mass?: SparseMatrix): () => number {
  let least: number | undefined;
  const find = (): number => {
    const sums = new Float64Array(Math.max(matrix.rows, matrix.columns));
    matrix.forEach((i, j, real, imaginary) => {
      const half = (Math.abs(real) + Math.abs(imaginary)) / 2;
      sums[i] += half;
      sums[j] += half;
    });
    const ratios = mass ? new Float64Array(sums.length) : sums;
    mass?.forEach((i, j, real) => i === j && (ratios[i] = sums[i] / Math.abs(real)));
    return ratios.reduce((most, ratio) => (ratio > 0 && ratio < most ? ratio : most), Infinity);
  };
  return () => (least ??= find());
}

export function unresolved(value: number, errorBound: number): Ending {
  return {
    status: 'stalled',
    message:
      `The value ${brief(value)} may be off by ${brief(errorBound)}: it is lost in the rounding of much larger entries, ` +
      'as with a very stiff tie or a very fine mesh. Make the largest entries smaller, or write a tie as a constraint.',
  };
}

/** The power of 2 that brings `norm` between 1/2 and 1, so that scaling rounds nothing. */
export function scaleFor(norm: number): number {
  return norm > 0 ? 2 ** -Math.ceil(Math.log2(norm)) : 1;
}

export function withinThreshold(residual: number, threshold: number): string {
  return `The residual ${brief(residual)} is within the threshold of ${brief(threshold)}.`;
}

/** A phrase for a run that ends without converging. */
export function againstThreshold(residual: number, threshold: number): string {
  const phrase = `a residual of ${brief(residual)} against a threshold of ${brief(threshold)}`;
  return residual <= threshold ? `${phrase}, before a nearby eigenvalue was ruled out` : phrase;
}
