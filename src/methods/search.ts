// The line search that a whole method can call.
import type { MatrixOptions } from '../base/resolve-options';
import { walkOver } from '../solver/bounded-walk';
import { Budget } from '../solver/budget';
import { makeSearch } from '../solver/plan';
import type { ProblemWalk } from '../solver/problem-walk';
import type { Problem } from '../solver/types';
import type { OwnMethod } from './own-method';
import { ownSearch } from './parts';
import type { Point, Points } from './points';

/** Searches from a point along a direction, on a walk of its own whose trials the method pays for. */
export function searchFor(
  method: OwnMethod,
  options: MatrixOptions,
  { problem: { bounds }, vectors, x, f0 }: ProblemWalk,
  points: Points,
): (from: Point, along: Float64Array) => number {
  let trial: Point | string;
  const problem: Problem = {
    bounds,
    value: (at) => (typeof (trial = points.at(at)) === 'string' ? NaN : points.askValue(trial)),
    gradient: (_, g) => g.set(points.askGradient(trial as Point)),
  };
  const unlimited = new Budget({});
  const walk = walkOver(problem, x, vectors, unlimited);
  const search = method.has('lineSearch') ? ownSearch(method, unlimited) : makeSearch(options, vectors);
  const [direction, s, before] = [vectors.create(), vectors.create(), vectors.create()];
  let iteration = 0;

  return (from, along) => {
    const f = points.askValue(from);
    points.askGradient(from);
    vectors.copy(before, walk.fullGradient);
    walk.standAt(from, s);
    walk.f0 = Math.max(f0, f);
    const curvature = (vectors.dot(s, walk.fullGradient) - vectors.dot(s, before)) / vectors.dot(s, s);
    direction.set(along);
    for (let i = 0; bounds && i < along.length; i++)
      if (from.x[i] === (along[i] < 0 ? bounds.lower[i] : bounds.upper[i])) direction[i] = 0;
    const slope = vectors.dot(walk.fullGradient, direction);
    if (!(slope < 0 && slope > -Infinity)) return 0;
    walk.aim(direction);
    return search(walk, { slope, direction, curvature, x: walk.x, record: { f, iteration: iteration++ } });
  };
}
