// A start for a curve, by separable least squares: scan its shapes, and solve for the coefficients of each.
import { InputError } from '../../base/errors';
import { IncrementalQR, sumOfSquares } from '../incremental-qr';
import { rangeOf } from '../sample';
import type { Curve } from './curves';
import { condense, type Points } from './points';

export interface Guess {
  x0: Record<string, number>;
  /** The curve is in x − origin. */
  origin: number;
}

/** Data that lie more spans than this from x = 0 get an origin of their own. */
const FAR_SPANS = 1;
/** Digits are dropped from the start while each number costs no more than this share of the data's variance. */
const ROUNDING_COST = 1e-3;
/** The corners of a cell of a grid of two parameters, and how often that cell is halved. */
const LEADERS = 4;
const HALVINGS = 3;
/** A term of which less than this share is left, once the earlier ones are taken out, repeats them. */
const DEPENDENT = 1e-10;

/** A round number near data that lie far from x = 0, and else 0. */
export function originOf(x: Float64Array): number {
  const [least, most] = rangeOf(x);
  const isFar = Math.max(least, -most) > FAR_SPANS * (most - least);
  return isFar ? shortest(least, (near) => Math.abs(near - least) <= (most - least) / 4) : 0;
}

/** "x", or "(x - 300)". */
export function shifted(origin: number): string {
  return origin === 0 ? 'x' : `(x ${origin > 0 ? '-' : '+'} ${Math.abs(origin)})`;
}

export function guessStart(curve: Curve, x: Float64Array, y: Float64Array, sigma?: Float64Array): Guess {
  const [least] = rangeOf(x);
  const points = condense(x, y, sigma);
  if (points.span === 0) throw new InputError(`Every x is ${least}, so no curve can be fitted.`);
  if (curve.needsPositiveX && least < 0) {
    throw new InputError(`The curve "${curve.label}" needs an x of 0 or more, and the data have ${least}.`);
  }
  const origin = curve.needsOrigin ? originOf(x) : 0;
  points.x = points.x.map((value) => value - origin);

  const misfit = (shape: number[]): number => solve(curve, shape, points).misfit;
  const best = bestShape(curve.shapes(points), misfit);
  if (!best) {
    throw new InputError(`The data have too few different values of x for the curve "${curve.label}".`);
  }

  const slack = ROUNDING_COST * solve({ terms: () => [1] }, [], points).misfit;
  const shape = rounded(best, misfit, slack);
  const { coefficients } = solve(curve, shape, points);
  const simple = rounded(coefficients, (trial) => misfitOf(curve, shape, trial, points), slack);
  return { x0: curve.parameters(simple, shape), origin };
}

/** The best of the shapes, or of those between the best few, which are mostly neighbours on the grid. */
function bestShape(shapes: number[][], misfit: (shape: number[]) => number): number[] | undefined {
  let leaders: { shape: number[]; misfit: number }[] = [];
  for (let round = 0; round <= HALVINGS; round++) {
    leaders = [...leaders, ...shapes.map((shape) => ({ shape, misfit: misfit(shape) }))]
      .filter((trial) => Number.isFinite(trial.misfit))
      .sort((a, b) => a.misfit - b.misfit)
      .slice(0, LEADERS);
    shapes = leaders.flatMap(({ shape }, k) =>
      leaders.slice(0, k).map((other) => shape.map((value, i) => (value + other.shape[i]) / 2)),
    );
  }
  return leaders[0]?.shape;
}

/** Weighted linear least squares. The misfit is not finite where the terms fail. */
function solve(
  curve: Pick<Curve, 'terms'>,
  shape: number[],
  { x, y, weight }: Points,
): { coefficients: number[]; misfit: number } {
  const rows = x.map((value) => curve.terms(value, shape));
  const columns = rows[0].map((_, j) => Float64Array.from(rows, (row, i) => row[j] * weight[i]));
  const qr = new IncrementalQR(columns.length + 1);
  qr.add([...columns, Float64Array.from(y, (value, i) => -value * weight[i])], x.length);
  if (!qr.isIndependent(DEPENDENT)) return { coefficients: [], misfit: Infinity };
  return { coefficients: Array.from(qr.solve(DEPENDENT)), misfit: qr.squares };
}

function misfitOf(curve: Curve, shape: number[], coefficients: number[], { x, y, weight }: Points): number {
  const valueAt = (at: number): number =>
    curve.terms(at, shape).reduce((sum, term, j) => sum + term * coefficients[j], 0);
  return sumOfSquares(Float64Array.from(x, (at, i) => (y[i] - valueAt(at)) * weight[i]));
}

/** Numbers that a person would type, each rounded as far as raises the misfit by no more than `slack`. */
function rounded(values: number[], misfit: (values: number[]) => number, slack: number): number[] {
  return values.reduce((current, value, index) => {
    const allowed = misfit(current) + slack;
    return current.with(
      index,
      shortest(value, (near) => misfit(current.with(index, near)) <= allowed),
    );
  }, values);
}

/** The acceptable rounding with the fewest digits, from two. */
function shortest(value: number, accepts: (near: number) => boolean): number {
  for (let digits = 2; digits < 16; digits++) {
    const near = Number(value.toPrecision(digits));
    if (accepts(near)) return near;
  }
  return value;
}
