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
}

/** A problem as the loop sees it: a current point, which moves along one line after another. */
export interface Walk extends Line {
  /** Both may be other arrays after `accept`. */
  readonly x: Float64Array;
  readonly gradient: Float64Array;
  /** Matrices: for the iteration records. */
  readonly estimate?: number;
  readonly residual?: number;
  /** Evaluates the start. Throws an EvaluationError if it cannot be used. */
  start(): void;
  /** Sets the line. The array stays unchanged until `accept` or the next `aim`. */
  aim(direction: Float64Array): void;
  /** Moves to the last trial, whose slope has been asked for, and writes the changes in x and the gradient. */
  accept(s: Float64Array, y: Float64Array): void;
}
