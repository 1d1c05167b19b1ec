// Levenberg and Marquardt's method in a box, for the many small minimisations around a fit: profiles, groups and
// the step from a sample to all the points. It confirms nothing, so an answer still goes through the solver.
import type { Bounds } from '../solver/types';
import { inBox } from './box';
import { dot, IncrementalQR, sumOfSquares } from './incremental-qr';
import type { Jacobian } from './types';

export interface Factored {
  x: Float64Array;
  /** Infinity where the model or its slopes are not finite. */
  f: number;
  points: number;
  /** R of the Jacobian, by columns, with the residuals last. */
  columns: Float64Array[];
}

export interface Settings {
  bounds?: Bounds;
  /** It ends once a step promises less than this share of f. */
  tolerance?: number;
  mostSteps?: number;
  isHalted?: () => boolean;
}

const FIRST_DAMPING = 1e-4;
/** Enough to keep dependent columns solvable. */
const LEAST_DAMPING = 1e-24;

export function factoredAt(jacobian: Jacobian, x: Float64Array): Factored {
  const qr = new IncrementalQR(x.length + 1);
  let [f, points] = [0, 0];
  try {
    jacobian(x, (columns, count, loss) => {
      f += loss ?? sumOfSquares(columns[x.length], count);
      points += count;
      qr.add(columns, count);
    });
  } catch {
    // The traced copy has thrown, or its tape is full.
    f = Infinity;
  }
  const isFinite = Number.isFinite(qr.columns.reduce((sum, column) => sum + sumOfSquares(column), f));
  return { x, f: isFinite ? f : Infinity, points, columns: qr.columns };
}

export function levenbergMarquardt(
  jacobian: Jacobian,
  start: ArrayLike<number>,
  settings: Settings,
): Factored {
  const { bounds, tolerance = 1e-12, mostSteps = 100, isHalted } = settings;
  let at = factoredAt(jacobian, inBox(start, bounds));
  // Moré's scaling, and Nielsen's rule for the damping.
  const scales = new Float64Array(at.x.length);
  let [damping, growth] = [FIRST_DAMPING, 2];
  for (let steps = 0; steps < mostSteps && at.f < Infinity && !isHalted?.(); steps++) {
    const free = movable(at, bounds);
    for (const j of free) scales[j] = Math.max(scales[j], Math.sqrt(sumOfSquares(at.columns[j])));
    if (!(gainOf(at, dampedStep(at, free, scales, LEAST_DAMPING)) > tolerance * at.f)) break;

    const x = inBox(dampedStep(at, free, scales, damping), bounds);
    if (x.every((value, j) => value === at.x[j])) break;
    const next = factoredAt(jacobian, x);
    const promised = gainOf(at, x);
    if (next.f < at.f) {
      const ratio = promised > 0 ? (at.f - next.f) / promised : 0;
      [at, damping, growth] = [
        next,
        Math.max(LEAST_DAMPING, damping * Math.max(0.1, 1 - (2 * ratio - 1) ** 3)),
        2,
      ];
    } else if (promised >= 0 && promised < Number.EPSILON * at.f) break;
    else [damping, growth] = [damping * growth, 2 * growth];
  }
  return at;
}

/** The variables that no bound holds against the slope. */
function movable({ x, columns }: Factored, bounds: Bounds | undefined): number[] {
  return [...x.keys()].filter((j) => {
    const slope = dot(columns[j], columns[x.length]);
    return !bounds || !((x[j] <= bounds.lower[j] && slope >= 0) || (x[j] >= bounds.upper[j] && slope <= 0));
  });
}

/** x + s for the s that makes ‖J s + r‖² + damping ‖scales · s‖² least. */
function dampedStep(
  { x, columns }: Factored,
  free: number[],
  scales: Float64Array,
  damping: number,
): Float64Array {
  const rows = columns.length;
  const stacked = [...free, x.length].map((j, at) => {
    const column = new Float64Array(rows + free.length);
    column.set(columns[j]);
    if (j < x.length) column[rows + at] = Math.sqrt(damping) * scales[j];
    return column;
  });
  const qr = new IncrementalQR(stacked.length);
  qr.add(stacked, rows + free.length);
  const step = qr.solve(0);
  const moved = x.slice();
  free.forEach((j, at) => (moved[j] += step[at]));
  return moved;
}

/** How far f falls on the way to `to`, by the linear model: −(2r + Js)·Js. */
function gainOf({ x, columns }: Factored, to: Float64Array): number {
  let gain = 0;
  for (let i = 0; i < x.length; i++) {
    let change = 0;
    for (let j = i; j < x.length; j++) change += columns[j][i] * (to[j] - x[j]);
    gain -= (2 * columns[x.length][i] + change) * change;
  }
  return gain;
}
