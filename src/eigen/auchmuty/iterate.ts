import type { Walk } from '../../solver/walk';

/** Where a walk on Auchmuty's function stands. */
export interface Iterate extends Walk {
  /** The Rayleigh quotient, and ‖Ax − θx‖/‖x‖. */
  readonly theta: number;
  readonly gap: number;
  /** The gap in the matrix's units. */
  readonly residual: number;
}

/** A walk whose gradient comes from a recurrence, and so gathers rounding errors. */
export interface Recurrence extends Iterate {
  /** Replaces the gradient by that of a fresh product. */
  refresh(): void;
}
