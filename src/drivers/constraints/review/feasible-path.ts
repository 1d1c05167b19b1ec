// f along a feasible curve from a point, for the directions in which its curvature settles nothing.
import { dot, maxNorm, scaled } from '../arrays';
import { isFeasible } from '../feasibility';
import { Linearization } from '../linearization';
import type { SlopedPoint } from '../program';
import { identity } from '../quadratic/quadratic';
import type { Forces } from './forces';

/** The distances that are tried, in variables' sizes. */
const DISTANCES = [1e-11, 1e-9, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 1e-2, 0.1, 1, 10, 1e3, 1e6];
/** f that has not changed by this distance counts as level, and not only as slow to rise. */
const LEVEL_FROM = 0.1;
const MOST_CORRECTIONS = 8;
/** Of the stretch between a level point and a higher one, where a plateau may end in a hollow. */
const BISECTIONS = 10;
/** A curve that gets less than this share of the way has met a constraint. */
const HEADWAY = 0.01;

export type Course =
  | { kind: 'falls'; to: SlopedPoint }
  /** `ends` at a constraint, or where there are no values. `level` is the last point of a level stretch before that. */
  | { kind: 'rises' | 'ends' | 'goes on'; level?: SlopedPoint };

interface Landing {
  point: SlopedPoint;
  /** Of f, as it would be if the rows held exactly. */
  rise: number;
  rounding: number;
  /** The share of the step that is left after the way back to the constraints. */
  headway: number;
}

/** The feasible point nearest to the end of a step, with the held rows kept as equalities. Undefined if none is found. */
export function land(forces: Forces, step: Float64Array): Landing | undefined {
  const { model, multipliers, isHeld } = forces;
  const { program } = model;
  let x = model.moved(step);
  for (let corrections = 0, before = Infinity; corrections < MOST_CORRECTIONS; corrections++) {
    const point = program.differentiate(program.evaluate(x, true));
    if (!point) return undefined;
    const there = new Linearization(program, point, model.scale);
    if (
      isFeasible(program, point) &&
      there.c.every(
        (value, i) => !isHeld[i] || Math.abs(value) < program.tolerance / 100 + 4 * there.noise[i],
      )
    ) {
      const held = multipliers.map((each, i) => each * isHeld[i]);
      const rounding =
        forces.rounding +
        there.roundingWith(held.map((each, i) => (each * there.lengths[i]) / model.lengths[i]));
      const headway = dot(model.stepTo(x), step) / dot(step, step);
      const rise = model.lagrangianRise(point, held);
      // The multipliers of one point hold only roughly at another.
      return { point, rise, rounding: rounding + Math.abs(rise - (point.f - model.point.f)) / 4, headway };
    }
    const level = { ...there, g: there.g.map(() => 0), isEquality: isHeld };
    const back = program.solveQuadratic(level, identity(step.length));
    if (!back || !(maxNorm(back.d) < before)) return undefined;
    before = maxNorm(back.d);
    x = there.moved(back.d);
  }
  return undefined;
}

/** Goes ever further one way, from the distance `first`, until f changes by more than `negligible`. */
export function follow(forces: Forces, direction: Float64Array, negligible: number, first: number): Course {
  const at = (distance: number): (Landing & { trend: number }) | undefined => {
    const landing = land(forces, scaled(distance, direction));
    if (!landing) return undefined;
    const trend = Math.abs(landing.rise) > negligible + 4 * landing.rounding ? Math.sign(landing.rise) : 0;
    return trend < 0 || landing.headway >= HEADWAY ? { ...landing, trend } : undefined;
  };
  let level: SlopedPoint | undefined;
  for (const [k, distance] of DISTANCES.entries()) {
    if (distance < first) continue;
    let found = at(distance);
    if (found?.trend === 0) {
      if (distance >= LEVEL_FROM) level = found.point;
      continue;
    }
    if (found && found.trend < 0) {
      for (const further of DISTANCES.slice(k + 1)) {
        const next = at(further);
        if (!next || !(next.rise < found.rise)) break;
        found = next;
      }
      return { kind: 'falls', to: found.point };
    }
    let [near, far] = [DISTANCES[k - 1], distance];
    for (
      let turns = 0;
      (found || forces.slopesDown(direction)) && distance >= LEVEL_FROM && turns < BISECTIONS;
      turns++
    ) {
      const middle = far > 4 * near ? Math.sqrt(near * far) : (near + far) / 2;
      const between = at(middle);
      if (between && between.trend < 0) return { kind: 'falls', to: between.point };
      [near, far] = between?.trend === 0 ? [middle, far] : [near, middle];
    }
    return { kind: found ? 'rises' : 'ends', level };
  }
  return { kind: 'goes on', level };
}
