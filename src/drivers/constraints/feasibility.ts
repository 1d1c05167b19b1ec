// When a point counts as feasible, and how far it is from that.
import type { Point, Program, SlopedPoint } from './program';
import { violationOf } from './quadratic/quadratic';

/** A constraint holds if it is broken by at most this share of its magnitude, for each unit of the tolerance. */
const HOLDS = 1e-2;
const ROUNDING = 1e-14;
/** What rounding may leave of a variable of its typical size, when it is taken to 0. */
const LEFT_OF_ZERO = 1e-5;

/** For each constraint, the largest of its two sides and of its terms, slope × variable. */
export function magnitudes(program: Program, { x, sides, jacobian }: SlopedPoint): Float64Array {
  const { starts, indices, real } = jacobian;
  return sides.left.map((left, i) => {
    let largest = Math.max(Math.abs(left), Math.abs(sides.right[i]));
    let typical = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      largest = Math.max(largest, Math.abs(real[k] * x[indices[k]]));
      typical = Math.max(typical, Math.abs(real[k]) * program.sizes.typical[indices[k]]);
    }
    // Towards a pole the slope grows without limit, and would excuse any violation.
    program.firstTerms[i] ||= typical;
    return Math.max(largest, LEFT_OF_ZERO * Math.min(typical, program.firstTerms[i]));
  });
}

/** Of each constraint, in its own units. */
export function violations(program: Program, { values }: Point): Float64Array {
  return values.slice(0, program.count).map((value, i) => violationOf(value, program.isEquality[i]));
}

/** Of each constraint, as a share of its magnitude. It is 0 for one that holds. */
export function breaches(program: Program, point: SlopedPoint): Float64Array {
  const sizes = magnitudes(program, point);
  const allowed = Math.max(HOLDS * program.tolerance, ROUNDING);
  return violations(program, point).map((each, i) => (each <= allowed * sizes[i] ? 0 : each / sizes[i]));
}

export function isFeasible(program: Program, point: SlopedPoint): boolean {
  return breaches(program, point).every((breach) => breach === 0);
}
