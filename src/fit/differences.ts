// Slopes of a vector function by differences, for code that cannot be traced. No point lies outside the box.
import type { Bounds } from '../solver/types';
import { sumOfSquares } from './incremental-qr';
import type { Residuals, Slopes } from './types';
import { freeVariables } from './box';

/** The steps that are tried fall by this ratio, from this share of a variable's size, this many times. */
const RATIO = 10;
const LONGEST = 0.01;
const RUNGS = 12;
/** Once two steps agree this well, a worse pair means that rounding has taken over. */
const AGREED = 1e-4;

/** A Jacobian with steps that suit the points near x, and its relative error. `sizes` are those of the variables. */
export function differenceJacobian(
  residuals: Residuals,
  x: Float64Array,
  sizes: Float64Array,
  bounds: Bounds | undefined,
): Slopes {
  const here = residuals(x);
  const chosen = Array.from(x, (_, j) => {
    const room = bounds ? Math.max(bounds.upper[j] - x[j], x[j] - bounds.lower[j]) : Infinity;
    let step = Math.min(LONGEST * sizes[j], room / 4);
    let best = { step, error: Infinity };
    let longer = slopes(residuals, x, here, j, step, bounds);
    for (let rung = 0; rung < RUNGS && step > 0; rung++) {
      const shorter = slopes(residuals, x, here, j, (step /= RATIO), bounds);
      const gap = shorter.map((slope, i) => slope - longer[i]);
      const error = Math.sqrt(sumOfSquares(gap) / sumOfSquares(shorter));
      if (error < best.error) best = { step, error };
      else if (best.error < AGREED) break;
      longer = shorter;
    }
    return best;
  });
  return {
    // A variable with no effect has no relative error.
    error: Math.max(
      Number.EPSILON,
      ...freeVariables(x, bounds).map((j) => (chosen[j].error < 1 ? chosen[j].error : 0)),
    ),
    jacobian(point, take) {
      const values = residuals(point);
      const columns = chosen.map(({ step }, j) => slopes(residuals, point, values, j, step, bounds));
      take([...columns, values], values.length);
    },
  };
}

/** The slopes at x of the parabolas through it and two more points: on both sides, or on the side that has room. */
function slopes(
  residuals: Residuals,
  x: Float64Array,
  here: Float64Array,
  j: number,
  step: number,
  bounds: Bounds | undefined,
): Float64Array {
  const isInside = (steps: number): boolean =>
    !bounds || (x[j] + steps * step >= bounds.lower[j] && x[j] + steps * step <= bounds.upper[j]);
  const stencil = [
    [1, -1],
    [1, 2],
    [-1, -2],
  ].find((offsets) => offsets.every(isInside));
  if (!stencil || step === 0) return new Float64Array(here.length);
  const [a, b] = stencil.map((steps) => {
    const point = x.slice();
    point[j] += steps * step;
    return { offset: point[j] - x[j], values: residuals(point) };
  });
  return here.map((value, i) => {
    const [slopeA, slopeB] = [(a.values[i] - value) / a.offset, (b.values[i] - value) / b.offset];
    return (slopeA * b.offset - slopeB * a.offset) / (b.offset - a.offset);
  });
}
