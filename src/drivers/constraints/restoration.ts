// The way to a feasible point where the linearised constraints show none nearby: Levenberg and Marquardt's method
// on the sum of the squared violations, with no regard for f.
import type { Random } from '../../base/random';
import { add, maxNorm, norm, times } from './arrays';
import { breaches, isFeasible } from './feasibility';
import { Linearization } from './linearization';
import { isDefined, type Program, type SlopedPoint } from './program';
import { RIGID } from './quadratic/face';
import { identity, violationOf } from './quadratic/quadratic';
import { balance } from './quadratic/soft-rows';

/** The violation is least if a step promises to lower it by less than this share. */
const NO_GAIN = 1e-8;
const LEAST_DAMPING = 1e-12;
const MOST_STEPS = 200;
/** A least violation may be a saddle, or one of many. It is sought again from these distances, in variables' sizes. */
const RETRIES = [0.1, 0.1, 1, 1, 3];

export interface Restored {
  point: SlopedPoint;
  /** `reduced`: to the share asked for. `least`: no step lowers it. `blocked`: the way on has no values, or no end. */
  ending: 'reduced' | 'least' | 'blocked';
}

/** Lowers the violation to `share` of what it is, or until the point is feasible. `visit` hears of each new point. */
export function restore(
  program: Program,
  start: SlopedPoint,
  share: number,
  random: Random,
  visit: (point: SlopedPoint) => void,
): Restored {
  let best = descend(program, start, share, visit);
  const [size, breach] = [
    program.sizesAt(best.point.x),
    ({ point }: Restored) => norm(breaches(program, point)),
  ];
  for (const distance of RETRIES) {
    if (best.ending === 'reduced') break;
    const from = new Linearization(program, best.point, size);
    const nearby = program.differentiate(
      program.evaluate(from.moved(from.g.map(() => distance * random.normal())), true),
    );
    const other = nearby && descend(program, nearby, 0, () => undefined, true);
    if (!other || !(other.ending === 'reduced' || breach(other) < 0.9 * breach(best))) continue;
    best = other;
    visit(best.point);
  }
  return best;
}

/** Each round weighs the rows by their slopes at its start, so that no constraint counts for more by its units. */
function descend(
  program: Program,
  start: SlopedPoint,
  share: number,
  visit: (point: SlopedPoint) => void,
  exploring = false,
): Restored {
  let model = new Linearization(program, start);
  let units = model.lengths;
  const sizeOf = (values: Float64Array): number =>
    norm(values.map((value, i) => violationOf(value, program.isEquality[i]) / units[i]));
  let first = sizeOf(start.values);
  let [reach, damping, metHole] = [1, LEAST_DAMPING, false];
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const { point } = model;
    const now = sizeOf(point.values);
    if (now <= share * first || isFeasible(program, point)) return { point, ending: 'reduced' };
    let d = dampedStep(model, units, damping);
    const isHeldBack = damping > LEAST_DAMPING || maxNorm(d) > reach;
    while (maxNorm(d) > reach)
      d = dampedStep(model, units, (damping *= Math.max(3, Math.min(1e3, maxNorm(d) / reach))));
    const change = times(model.A, d).map((each, i) => each * model.lengths[i]);
    const promised = now - sizeOf(add(change, 1, point.values));
    if (!(promised > (isHeldBack && maxNorm(d) > 0.1 ? 0 : NO_GAIN * now))) {
      if (now > first / 2) return { point, ending: metHole ? 'blocked' : 'least' };
      units = model.lengths;
      [first, reach, damping, share] = [sizeOf(point.values), 1, LEAST_DAMPING, 0];
      continue;
    }
    const trial = program.evaluate(model.moved(d), exploring);
    const gained = isDefined(trial) ? (now - sizeOf(trial.values)) / promised : NaN;
    const sloped = gained > 1e-4 ? program.differentiate(trial) : undefined;
    if (!sloped) metHole = !(gained <= 1e-4);
    if (!sloped || gained < 0.25) reach = maxNorm(d) / 4;
    else if (gained > 0.75)
      [reach, damping] = [Math.max(reach, 3 * maxNorm(d)), Math.max(LEAST_DAMPING, damping / 100)];
    if (!sloped) continue;
    model = new Linearization(program, sloped);
    visit(sloped);
  }
  return { point: model.point, ending: 'blocked' };
}

/** The d that minimises Σ (violationᵢ / unitᵢ)² + damping ‖d‖² by the model, within the bounds. */
function dampedStep(model: Linearization, units: Float64Array, damping: number): Float64Array {
  const { program, lengths, g } = model;
  const softness = units.map((unit, i) =>
    Math.min(1e200, Math.max(RIGID, damping * (unit / lengths[i]) ** 2)),
  );
  const firmest = softness.subarray(0, program.count).reduce((a, b) => Math.min(a, b), 1);
  softness.fill(Math.max(RIGID, 1e-9 * firmest), program.count);
  const level = { ...model, g: g.map(() => 0) };
  const { d } = balance(
    level,
    identity(g.length),
    program.faces,
    softness,
    units.map(() => 0),
  );
  return model.stepTo(model.moved(d));
}
