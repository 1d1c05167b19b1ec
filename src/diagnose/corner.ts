// Corners of f, as abs and max make them. No gradient vanishes there, and straight lines miss the way down along an
// edge.
import { ConvexHull } from '../linalg/hull';
import { NEARBY, VISIBLE, type Neighbourhood, type Point } from './neighbourhood';

/** The tests take n² numbers, and some n³ operations. */
export const MOST_AT_CORNER = 300;
/** The relative distances at which gradients are gathered: the usual one, then shorter, then longer. */
const RADII = [1e-6, 1e-7, 1e-8, 1e-10, 1e-12, 1e-5, 1e-3];
/** Gradients cancel if a mean of them is this share of their size, in every variable. */
const CANCELLED = 1e-9;
/** A gain is of no account below this share of f or, where f is near 0, of its variation. */
const SLIGHT = { ofValue: 1e-9, ofVariation: 1e-14 };
/** A variable is at 0 if taking it there would change f by less than this share of its variation. */
const AT_ZERO = 1e-6;
/** Evaluations for each variable, counting five more variables than there are. */
const EFFORT = 50;
/** Differences take this relative step near a corner, so that they rarely straddle one. */
export const SHARP_STEP = 1e-9;

/** Whether, within this relative distance, some slope jumps while f does not. */
export function isAtCorner(around: Neighbourhood, distance: number): boolean {
  const blur = around.run.problem.gradientIsEstimated ? around.walk.rounding / SHARP_STEP : 0;
  const direction = around.randomDirection(around.movable);
  const at = (step: number): Point | undefined => (around.sample(direction, step) ? around.trial : undefined);
  const [behind, ahead] = [at(-distance), at(distance)];
  if (!behind || !ahead) return false;
  let [jumping, bySlopes] = [around.movable, around.noise];
  for (const i of jumping)
    bySlopes +=
      (Math.abs(ahead.gradient[i]) + Math.abs(behind.gradient[i])) * Math.abs(ahead.x[i] - behind.x[i]);
  if (Math.abs(ahead.f - behind.f) > 2 * bySlopes) return false;
  // Unlike a curve or noise, a jump adds little a short way on. Unlike rounding, it still counts a long way on.
  for (const [from, step, most] of [
    [ahead, 10 * distance, 0.2],
    [behind, -10 * distance, 0.2],
    [ahead, NEARBY, 1e3],
  ] as const) {
    const further = at(step)?.gradient ?? [];
    const jump = (i: number): number => Math.abs(ahead.gradient[i] - behind.gradient[i]);
    jumping = jumping.filter(
      (i) => jump(i) * around.size[i] > blur && Math.abs(further[i] - from.gradient[i]) < most * jump(i),
    );
    if (jumping.length === 0) return false;
  }
  return true;
}

/** The size of each gradient component around a corner, and a change in f that is of no account there. */
export interface CornerScale {
  slopes: Float64Array;
  slight: number;
  /** The variables that have a slope. */
  active: number[];
}

/** Also sets the neighbourhood's sizes and variation, which a corner has no curvature to tell. */
export function measureCorner(around: Neighbourhood, mayRepeat = true): CornerScale {
  const { walk, size, movable, decrease } = around;
  const slopes = new Float64Array(size.length);
  around.run.problem.sharpen?.(undefined);
  for (const direction of [around.randomDirection(movable), around.randomDirection(movable)])
    for (const step of [NEARBY, -NEARBY])
      if (around.sample(direction, step))
        for (const i of movable) slopes[i] = Math.max(slopes[i], Math.abs(walk.trialGradient[i]));
  const variation = (around.variation = Math.max(...movable.map((i) => slopes[i] * size[i])));
  const least = AT_ZERO * Math.min(variation, Math.max(decrease, Math.abs(walk.f)));
  const matters = (i: number): boolean => slopes[i] * Math.abs(walk.x[i]) > least;
  const small = movable.filter((i) => matters(i) && Math.abs(walk.x[i]) < VISIBLE * size[i]);
  for (const i of small) around.takeOwnSize(i);
  if (small.length > 0 && mayRepeat) return measureCorner(around, false);
  // A corner at 0 can hold a variable from the start, so that it has shown no size.
  for (const i of movable)
    if (!matters(i)) size[i] = Math.min(variation / slopes[i] || Infinity, Math.max(size[i], 1));
  const shortStep = (unit: number, i: number): number =>
    SHARP_STEP * Math.min(variation / slopes[i] || 0, unit / AT_ZERO);
  around.run.problem.sharpen?.(size.map(shortStep));
  return {
    active: movable.filter((i) => slopes[i] > 0),
    slopes: slopes.map((slope, i) => slope || variation / size[i] || 1),
    slight:
      around.noise +
      SLIGHT.ofValue * Math.min(Math.abs(walk.f), decrease) +
      (around.run.problem.gradientIsEstimated ? SHARP_STEP : SLIGHT.ofVariation) * variation,
  };
}

/**
 * Whether 0 is in the convex hull of gradients whose tangent planes all but pass through the point. The hull's
 * shortest vector gives the next place to look, and if f is lower there, the walk goes on along that line.
 */
export function gradientsCancel(around: Neighbourhood, { slopes, slight, active }: CornerScale): boolean {
  const { walk, size } = around;
  const last = walk.budget.evaluations + EFFORT * (size.length + 5);
  const scaled = (gradient: Float64Array): Float64Array =>
    gradient.map((slope, i) => (Number.isFinite(slope) ? slope / slopes[i] : 0));
  const tangentGap = (): number =>
    Math.abs(
      walk.trialX.reduce(
        (gap, value, i) => gap + (walk.trialGradient[i] * (walk.x[i] - value) || 0),
        walk.trialF - walk.f,
      ),
    );
  for (const radius of RADII) {
    for (let hull: ConvexHull | undefined; walk.budget.evaluations < last;) {
      if (!hull) {
        // Differences across the corner itself are no gradient of any of its sides.
        const isBlurred = around.run.problem.gradientIsEstimated;
        if (isBlurred && !around.sample(around.randomDirection(active), radius)) break;
        hull = new ConvexHull(size.length);
        hull.addPoint(
          scaled(isBlurred ? walk.trialGradient : walk.fullGradient),
          isBlurred ? tangentGap() : 0,
        );
      }
      const v = hull.shortest;
      if (v.every((entry) => Math.abs(entry) <= CANCELLED)) {
        if (hull.cost <= 10 * slight) return true;
        break;
      }
      // A bound takes up any slope that presses against it.
      const room = (i: number): number => around.room(i, -v[i]);
      const held = v.findIndex((entry, i) => Math.abs(entry) > CANCELLED / 10 && room(i) <= radius * size[i]);
      if (held >= 0) {
        const normal = v.map((entry, i) => (i === held ? -Math.sign(entry) : 0));
        if (hull.addRay(normal, room(held) * slopes[held])) continue;
        break;
      }
      const direction = v.map((entry, i) => -entry / slopes[i]);
      let step = radius / around.relativeLength(direction);
      if (!around.sample(direction, step)) break;
      const f = walk.trialF;
      if (f >= walk.f - slight && hull.addPoint(scaled(walk.trialGradient), tangentGap())) continue;
      if (f >= walk.f - around.noise) break;
      do around.point = around.trial;
      while (around.sample(direction, (step *= 2)) && walk.trialF < walk.f - around.noise);
      hull = undefined;
    }
  }
  return false;
}

/** Whether the gradient changes at a constant rate on one of a few short lines near the start. */
export function isPiecewiseQuadratic(around: Neighbourhood): boolean {
  const { run, movable } = around;
  return [0, 1, 2].some(() => {
    const line = around.randomDirection(movable);
    const [a, b, c] = [1, 1.01, 1.02].map((step) => {
      const move = line.map((entry, i) => run.x0[i] - around.walk.x[i] + step * NEARBY * entry);
      return around.sample(move, 1) ? around.trial.gradient : [];
    });
    const size = (i: number): number => Math.abs(a[i]) + Math.abs(c[i] - a[i]) / NEARBY ** 2;
    return movable.every((i) => Math.abs(a[i] - 2 * b[i] + c[i]) <= 1e-13 * size(i));
  });
}
