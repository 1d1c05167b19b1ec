// The line search: backtracking on f + Σ wᵢ × violationᵢ, with a weight for each row (Powell, 1978).
import { combined, dot, maxNorm, times } from './arrays';
import type { Linearization } from './linearization';
import { isDefined, type Point, type SlopedPoint } from './program';
import { violationOf, type Metric, type Step } from './quadratic/quadratic';

/** The share of the foreseen decrease that a step must gain. */
const SUFFICIENT = 1e-4;
const MOST_TRIALS = 20;
/** A weight this much over its multiplier makes the minimum one of the merit function too. */
const MARGIN = 1.05;

export interface Advance {
  point: SlopedPoint;
  /** The share of the step that was taken. */
  length: number;
  /** W⁻¹s, for the step s to the point. */
  expected: Float64Array;
  /** The merit fell by more than its rounding. */
  isClear: boolean;
}

export class MeritSearch {
  /** No trial moves a variable by more than this many times its size. */
  reach = 2;
  /** In the user's units. */
  private weights?: Float64Array;

  /** Forgets the weights. */
  reset(): void {
    this.weights = undefined;
  }

  search(model: Linearization, step: Step, metric: Metric): Advance | undefined {
    const { program, point, lengths, isEquality } = model;
    const weights = (this.weights = step.multipliers.map((multiplier, i) => {
      const least = (MARGIN * Math.abs(multiplier)) / lengths[i];
      return Math.max(least, ((this.weights?.[i] ?? least) + least) / 2);
    }));
    const penalty = ({ values }: Point): number =>
      dot(
        weights,
        values.map((value, i) => violationOf(value, isEquality[i])),
      );
    const before = penalty(point);
    const slope = Math.min(0, dot(model.g, step.d) - before);
    const rounding =
      4 *
      (Number.EPSILON * Math.abs(point.f) +
        dot(
          weights,
          model.noise.map((each, i) => each * lengths[i]),
        ));
    const full = model.relativeLength(step.d);
    const longest = Math.min(1, this.reach / full);
    const distance = model.distance();

    // The trials lie on the arc α d + α² (d′ − d), where d′ allows for the constraints' curvature.
    let bent = step;
    const along = (length: number, of: (step: Step) => Float64Array): Float64Array =>
      combined(length - length ** 2, of(step), length ** 2, of(bent));
    for (let trials = 0, length = longest; trials < MOST_TRIALS && length * full > Number.EPSILON; trials++) {
      const move = along(length, ({ d }) => d);
      const trial = program.evaluate(model.moved(move));
      const rise = isDefined(trial) ? trial.f - point.f + (penalty(trial) - before) : NaN;
      // A row with no weight is not in the merit, and f may fall without bound away from the constraints.
      const staysNear = model.distance(trial) <= distance + Math.sqrt(dot(move, move));
      const isLower = rise <= SUFFICIENT * length * slope + rounding;
      const sloped = isLower && staysNear && program.differentiate(trial);
      if (sloped) {
        if (longest < 1 && length === longest) this.reach *= 2;
        else if (trials > 0) this.reach = Math.max(1, this.reach / 4);
        const expected = along(length, ({ multipliers }) =>
          model.lagrangianGradient(multipliers).map((entry) => -entry),
        );
        return { point: sloped, length, expected, isClear: rise < -rounding };
      }
      const isCurved =
        trials === 0 &&
        length === 1 &&
        model.lagrangianRise(trial, step.multipliers) < before &&
        penalty(trial) > before;
      const corrected = isCurved && correct(model, step, trial, metric);
      if (corrected) bent = corrected;
      else if (Number.isNaN(rise) || isLower) length /= 2;
      else length *= Math.min(0.5, Math.max(0.1, (0.5 * length * slope) / (length * slope - rise)));
    }
    return undefined;
  }
}

/** The second-order correction: the step for the rows' values as the trial found them. Undefined if it is no small change. */
function correct(model: Linearization, step: Step, trial: Point, metric: Metric): Step | undefined {
  const c = times(model.A, step.d).map((change, i) => trial.values[i] / model.lengths[i] - change);
  const corrected = model.program.solveQuadratic({ ...model, c }, metric, step.multipliers);
  return corrected && maxNorm(combined(1, corrected.d, -1, step.d)) < maxNorm(step.d) ? corrected : undefined;
}
