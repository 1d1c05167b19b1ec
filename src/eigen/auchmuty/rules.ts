// The two stopping rules on Auchmuty's function.
import { brief } from '../../base/format';
import {
  RESTART,
  type LoopState,
  type StoppingRule,
  type Verdict,
} from '../../solver/stopping/stopping-rule';
import type { IterationRecord } from '../../solver/types';
import { type Accuracy, againstThreshold, withinThreshold } from '../accuracy';
import type { Recurrence } from './iterate';
import type { Operator } from '../operator';

/** Fresh products in a row that may fail to halve the residual before the run counts as stalled. */
const MOST_SETBACKS = 4;

/** The residual is within the threshold by a fresh product, and the run has gone on toward the stricter goal. */
export class ResidualRule implements StoppingRule {
  /** When the threshold was first met at about the present θ. */
  private readonly met = { iteration: Infinity, theta: -Infinity };
  private bestFresh = Infinity;
  private setbacks = 0;

  constructor(
    private readonly walk: Recurrence,
    private readonly operator: Operator,
    private readonly accuracy: Accuracy,
  ) {}

  judge({ record }: LoopState): Verdict | undefined {
    const { walk, met, accuracy } = this;
    const threshold = accuracy.threshold(walk.theta);
    if (!(walk.gap <= threshold)) return undefined;
    if (walk.theta > met.theta + threshold) {
      met.iteration = record.iteration;
      met.theta = walk.theta;
    }
    // Where eigenvalues crowd within the tolerance, the goal would only sort out which of them this is.
    const patient = record.iteration < 2 * met.iteration + 20;
    return patient && walk.gap > accuracy.goal(walk.theta) ? undefined : this.confirm();
  }

  stuck(): Verdict {
    return this.confirm();
  }

  progress(): string {
    return againstThreshold(this.walk.residual, this.threshold);
  }

  private get threshold(): number {
    const { theta } = this.walk;
    return this.operator.residual(this.accuracy.threshold(theta), theta);
  }

  private confirm(): Verdict {
    const { walk } = this;
    walk.refresh();
    if (walk.gap <= this.accuracy.threshold(walk.theta)) {
      return { kind: 'end', status: 'converged', message: withinThreshold(walk.residual, this.threshold) };
    }
    this.setbacks = walk.gap < this.bestFresh / 2 ? 0 : this.setbacks + 1;
    this.bestFresh = Math.min(this.bestFresh, walk.gap);
    if (this.setbacks < MOST_SETBACKS) return RESTART;
    const message = `Rounding stops any progress, with ${this.progress()}. Try a larger tolerance, or the method krylov.`;
    return { kind: 'end', status: 'stalled', message };
  }
}

const PAPER_TOLERANCE = 1e-6;

/** The paper's ‖g‖∞ ≤ tolerance × max(1, ‖g₀‖∞), on the scaled matrix. */
export class GradientRule implements StoppingRule {
  private threshold = NaN;

  constructor(
    private readonly walk: Recurrence,
    private readonly tolerance = PAPER_TOLERANCE,
  ) {}

  judge({ record }: LoopState): Verdict | undefined {
    const { gradientNorm } = record;
    if (Number.isNaN(this.threshold)) this.threshold = this.tolerance * Math.max(1, gradientNorm);
    if (!(gradientNorm <= this.threshold)) return undefined;
    const message = `The gradient norm ${brief(gradientNorm)} is within the paper's threshold of ${brief(this.threshold)}.`;
    return { kind: 'end', status: 'converged', message };
  }

  stuck({ record }: LoopState, retried: boolean): Verdict {
    this.walk.refresh();
    if (!retried) return RESTART;
    const message = `No step lowers f, with ${this.progress(record)}. Try a larger tolerance.`;
    return { kind: 'end', status: 'stalled', message };
  }

  progress({ gradientNorm }: Readonly<IterationRecord>): string {
    if (Number.isNaN(this.threshold)) return `a residual of ${brief(this.walk.residual)}`;
    return `a gradient norm of ${brief(gradientNorm)} against a threshold of ${brief(this.threshold)}`;
  }
}

/** The same rule, which also empties the memory whenever `due` says so. */
export function withRestarts(rule: StoppingRule, due: () => boolean): StoppingRule {
  return {
    judge: (standing) => rule.judge(standing) ?? (due() ? RESTART : undefined),
    stuck: (standing, retried) => rule.stuck(standing, retried),
    progress: (record) => rule.progress(record),
  };
}
