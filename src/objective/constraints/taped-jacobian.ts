import { RowRecording } from '../../autodiff/row-recording';
import { TapeFull } from '../../autodiff/tape';
import { failureOf, mismatchOf } from '../../loader/module/obstacles';
import { NO_LIMIT, type Constraints, type Sides } from '../../solver/constraints';
import type { Tracer } from '../user-code';

/** As for f, the plain function is the judge: a tape is believed at a point only if it gives the same sides there. */
export function tapedJacobian(
  tracer: Tracer,
  call: (handles: number[]) => Float64Array,
): NonNullable<Constraints['jacobian']> {
  const recording = new RowRecording(tracer.tape);
  const evidence = { ...tracer, tape: recording.tape };
  const ofConstraints = (reason: string): string => reason.replace(/^f /, 'constraints ');
  return (x, sides) => {
    try {
      const isFollowed = agree(recording.replay(x), sides) || agree(recording.record(x, call), sides);
      return isFollowed ? recording.jacobian() : ofConstraints(mismatchOf(evidence));
    } catch (thrown) {
      if (thrown instanceof TapeFull) return 'they take more operations than a tape can hold';
      return ofConstraints(failureOf(thrown, evidence));
    }
  };
}

/** Math.hypot and the engine's powers may differ in their last digits, which a side that cancels magnifies. */
function agree(traced: Float64Array | undefined, { left, right }: Sides): boolean {
  if (!traced) return false;
  let largest = 0;
  for (const side of traced) if (Math.abs(side) < NO_LIMIT) largest = Math.max(largest, Math.abs(side));
  const isNear = (a: number, b: number): boolean =>
    a === b || Math.abs(a - b) <= 1e-12 * Math.abs(b) + 1e-14 * largest;
  return left.every((value, i) => isNear(traced[2 * i], value) && isNear(traced[2 * i + 1], right[i]));
}
