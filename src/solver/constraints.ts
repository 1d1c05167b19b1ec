import type { SourceLocation } from '../base/errors';
import type { CompressedRows } from '../linalg/compressed-rows';

export type Relation = '=' | '<=' | '>=';

/** Stands for the right side in `<= Infinity` and, negated, in `>= -Infinity`, so that arithmetic on it stays finite. */
export const NO_LIMIT = 1e150;

/** Both sides of every constraint at one point. */
export interface Sides {
  left: Float64Array;
  right: Float64Array;
}

/** A problem's constraints besides its bounds. Like f, they are never called outside those. */
export interface Constraints {
  readonly names: readonly string[];
  readonly relations: readonly Relation[];
  /** f takes no variables, so any feasible point is an answer. */
  readonly areTheGoal?: boolean;
  /**
   * NaN or Infinity rejects the point. May throw an EvaluationError, but not when `exploring`: then the point is off
   * the run's way, and a fault there gives NaN.
   */
  sides(x: Float64Array, exploring?: boolean): Sides;
  /** The slopes of left − right from the source, a row for each constraint. Otherwise the reason why there are none. */
  jacobian?(x: Float64Array, sides: Sides): CompressedRows | string;
  /** Where a constraint is written. */
  locate?: (index: number) => SourceLocation | undefined;
}

export interface ConstraintResult {
  name: string;
  left: number;
  relation: Relation;
  right: number;
  /** How far the left side is beyond the right, or 0. */
  violation: number;
  /** Whether the two sides are equal, to the run's accuracy. */
  active: boolean;
  /** d(best f)/d(right side). Null where it is not unique, or the run did not converge. */
  sensitivity: number | null;
}
