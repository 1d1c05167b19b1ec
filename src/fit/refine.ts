// The last digits of a fit. The solver judges by f, which is flat to rounding within about 1e-8 of its minimum.
// A Gauss–Newton step is found from the residuals themselves, and has no such limit.
import type { Bounds } from '../solver/types';
import type { Linearization } from './linearization';

const MOST_STEPS = 12;
/** A step is negligible under this share of every variable, or this share of their standard errors. */
const NEGLIGIBLE = { ofSize: 1e-9, ofError: 1e-8 };
/** A residual's rounding, relative to the terms that make it up. */
const ROUNDING = 8 * Number.EPSILON;
/** A point is stationary where the step is under this share of the standard errors. */
const STATIONARY = 1e-3;

/** Takes Gauss–Newton steps inside the box, for as long as they shrink and f does not rise. */
export function refine(
  from: Linearization,
  linearize: (x: Float64Array) => Linearization | undefined,
  bounds: Bounds | undefined,
): Linearization {
  let current = from;
  for (let steps = 0; steps < MOST_STEPS && !isSettled(current); steps++) {
    const { step, free, f, magnitude, stepLength } = current;
    const x = current.x.map((value, j) => value + step[j]);
    if (bounds && free.some((j) => x[j] <= bounds.lower[j] || x[j] >= bounds.upper[j])) break;
    const next = linearize(x);
    const allowed = Math.sqrt(f) + ROUNDING * (magnitude + Math.sqrt(f * current.points));
    if (!next || !(next.stepLength < stepLength && Math.sqrt(next.f) <= allowed)) break;
    current = next;
  }
  return current;
}

export function isStationary(at: Linearization): boolean {
  return at.stepLength <= STATIONARY * deviationOf(at) + ROUNDING * at.magnitude;
}

function isSettled(at: Linearization): boolean {
  if (at.stepLength <= NEGLIGIBLE.ofError * deviationOf(at) + Number.EPSILON * at.magnitude) return true;
  return at.step.every((step, j) => Math.abs(step) <= NEGLIGIBLE.ofSize * Math.abs(at.x[j]));
}

function deviationOf({ f, points, rank }: Linearization): number {
  return Math.sqrt(f / Math.max(1, points - rank));
}
