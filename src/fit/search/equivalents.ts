// Minima that fit the data equally well: mirror images, swapped terms, phases and aliases.
import { pointsAt } from '../sample';
import { sumOfSquares } from '../incremental-qr';
import type { FitData, Residuals } from '../types';
import type { Bounds } from '../../solver/types';

/** Residuals that differ by less than this share of the data are the same. */
const SAME = 1e-11;
/** Where between two points a curve is looked at. No whole number of turns can hide from an irrational share. */
const BETWEEN = (3 - Math.sqrt(5)) / 2;
/** A curve swings if it leaves its chords by this share of its own variance. A wave of 3 points a turn has 0.2. */
const SWING = 0.4;

/** How far x is from x0, in changes of sign and of the order of magnitude. */
export function unlikeness(x: number[], x0: Float64Array): number {
  const apart = (value: number, j: number): number =>
    (value * x0[j] < 0 ? 1 : 0) + Math.abs(Math.log(Math.abs(value / (x0[j] || 1)) || 1));
  return x.reduce((sum, value, j) => sum + apart(value, j), 0);
}

/** x with the signs of x0, and its angles within half a turn of x0's, as far as the residuals stay the same. */
export function nearestEquivalent(
  solution: number[],
  x0: Float64Array,
  bounds: Bounds | undefined,
  residuals: Residuals,
  magnitude: number,
): number[] {
  let x = solution;
  const before = residuals(Float64Array.from(x));
  const attempt = (...changes: [index: number, value: number][]): boolean => {
    const isFree = ([j, value]: [number, number]): boolean =>
      !bounds || [x[j], value].every((each) => each > bounds.lower[j] && each < bounds.upper[j]);
    if (!changes.every(isFree)) return false;
    const moved = [...x];
    for (const [j, value] of changes) moved[j] = value;
    const gap = residuals(Float64Array.from(moved)).map((value, i) => value - before[i]);
    const isSame = Math.sqrt(sumOfSquares(gap)) <= SAME * magnitude;
    if (isSame) x = moved;
    return isSame;
  };
  for (const j of x.keys()) {
    if (x[j] * x0[j] >= 0 || attempt([j, -x[j]])) continue;
    // A later parameter may make up for it: another factor, or a phase.
    const partners = x.flatMap((value, k) =>
      k > j ? [-value, Math.PI - value, Math.PI + value].map((other): [number, number] => [k, other]) : [],
    );
    partners.some((partner) => attempt([j, -x[j]], partner));
  }
  for (const j of x.keys()) {
    const turns = Math.round((x[j] - x0[j]) / (2 * Math.PI));
    if (turns !== 0) attempt([j, x[j] - 2 * Math.PI * turns]);
  }
  return x;
}

/**
 * Makes a test of whether a curve swings between the points, as an alias of the true frequency does.
 * `valuesOn` gives the model's values on points whose y is 0.
 */
export function aliasTest(
  data: FitData,
  valuesOn: (points: FitData) => Residuals,
): (x: ArrayLike<number>) => boolean {
  const knots = Float64Array.from(new Set(data.x[0])).sort();
  const places = [...knots, ...knots.subarray(1).map((to, i) => knots[i] + BETWEEN * (to - knots[i]))];
  const model = valuesOn(pointsAt(data, Float64Array.from(places)));
  return (x) => {
    const values = model(Float64Array.from(x));
    const atKnots = values.subarray(0, knots.length);
    const mean = atKnots.reduce((sum, value) => sum + value) / knots.length;
    const deviations = atKnots.map((value) => value - mean);
    const swings = values
      .subarray(knots.length)
      .map((value, i) => value - ((1 - BETWEEN) * values[i] + BETWEEN * values[i + 1]));
    return sumOfSquares(swings) > SWING * sumOfSquares(deviations) + (SAME * mean) ** 2;
  };
}
