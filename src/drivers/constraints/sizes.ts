// How large each variable is taken to be. Steps, probes and tolerances are all relative to that, and so do not depend
// on the variable's units.
import type { CompressedRows } from '../../linalg/sparse';
import type { Sides } from '../../solver/constraints';
import type { Bounds } from '../../solver/types';

/** A start far larger than the answer must not loosen the tolerances by more than this. */
const LARGEST_TYPICAL = 1e3;
/** A slope that is only rounding suggests a size without limit. No stride is more than this many typical sizes. */
const LONGEST_STRIDE = 1e6;
/** Sizes shrink by this factor, so many times at most: on too small a scale, every slope looks level. */
const [SHRINK, MOST_SHRINKS] = [1e-3, 2];

interface Slopes {
  f: number;
  gradient: Float64Array;
  sides: Sides;
  jacobian: CompressedRows;
}

export class Sizes {
  /** The size of a variable that is near 0. It errs on the small side, since tolerances rest on it. */
  readonly typical: Float64Array;
  /** How far a variable that is near 0 may well have to move. */
  readonly strides: Float64Array;
  private shrinks = 0;

  constructor(
    x0: Float64Array,
    private readonly bounds: Bounds,
  ) {
    this.strides = x0.map(
      (start, j) => Math.abs(start) || Math.min(1, bounds.upper[j] - bounds.lower[j]) || 1,
    );
    this.typical = this.strides.map((stride) => Math.min(stride, LARGEST_TYPICAL));
  }

  at(x: Float64Array): Float64Array {
    return x.map((value, j) => Math.max(Math.abs(value), this.typical[j]));
  }

  stridesAt(x: Float64Array): Float64Array {
    return x.map((value, j) => Math.max(Math.abs(value), this.strides[j]));
  }

  /**
   * A start of 0 says nothing of a variable's units, and a small one little. The slopes there say more: each gives
   * the move that would change f, or a constraint, by as much as that has already. The median of those is taken.
   */
  learn(x0: Float64Array, { f, gradient, sides, jacobian: { starts, indices, real } }: Slopes): void {
    const { typical, strides, bounds } = this;
    const moves = Array.from(x0, (): number[] => []);
    const weigh = (value: number, variables: ArrayLike<number>, slopes: Float64Array): void => {
      const largest = slopes.reduce(
        (most, slope, k) => Math.max(most, Math.abs(slope * x0[variables[k]])),
        value,
      );
      slopes.forEach((slope, k) => {
        const move = largest / Math.abs(slope);
        if (move > 0 && move < Infinity) moves[variables[k]].push(move);
      });
    };
    weigh(Math.abs(f), [...x0.keys()], gradient);
    sides.left.forEach((left, i) => {
      const value = Math.max(Math.abs(left), Math.abs(sides.right[i]));
      weigh(value, indices.subarray(starts[i], starts[i + 1]), real.subarray(starts[i], starts[i + 1]));
    });
    moves.forEach((suggested, j) => {
      const median = Float64Array.from(suggested).sort()[(suggested.length - 1) >> 1];
      const move = Math.min(median, bounds.upper[j] - bounds.lower[j]);
      if (!(move > 0)) return;
      if (x0[j] === 0) typical[j] = Math.min(move, LARGEST_TYPICAL);
      const stride = x0[j] === 0 ? move : Math.sqrt(strides[j] * move);
      strides[j] = Math.max(Math.abs(x0[j]), Math.min(stride, LONGEST_STRIDE * typical[j]));
    });
  }

  /** For a run that is stuck: a variable far below its size may act on a finer scale. */
  shrink(x: Float64Array): void {
    const factor = ++this.shrinks > MOST_SHRINKS ? 1 : SHRINK;
    const { lower, upper } = this.bounds;
    // Beside a bound of 0, as in p log p, a variable acts on the scale of its value, however small.
    const isByZero = (j: number): boolean => x[j] !== 0 && (lower[j] === 0 || upper[j] === 0);
    for (const sizes of [this.typical, this.strides])
      sizes.set(
        sizes.map((size, j) => Math.min(size, Math.max(Math.abs(x[j]), isByZero(j) ? 0 : factor * size))),
      );
  }
}
