import type { CompressedRows } from '../../linalg/sparse';
import { clamp } from '../../solver/bounded-walk';
import type { Constraints, Sides } from '../../solver/constraints';
import type { Bounds } from '../../solver/types';
import { add, combined, maxNorm, times } from './arrays';

/** A central difference is most accurate at about ∛ε of a variable's size. */
const STEP = 6e-6;
/** A step is too long for the constraints if their slope changes over it by this share. It is then cut by `CUT`. */
const BENT = 1e-3;
const [CUT, MOST_CUTS] = [1e-2, 3];
/** The steps of the check, relative to each variable's size, and the share by which a slope may be off at the best. */
const CHECK = { steps: [1e-6, 1e-9, 1e-4, 1e-12], error: 1e-3 };

/** The Jacobian of left − right: from the source while that passes its check, and otherwise by differences. */
export class ConstraintSlopes {
  areEstimated: boolean;
  readonly warnings: string[] = [];

  constructor(
    private readonly constraints: Constraints,
    private readonly bounds: Bounds,
  ) {
    this.areEstimated = !constraints.jacobian;
  }

  at(x: Float64Array, sides: Sides, sizes: Float64Array): CompressedRows {
    const automatic = this.areEstimated ? undefined : this.constraints.jacobian?.(x, sides);
    if (typeof automatic === 'object') return automatic;
    if (automatic) this.fallBack(automatic);
    const rows = Array.from(sides.left, () => ({ indices: [] as number[], real: [] as number[] }));
    for (let j = 0; j < x.length; j++) {
      this.column(x, sides, j, STEP * sizes[j])?.forEach((slope, i) => {
        if (slope === 0) return;
        rows[i].indices.push(j);
        rows[i].real.push(slope);
      });
    }
    const starts = new Int32Array(rows.length + 1);
    rows.forEach(({ indices }, i) => (starts[i + 1] = starts[i] + indices.length));
    return {
      rows: rows.length,
      columns: x.length,
      starts,
      indices: Int32Array.from(rows.flatMap(({ indices }) => indices)),
      real: Float64Array.from(rows.flatMap(({ real }) => real)),
    };
  }

  /** A branch such as `if (w === 0) continue` has the right value, but not the right slope. One line through x shows it. */
  audit(x: Float64Array, sides: Sides, jacobian: CompressedRows, sizes: Float64Array): 'sound' | 'replaced' {
    if (this.areEstimated) return 'sound';
    const { lower, upper } = this.bounds;
    const magnitudes = { ...jacobian, real: jacobian.real.map(Math.abs) };
    const isSound = new Uint8Array(jacobian.rows);
    /** For each step, what its first chord missed of the slope. */
    const missed: Float64Array[] = [];
    for (const step of CHECK.steps) {
      const lengths = sizes.map(
        (size, j) =>
          step * size * (1 + ((j * Math.SQRT2) % 1)) * (x[j] - lower[j] > upper[j] - x[j] ? -1 : 1),
      );
      const chord = (way: number): { misses: Float64Array; reach: Float64Array } => {
        const moved = clamp(combined(1, x, way, lengths), this.bounds);
        const move = combined(1, moved, -1, x);
        return {
          misses: add(this.changeTo(moved, sides), -1, times(jacobian, move)),
          reach: times(magnitudes, move.map(Math.abs)),
        };
      };
      const pass = (misses: Float64Array, reach: Float64Array): void =>
        misses.forEach((miss, i) => {
          const rounding = step === CHECK.steps[0] ? roundingOf(sides, i) : 0;
          if (!(Math.abs(miss) > CHECK.error * reach[i] + rounding)) isSound[i] = 1;
        });
      const ahead = chord(1);
      pass(ahead.misses, ahead.reach);
      if (isSound.every(Boolean)) return 'sound';
      // At a corner the slope is that of one side, or their mean. A bound may leave no room behind.
      const behind = chord(-1);
      pass(
        behind.misses.map((miss, i) => (behind.reach[i] > 0 ? miss : Infinity)),
        behind.reach,
      );
      pass(combined(1, ahead.misses, -1, behind.misses), ahead.reach);
      missed.push(ahead.misses.map((miss) => Math.abs(miss) / step));
      // Where the slope is 0, what is missed is curvature, which shrinks faster than the step.
      missed[2]?.forEach(
        (far, i) => missed[0][i] < 0.1 * far && ahead.reach[i] < far * step && (isSound[i] = 1),
      );
      if (isSound.every(Boolean)) return 'sound';
    }
    const name = this.constraints.names[isSound.indexOf(0)];
    this.fallBack(
      `the automatic slope of ${name} is not that of its values, as at a corner or where they are rounded`,
    );
    return 'replaced';
  }

  /** The slopes of the parabolas through x and two more points: on both sides, or on the side that has room and values. */
  private column(x: Float64Array, sides: Sides, j: number, longest: number): Float64Array | undefined {
    const [lower, upper] = [this.bounds.lower[j], this.bounds.upper[j]];
    if (lower === upper) return undefined;
    const chord = (offset: number): { offset: number; slopes: Float64Array } | undefined => {
      const moved = x.slice();
      moved[j] += offset;
      if (moved[j] < lower || moved[j] > upper) return undefined;
      const slopes = this.changeTo(moved, sides).map((change) => change / (moved[j] - x[j]));
      return maxNorm(slopes) < Infinity ? { offset: moved[j] - x[j], slopes } : undefined;
    };
    for (let cuts = 0, step = Math.min(longest, (upper - lower) / 4); ; cuts++, step *= CUT) {
      const [ahead, behind] = [chord(step), chord(-step)];
      const [a, b] =
        ahead && behind ? [ahead, behind] : [ahead ?? behind, chord(ahead ? 2 * step : -2 * step)];
      if (!a || !b) return sides.left.map(() => NaN);
      const isBent = (slope: number, i: number): boolean =>
        Math.abs(slope - b.slopes[i]) > BENT * Math.abs(slope) + roundingOf(sides, i) / (BENT * CUT * step);
      // A variable far below its typical size may act on a scale of its own.
      if (cuts < MOST_CUTS && x[j] !== 0 && CUT * step > STEP * Math.abs(x[j]) && a.slopes.some(isBent))
        continue;
      return a.slopes.map((slope, i) => (slope * b.offset - b.slopes[i] * a.offset) / (b.offset - a.offset));
    }
  }

  private changeTo(x: Float64Array, from: Sides): Float64Array {
    const { left, right } = this.constraints.sides(x, true);
    for (let i = 0; i < left.length; i++) left[i] = left[i] - from.left[i] - (right[i] - from.right[i]);
    return left;
  }

  private fallBack(reason: string): void {
    this.areEstimated = true;
    this.warnings.push(
      `The constraints' slopes come from differences, which are slower and less exact, because ${reason}.`,
    );
  }
}

function roundingOf({ left, right }: Sides, i: number): number {
  return 16 * Number.EPSILON * (Math.abs(left[i]) + Math.abs(right[i]));
}
