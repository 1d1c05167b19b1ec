// The points that a fit should not take on trust: far off the curve, or so far out in x that they steer it alone.
import { dot, sumOfSquares } from './incremental-qr';
import { studentTail } from './student';

/** The chance that normal noise gives a fit an extreme residual. */
const FALSE_ALARM = 0.002;
/** Points are taken out one by one, as several can hide each other. */
const MOST_EXTREME = 5;
/** Noise may grow along a curve, so a residual must also be this many times the size of its neighbours'. */
const NEIGHBOURS = { count: 6, ratio: 5.5 };
/** A point steers the fit at this leverage, if its gap to the others is this many times their range and their own last gap. */
const LEVER = { leverage: 0.9, ofRange: 3, ofNextGap: 5 };

export interface Scatter {
  residuals: Float64Array;
  /** J F, by columns: the squares of a row add up to its point's leverage. Without it, leverages are taken as 0. */
  basis?: Float64Array[];
  /** What makes points neighbours. */
  along?: Float64Array;
  degreesOfFreedom: number;
  /** Residuals of this size are rounding. */
  rounding: number;
  /** Of groups that are fitted in one run. They share the chance of a false alarm. */
  fits: number;
}

/** The generalised extreme Studentised deviate test, with the linear fit made again after each point is taken out. */
export function extremeResiduals(scatter: Scatter): number[] {
  const { along, degreesOfFreedom, rounding } = scatter;
  const residuals = scatter.residuals.slice();
  const basis = scatter.basis?.map((column) => column.slice()) ?? [];
  const count = residuals.length;
  const taken: number[] = [];
  let found = 0;
  while (taken.length < MOST_EXTREME && degreesOfFreedom - taken.length >= (taken.length > 0 ? 6 : 2)) {
    const { worst, size, rest } = largest(residuals, basis);
    if (worst < 0) break;
    takeOut(worst, rest, residuals, basis);
    taken.push(worst);
    const left = degreesOfFreedom - taken.length;
    const t = Math.sqrt(size / Math.max(sumOfSquares(residuals) / left, rounding ** 2));
    // What is left after the largest are gone scatters too little, so later tests are stricter.
    const isRare = count * studentTail(t, left) < FALSE_ALARM / scatter.fits / taken.length ** 3;
    if (isRare && size > NEIGHBOURS.ratio ** 2 * nearbySquare(worst, residuals, basis, along, taken))
      found = taken.length;
    // Among many points, a few outliers hide none.
    else if (t < 3 || !scatter.basis) break;
  }
  return taken.slice(0, found);
}

/** The point with the largest r²/(1 − leverage). */
function largest(
  residuals: Float64Array,
  basis: Float64Array[],
): { worst: number; size: number; rest: number } {
  let found = { worst: -1, size: 0, rest: 1 };
  for (let i = 0; i < residuals.length; i++) {
    let rest = 1;
    for (let k = 0; k < basis.length; k++) rest -= basis[k][i] * basis[k][i];
    const square = residuals[i] * residuals[i];
    if (rest > 1e-13 && square > found.size * rest) found = { worst: i, size: square / rest, rest };
  }
  return found;
}

/** Sherman and Morrison's formula. `rest` is 1 less the point's leverage. */
function takeOut(row: number, rest: number, residuals: Float64Array, basis: Float64Array[]): void {
  const u = Float64Array.from(basis, (column) => column[row]);
  const pull = residuals[row] / rest;
  const stretch = (1 / Math.sqrt(rest) - 1) / (dot(u, u) || 1);
  for (let i = 0; basis.length > 0 && i < residuals.length; i++) {
    let share = 0;
    for (let k = 0; k < basis.length; k++) share += basis[k][i] * u[k];
    residuals[i] += share * pull;
    for (let k = 0; k < basis.length; k++) basis[k][i] += stretch * share * u[k];
  }
  residuals[row] = 0;
  for (const column of basis) column[row] = 0;
}

/** The variance of the noise, by the residuals nearest the point. */
function nearbySquare(
  row: number,
  residuals: Float64Array,
  basis: Float64Array[],
  along: Float64Array | undefined,
  taken: number[],
): number {
  const distance = (i: number): number => Math.abs(along ? along[i] - along[row] : i - row);
  const nearest: number[] = [];
  for (let i = 0; i < residuals.length; i++) {
    const isFull = nearest.length === NEIGHBOURS.count;
    if ((isFull && distance(i) >= distance(nearest[nearest.length - 1])) || taken.includes(i)) continue;
    if (isFull) nearest.pop();
    nearest.push(i);
    nearest.sort((a, b) => distance(a) - distance(b));
  }
  const freedom = nearest.reduce(
    (sum, i) => basis.reduce((rest, column) => rest - column[i] ** 2, sum + 1),
    0,
  );
  return nearest.reduce((sum, i) => sum + residuals[i] ** 2, 0) / freedom;
}

/** The first or last point along x, if it steers the fit. In a series of dilutions every gap is large, and none counts. */
export function leverPoints(x: Float64Array, basis: Float64Array[] | undefined): number[] {
  if (x.length < 5) return [];
  return [1, -1].flatMap((sign) => {
    // Most data rise or fall, so the outermost points come first from one end or the other.
    const { row, first, second, third, last } = outermost(x, sign, sign * x[0] < sign * x[x.length - 1]);
    const apart = (first - second) / (second - last);
    const isApart = apart > LEVER.ofRange && apart > (LEVER.ofNextGap * (second - third)) / (third - last);
    const leverage =
      basis?.reduce((sum, column) => sum + column[row] ** 2, 0) ?? Number(apart ** 2 > x.length);
    return isApart && third > last && leverage > LEVER.leverage ? [row] : [];
  });
}

/** Of sign · x: the three highest values, the row of the first, and the lowest. */
function outermost(
  x: Float64Array,
  sign: number,
  isBackwards: boolean,
): Record<'row' | 'first' | 'second' | 'third' | 'last', number> {
  const found = { row: 0, first: -Infinity, second: -Infinity, third: -Infinity, last: Infinity };
  for (let k = 0; k < x.length; k++) {
    const row = isBackwards ? x.length - 1 - k : k;
    const value = sign * x[row];
    if (value < found.last) found.last = value;
    if (value <= found.third || value === found.second) continue;
    const [first, second, third] = [found.first, found.second, value].sort((a, b) => b - a || 0);
    Object.assign(found, { first, second, third }, value === first && { row });
  }
  return found;
}
