// Where the constraints hold, for the picture of f.
import type { Feasibility } from '../../experiment/types';
import type { Constraints } from '../../solver/constraints';

/** In the plane, more equalities than this leave no point. */
const MOST_CURVES = 2;
/** A constraint counts as kept within this share of its sides, or of its scale in the picture. */
const KEPT = 1e-8;
/** So many points give each constraint its scale. */
const SCOUTS = 9;

/** The value of each constraint at x: 0 where it binds, and for an inequality positive where it is broken. */
export function excessesAt(constraints: Constraints, x: Float64Array): Float64Array {
  const { left, right } = constraints.sides(x, true);
  return left.map((value, i) => {
    const over = Math.abs(value - right[i]) <= KEPT * Math.abs(value) ? 0 : value - right[i];
    return constraints.relations[i] === '>=' ? -over : over;
  });
}

/** `at` gives the excesses at each of `count` points. In a plane, the equalities are curves, and shade nothing. */
export function feasibilityOf(
  { names, relations }: Constraints,
  at: (index: number) => Float64Array | undefined,
  count: number,
  isPlane: boolean,
): Feasibility {
  // On one scale, the largest excess is nearly linear between the points, so its edge is smooth.
  const scales = new Float64Array(names.length);
  for (let k = 0; k < SCOUTS; k++) {
    at(Math.floor((k * (count - 1)) / (SCOUTS - 1)))?.forEach((value, i) => {
      if (Number.isFinite(value)) scales[i] = Math.max(scales[i], Math.abs(value));
    });
  }
  const curves = [...names.keys()].filter((i) => isPlane && relations[i] === '=').slice(0, MOST_CURVES);
  const equalities = curves.map((i) => ({ name: names[i], values: new Float64Array(count) }));
  const excess = new Float64Array(count).map((_, index) => {
    const values = at(index);
    curves.forEach((i, k) => (equalities[k].values[index] = values?.[i] ?? NaN));
    return (values ?? scales.map(() => NaN)).reduce((largest, value, i) => {
      if (isPlane && relations[i] === '=') return largest;
      const share = (relations[i] === '=' ? Math.abs(value) : value) / (scales[i] || 1);
      return Math.max(largest, Number.isFinite(share) ? share - KEPT : 1);
    }, -1);
  });
  return { excess, equalities };
}
