// The way to a feasible point where the linearised constraints show none nearby: Levenberg and Marquardt's method
// on the sum of the squared violations, with no regard for f.
import type { Random } from '../../base/random';
import { minimizeProblem } from '../../solve/solve';
import type { Problem } from '../../solver/types';
import { add, addRows, maxNorm, norm, scaled, times } from './arrays';
import { breaches, isFeasible } from './feasibility';
import { Linearization } from './linearization';
import { isDefined, type Point, type Program, type SlopedPoint } from './program';
import { RIGID } from './quadratic/face';
import { identity, violationOf } from './quadratic/quadratic';
import { balance } from './quadratic/soft-rows';

/** The violation is least if a step promises to lower it by less than this share. */
const NO_GAIN = 1e-8;
const LEAST_DAMPING = 1e-12;
const MOST_ROUNDS = 10;
/** A round or a retry has gained something if it leaves this share of the violation. */
const NEARER = 0.97;
/** A breach below this may be noise in the constraints, and shows no conflict. */
const ROUNDING = 1e-5;
/** Gauss–Newton steps creep where a large violation is left. After this many that do not halve it, `solve` takes over. */
const SLOW_STEPS = 15;
const SOLVE_EVALUATIONS = { least: 500, perVariable: 1 };
/** A least violation may be a saddle, or one of many. It is sought again from these distances, in variables' sizes. */
const RETRIES = [0.1, 0.1, 1, 3, 10];
/** A variable that is still 0 has shown nothing of its size, so it is tried at these too. */
const RETRIES_FROM_0 = [1e4, 1e-4, 1e8];

type Visit = (point: SlopedPoint) => void;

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
  visit?: Visit,
): Restored {
  let best = descend(program, start, share, visit);
  const from = new Linearization(program, best.point);
  const isZero = Float64Array.from(program.free, (j) => Number(best.point.x[j] === 0));
  const distances = [
    ...RETRIES.map((distance) => isZero.map(() => distance)),
    ...(isZero.includes(1) ? RETRIES_FROM_0.map((distance) => scaled(distance, isZero)) : []),
  ];
  for (const distance of distances) {
    if (best.ending === 'reduced') break;
    const x = from.moved(distance.map((each) => each * random.normal()));
    const nearby = program.differentiate(program.evaluate(x, true));
    const other = nearby && descend(program, nearby, 0);
    if (
      !other ||
      !(other.ending === 'reduced' || from.distance(other.point) < NEARER * from.distance(best.point))
    )
      continue;
    best = other;
    visit?.(best.point);
  }
  return best;
}

/** Each round weighs the rows by their slopes at its start, so that no constraint counts for more by its units. */
function descend(program: Program, start: SlopedPoint, share: number, visit?: Visit): Restored {
  let last: Restored | undefined;
  for (let rounds = 0; rounds < MOST_ROUNDS; rounds++) {
    const model = new Linearization(program, last?.point ?? start);
    const found = lowerViolation(model, last ? 0 : share, visit);
    if (found.ending === 'reduced') return found;
    const isNearer = !last || model.distance(found.point) < NEARER * model.distance();
    last = found;
    if (!isNearer) break;
  }
  const isRounding = maxNorm(breaches(program, last!.point)) < ROUNDING;
  return isRounding ? { ...last!, ending: 'blocked' } : last!;
}

/** Without a `visit`, the points are off the run's way. */
function lowerViolation(first: Linearization, share: number, visit?: Visit): Restored {
  const { program, lengths: units } = first;
  const sizeOf = (values: Float64Array): number =>
    norm(values.map((value, i) => violationOf(value, program.isEquality[i]) / units[i]));
  const enough = share * sizeOf(first.point.values);
  let [reach, longest, damping, metHole] = [1, 1, LEAST_DAMPING, false];
  let halved = { steps: 0, size: Infinity };
  for (let model = first, steps = 0; ; steps++) {
    const { point } = model;
    const now = sizeOf(point.values);
    if (now <= enough || isFeasible(program, point)) return { point, ending: 'reduced' };
    if (now <= halved.size / 2) halved = { steps, size: now };
    if (steps > halved.steps + SLOW_STEPS) {
      const found = bySolver(model, units, now);
      if (found.point !== point) visit?.(found.point);
      return found;
    }
    let d = dampedStep(model, units, damping);
    const isHeldBack = damping > LEAST_DAMPING || maxNorm(d) > reach;
    while (maxNorm(d) > reach)
      d = dampedStep(model, units, (damping *= Math.max(3, Math.min(1e3, maxNorm(d) / reach))));
    const change = times(model.A, d).map((each, i) => each * model.lengths[i]);
    const promised = now - sizeOf(add(change, 1, point.values));
    if (Number.isNaN(promised)) return { point, ending: 'blocked' };
    // A long step that gains little may be the first of many, towards a point that is very far.
    const isLong = isHeldBack && maxNorm(d) > 0.1;
    if (isLong && promised === 0 && reach === longest) {
      longest = reach *= 1e10;
      damping = LEAST_DAMPING;
      continue;
    }
    if (!(promised > (isLong ? 0 : NO_GAIN * now))) return { point, ending: metHole ? 'blocked' : 'least' };

    const trial = program.evaluate(model.moved(d), !visit);
    const gained = isDefined(trial) ? (now - sizeOf(trial.values)) / promised : NaN;
    const sloped = gained > 1e-4 ? program.differentiate(trial) : undefined;
    if (!sloped) metHole = !(gained <= 1e-4);
    if (!sloped || gained < 0.25) reach = maxNorm(d) / 4;
    else if (gained > 0.75) {
      [reach, damping] = [Math.max(reach, 3 * maxNorm(d)), Math.max(LEAST_DAMPING, damping / 100)];
    }
    if (!sloped) continue;
    model = new Linearization(program, sloped);
    visit?.(sloped);
  }
}

/** Minimises Σ (violationᵢ / unitᵢ)² as any other f within bounds. `size` is the root of that at the start. */
function bySolver(model: Linearization, units: Float64Array, size: number): Restored {
  const { program, point, scale } = model;
  const residuals = ({ values }: Point): Float64Array =>
    values.map((value, i) => (program.isEquality[i] || value > 0 ? value / units[i] / size : 0));
  let [lowest, last]: [SlopedPoint, Point] = [point, point];
  const problem: Problem = {
    bounds: { lower: model.stepTo(program.bounds.lower), upper: model.stepTo(program.bounds.upper) },
    value(d) {
      last = program.evaluate(model.moved(d), true);
      return isDefined(last) ? norm(residuals(last)) ** 2 / 2 : NaN;
    },
    gradient(_, g) {
      const sloped = program.differentiate(last);
      if (!sloped) return void g.fill(NaN);
      if (norm(residuals(sloped)) < norm(residuals(lowest))) lowest = sloped;
      const { A, lengths } = new Linearization(program, sloped, scale);
      addRows(
        g.fill(0),
        A,
        residuals(sloped).map((each, i) => (each * lengths[i]) / units[i] / size),
      );
    },
  };
  const maxEvaluations = SOLVE_EVALUATIONS.least + SOLVE_EVALUATIONS.perVariable * model.g.length;
  const { status, gradientNorm } = minimizeProblem(problem, model.stepTo(point.x), {
    maxEvaluations,
    stop: 'paper',
  });
  const { exhausted } = program.budget;
  if (exhausted) throw exhausted;
  // The least violation is often taken on a whole line, so the gradient alone judges. Retries look beyond a saddle.
  if (isFeasible(program, lowest)) return { point: lowest, ending: 'reduced' };
  const isLeast = status === 'converged' || (status === 'stalled' && gradientNorm < 1e-4);
  return { point: lowest, ending: isLeast ? 'least' : 'blocked' };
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
