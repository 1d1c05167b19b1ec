import { brief } from '../base/format';
import { ObjectiveRule } from './objective-rule';
import { RESTART, type LoopState, type Verdict } from '../solver/stopping/stopping-rule';

/** ‖g‖∞ ≤ tolerance × max(1, ‖g₀‖∞), and nothing more. It can accept a point far from a minimum. */
export class PaperRule extends ObjectiveRule {
  progress({ gradientNorm }: LoopState['record']): string {
    return `a steepest slope of ${brief(gradientNorm)}, where the paper's rule allows ${brief(this.threshold)}`;
  }

  private get threshold(): number {
    return this.tolerance * Math.max(1, this.firstGradient);
  }

  protected test({ record }: LoopState): Verdict | undefined {
    if (!(record.gradientNorm <= this.threshold)) return undefined;
    if (record.iteration === 0 && !this.isHeld)
      this.warnings.add(
        `The start is a stationary point by the paper's rule, and may be no ${this.words.optimum}. Try another x0.`,
      );
    return this.end(
      'converged',
      `Level enough for the paper's rule, which allows slopes up to ${brief(this.threshold)}. It does not check for a ${this.words.optimum}.`,
    );
  }

  stuck({ record }: LoopState, retried: boolean): Verdict {
    if (this.walk.metMinusInfinity) return this.unbounded();
    if (!retried) return RESTART;
    return this.end(
      'stalled',
      `No step ${this.words.improves} f, with ${this.progress(record)}. f may not be smooth here, or rounding may hide its ` +
        'change. The tuned recipe and stopping rule can tell which.',
    );
  }
}
