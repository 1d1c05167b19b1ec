// How a run ended, in the user's terms.
import { brief, counted, joined } from '../../base/format';
import { Random } from '../../base/random';
import type { ConstraintResult } from '../../solver/constraints';
import type { RunSummary } from '../../solver/types';
import type { Wording } from '../../solver/wording';
import { addRows, maxNorm, times } from './arrays';
import { breaches, magnitudes, violations } from './feasibility';
import type { Point, Program, SlopedPoint } from './program';
import type { Forces } from './review/forces';
import type { Ending } from './sqp';

export type Verdict = Pick<RunSummary, 'status' | 'message' | 'location' | 'remedy'> & {
  warnings?: string[];
};

/** Away from a minimum, a constraint counts as active within this share of its magnitude. */
const ACTIVE = 1e-7;
/** A row takes part in a dependence if this much of a random vector's entry lies outside the range of A. */
const DEPENDENT = 1e-6;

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
  const isShared = forces && sharesItsForce(forces);
  return names.map((name, i) => {
    // Easing the right side by t changes the row's value by −sign × t, and f by λ times that.
    const sensitivity =
      forces && (-sign * program.signs[i] * forces.multipliers[i]) / forces.model.lengths[i];
    return {
      name,
      left: left[i],
      relation: relations[i],
      right: right[i],
      violation: violated[i],
      active: forces ? forces.isActive[i] === 1 : Math.abs(point.values[i]) <= ACTIVE * sizes[i],
      sensitivity: sensitivity === undefined || isShared?.[i] ? null : sensitivity + 0,
    };
  });
}

/** The active rows that depend on others, so that a force can pass between them. */
function sharesItsForce(forces: Forces): boolean[] {
  const { isActive, model, multipliers } = forces;
  const random = new Random(0);
  const face = forces.face(isActive);
  let unmet = Float64Array.from(isActive, (is) => is * random.normal());
  // Each pass removes more of what rows that are only nearly dependent leave.
  for (let pass = 0; pass < 4; pass++) {
    const met = times(model.A, face.shortest(unmet));
    unmet = unmet.map((wanted, i) => isActive[i] * (wanted - met[i]));
  }
  const shift = unmet.map((each) => (Math.abs(each) > DEPENDENT ? each : 0));
  // Where no force is needed at all and the rows all push one way, none can have any.
  const isIdle = (i: number): boolean => !model.isEquality[i] && multipliers[i] === 0;
  const mayAllBe0 = shift.every((each, i) => each === 0 || isIdle(i)) && !canCancel(forces, shift);
  return Array.from(shift, (each) => each !== 0 && !mayAllBe0);
}

/** Whether positive forces on the rows with a `shift` can cancel: that is so unless one step leaves all of them. */
function canCancel({ model }: Forces, shift: Float64Array): boolean {
  if (maxNorm(shift) === 0) return false;
  const away = addRows(
    model.g.map(() => 0),
    model.A,
    shift.map((each) => Number(each !== 0)),
  );
  return times(model.A, away).some((change, i) => shift[i] !== 0 && change <= DEPENDENT);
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
    (value, j) => Math.abs(value) / Math.max(Math.abs(start.x[j]), program.typical[j]),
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
        message: `No point was found at which the constraints hold: ${conflict}. The least violation found breaks ${least}. This is a local finding: another start may find a feasible point.`,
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
    case 'runs away':
      return stalled(
        `f levels off as ${runaways} grew without limit, so it has no ${words.optimum} that way. Add bounds.`,
      );
    case 'plateau':
      return stalled(
        `The constraints hold, but f is level however far ${moving(ending.direction)} may move, so no ${words.optimum} can be confirmed.`,
      );
    case 'unsettled':
      return stalled(
        `The constraints hold, but no ${words.optimum} is confirmed, and no step ${words.improves} f. ${CAUSES[ending.cause]}`,
      );
  }
}

const CAUSES = {
  edge: 'f or a constraint has no value just beside this point.',
  corner:
    'f or a constraint has a corner here. In place of abs or max, write a constraint for each of its cases.',
  slope:
    'The slope of f is not balanced by those of the constraints: one may have a corner or a cusp here, or rounding may hide the way on.',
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
