// The first point of a run, and what it tells of the variables' sizes.
import { EvaluationError } from '../../base/errors';
import { explainUndefinedStart } from '../../solve/start';
import type { Problem } from '../../solver/types';
import { isDefined, type Point, type Program, type SlopedPoint } from './program';

/** How far a start is moved, in variables' sizes, from where a value or a slope is infinite, as on a bound. */
const NUDGES = [1e-6, 1e-3];

/** Throws an EvaluationError that names what has no value or no slope. `given` is the problem with the user's own f. */
export function usableStart(program: Program, first: Point, given: Problem, sign: number): SlopedPoint {
  let start = program.differentiate(first);
  const { lower, upper } = program.bounds;
  const isOnBound = (value: number, j: number): boolean => value === lower[j] || value === upper[j];
  for (const nudge of NUDGES) {
    if (start || !(isDefined(first) || first.x.some(isOnBound))) break;
    const x = first.x.map((value, j) => {
      if (!isDefined(first) && !isOnBound(value, j)) return value;
      const length = Math.min(
        nudge * program.sizes.typical[j] * (1 + ((j * Math.SQRT2) % 1)),
        (upper[j] - lower[j]) / 2,
      );
      return value + length <= upper[j] ? value + length : value - length;
    });
    start = program.differentiate(program.evaluate(x, true));
  }
  if (!start) throw faultAt(program, first, given, sign);
  start = program.audit(start) ?? start;
  program.sizes.learn(first.x, start);
  return start;
}

function faultAt(program: Program, first: Point, given: Problem, sign: number): EvaluationError {
  const { constraints } = program;
  const faultOf = (index: number, fault: string): EvaluationError =>
    new EvaluationError(`The constraint ${constraints.names[index]} ${fault}`, {
      location: constraints.locate?.(index),
    });
  const index = first.values.findIndex((value) => !Number.isFinite(value));
  if (index >= 0) {
    const side = Number.isFinite(first.sides.left[index]) ? 'right' : 'left';
    return faultOf(
      index,
      `has ${first.sides[side][index]} on its ${side} side at the start. Choose an x0 where both sides are finite.`,
    );
  }
  if (!Number.isFinite(first.f))
    return new EvaluationError(explainUndefinedStart(given, first.x, sign * first.f));
  const { starts, real } = program.withSlopes(first).jacobian;
  const entry = real.findIndex((slope) => !Number.isFinite(slope));
  const advice = 'has no finite slope at the start, or beside it. Choose another x0.';
  return entry < 0
    ? new EvaluationError(`f ${advice}`)
    : faultOf(starts.findIndex((start) => start > entry) - 1, advice);
}
