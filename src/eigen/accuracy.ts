// When a residual ‖Ax − λx‖/‖x‖ is small enough. All sizes are those of a matrix scaled to a norm of about 1.
import { brief } from '../base/format';
import type { Options } from '../base/options';

const TOLERANCE = 1e-8;

/** What rounding leaves in a product, for a norm of 1. It decides where λ is near 0. */
export const ROUNDING = 1e-14;

/**
 * A mixture of two eigenvectors whose eigenvalues are δ apart has a residual of δ times the share of the lesser
 * part. Aiming this far below the tolerance makes it this much less likely that the larger eigenvalue is missed.
 */
const MARGIN = 100;

/** A basis has errors of about this share of the largest eigenvalue that it has held. */
const BASIS_ERROR = 8 * Number.EPSILON;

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

  /** Whether a basis that has held the `largest` eigenvalue can still reach the goal for this one. */
  resolves(size: number, largest: number): boolean {
    return BASIS_ERROR * Math.abs(largest) < this.goal(size);
  }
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
