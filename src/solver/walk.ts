import type { Norms } from '../linalg/vectors';

/** f along the line x + step × direction. */
export interface Line {
  /** f at step 0. */
  readonly f: number;
  /** Values of f that differ by less than this cannot be told apart. */
  readonly noise: number;
  /** f at a trial step. Spends one evaluation of the budget. */
  value(step: number): number;
  /** The derivative along the line, at the last trial. */
  slope(): number;
  /** The step to the line's minimum, where that has a closed form. */
  exactStep?(): number;
  /** With bounds the line bends along them. */
  readonly path?: ProjectedPath;
}

/** The path clamp(x + step × direction). Its slope counts only the variables that still move. */
export interface ProjectedPath {
  /** The steps at which the first and the last variable reach their bounds. Either may be Infinity. */
  readonly firstBreakpoint: number;
  readonly end: number;
  /** gᵀ(trial − x), for the last trial. */
  predictedChange(): number;
}

/** A problem as the loop sees it: a current point, which moves along one line after another. */
export interface Walk extends Line {
  /** Both may be other arrays after `accept`. */
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  /** With no regard to bounds. */
  readonly fullGradient?: Float64Array;
  /** Matrices: for the iteration records. */
  readonly estimate?: number;
  readonly residual?: number;
  /** With bounds: ‖clamp(x − g) − x‖, for the iteration records. */
  measureProjectedGradient?(norms: Norms): void;
  /** With bounds: zeroes the parts of a direction that they block, and returns its slope. */
  restrict?(direction: Float64Array): number;
  /** With bounds: whether an earlier step moved a variable that the last one left on its bound. */
  leftFaceOf?(step: Float64Array): boolean;
  /** Evaluates the start. Throws an EvaluationError if it cannot be used. */
  start(): void;
  /** Sets the line. The array stays unchanged until `accept` or the next `aim`. */
  aim(direction: Float64Array): void;
  /** Moves to the last trial, whose slope has been asked for, and writes the changes in x and the gradient. */
  accept(s: Float64Array, y: Float64Array): void;
}
