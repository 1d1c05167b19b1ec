// How a run ended, in the user's terms.
import { brief, counted, joined } from '../../base/format';
import { NO_LIMIT, type ConstraintResult } from '../../solver/constraints';
import type { RunSummary } from '../../solver/types';
import type { Wording } from '../../solver/wording';
import { maxNorm } from './arrays';
import { breaches, magnitudes, violations } from './feasibility';
import type { Point, Program, SlopedPoint } from './program';
import type { Forces } from './review/forces';
import { sharedForces } from './review/shared-forces';
import type { Ending } from './sqp';

export type Verdict = Pick<RunSummary, 'status' | 'message' | 'location' | 'remedy'> & {
  warnings?: string[];
};

/** Away from a minimum, a constraint counts as active within this share of its magnitude, for each unit of the tolerance. */
const ACTIVE = 0.1;

/** `forces` are those at a minimum. `sign` is −1 where the user's f is maximised. */
export function describeConstraints(
  program: Program,
  point: Point | SlopedPoint,
  sign: number,
  forces?: Forces,
): ConstraintResult[] {
  const { names, relations } = program.constraints;
  const { left, right } = point.sides;
  const violated = violations(program, point);
  const sizes = 'jacobian' in point ? magnitudes(program, point) : left.map(Math.abs);
  const isShared = forces && sharedForces(forces);
  return names.map((name, i) => {
    // Easing the right side by t changes the row's value by −sign × t, and f by λ times that.
    const sensitivity =
      forces && (-sign * program.signs[i] * forces.multipliers[i]) / forces.model.lengths[i];
    return {
      name,
      left: left[i],
      relation: relations[i],
      right: Math.abs(right[i]) === NO_LIMIT ? right[i] * Infinity : right[i],
      violation: violated[i],
      active: forces
        ? forces.isActive[i] === 1
        : Math.abs(point.values[i]) <= ACTIVE * program.tolerance * sizes[i],
      sensitivity: sensitivity === undefined || isShared?.[i] ? null : sensitivity + 0,
    };
  });
}

export function verdictOf(
  ending: Ending,
  program: Program,
  point: SlopedPoint,
  start: Point,
  words: Wording,
): Verdict {
  const moving = (direction: Float64Array): string =>
    words.list([...program.free].filter((_, place) => Math.abs(direction[place]) > 0.1 * maxNorm(direction)));
  const stalled = (message: string): Verdict => ({
    status: 'stalled',
    message,
    remedy: { kind: 'restarts' },
  });
  const grown = point.x.map(
    (value, j) => Math.abs(value) / Math.max(Math.abs(start.x[j]), program.sizes.typical[j]),
  );
  const runaways = words.list([...grown.keys()].filter((j) => grown[j] > Math.sqrt(maxNorm(grown))));
  switch (ending.kind) {
    case 'minimum': {
      const { forces, hessian, level } = ending;
      const active = forces.isActive.subarray(0, program.count).reduce((sum, is) => sum + is, 0);
      const binding = `${active === 0 ? 'none' : active} of ${program.count} ${active > 1 ? 'bind' : 'binds'}`;
      const trend = level.length > 0 ? `${words.worsens} or stays level` : words.worsens;
      const where = hessian.isComplete
        ? 'in every direction that they allow'
        : `in each of the ${counted(hessian.principals.length, 'direction')} tried along them`;
      const union = level.reduce(
        (all, each) => all.map((part, j) => Math.max(part, Math.abs(each[j]))),
        forces.residual.map(() => 0),
      );
      return {
        status: 'converged',
        message: `A local ${words.optimum}: the constraints hold (${binding}), and f ${trend} ${where}.`,
        warnings:
          level.length > 0
            ? [`The answer is not unique: ${moving(union)} can move with no change in f.`]
            : [],
      };
    }
    case 'feasible':
      return { status: 'converged', message: 'The constraints hold, and f is a constant.' };
    case 'infeasible':
    case 'no feasible point': {
      const { names, locate } = program.constraints;
      const [shares, amounts] = [breaches(program, point), violations(program, point)];
      const broken = [...shares.keys()].filter((i) => shares[i] > 0).sort((a, b) => shares[b] - shares[a]);
      const least = words.list(broken, (i) => `${names[i]} by ${brief(amounts[i])}`);
      if (ending.kind === 'no feasible point')
        return stalled(
          `No point was found at which the constraints hold, though there may be one. The last breaks ${least}.`,
        );
      const { lower, upper } = program.bounds;
      const pressed = [...program.free].filter(
        (j) =>
          (point.x[j] === lower[j] || point.x[j] === upper[j]) && broken.some((i) => hasPart(point, i, j)),
      );
      const limits = pressed.length > 0 ? [`the bounds of ${words.list(pressed)}`] : [];
      const parties = [
        ...(broken.length > 4 ? [words.list(broken, (i) => names[i])] : broken.map((i) => names[i])),
        ...limits,
      ];
      const conflict =
        broken.length + limits.length > 1 ? `${joined(parties)} conflict` : `${parties[0]} cannot be met`;
      return {
        status: 'infeasible',
        message: `No point was found at which the constraints hold: ${conflict}. The least violation found breaks ${least}. This is a local finding: there may be a feasible point elsewhere.`,
        location: locate?.(broken[0]),
        remedy: { kind: 'restarts' },
      };
    }
    case 'unbounded':
      return {
        status: 'unbounded',
        message:
          `f appears to have no ${words.maximize ? 'upper' : 'lower'} bound where the constraints hold: it ${words.improved} from ${words.value(start.f)} ` +
          `to ${words.value(point.f)} as ${runaways} grew. Check the signs in f and the relations, or add bounds.`,
      };
    case 'pole':
      return {
        status: 'unbounded',
        message: `f is ${words.value(-Infinity)} at a point where the constraints hold. Keep the variables from it with a bound.`,
      };
    case 'runs away':
      return stalled(
        `f levels off as ${runaways} grew without limit, so it has no ${words.optimum} that way. Add bounds.`,
      );
    case 'plateau':
      return stalled(
        `The constraints hold, but f stays level along ${moving(ending.direction)}, so no ${words.optimum} can be confirmed.`,
      );
    case 'unsettled':
      return stalled(
        `The constraints hold, but no ${words.optimum} is confirmed, and no step ${words.improves} f. ${CAUSES[ending.cause]}`,
      );
  }
}

const CASES = 'In place of abs or max, write a constraint for each of its cases.';
const CAUSES = {
  edge: 'f or a constraint has no value just beside this point.',
  corner: `f or a constraint has a corner here. ${CASES}`,
  slope: `Rounding may hide the way on, or f or a constraint may have a corner here. ${CASES}`,
};

function hasPart(
  { jacobian: { starts, indices, real } }: SlopedPoint,
  row: number,
  variable: number,
): boolean {
  return indices
    .subarray(starts[row], starts[row + 1])
    .some((j, k) => j === variable && real[starts[row] + k] !== 0);
}
