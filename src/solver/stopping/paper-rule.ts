import { brief } from '../../base/format';
import { ObjectiveRule } from './objective-rule';
import { RESTART, type Standing, type Verdict } from './stopping-rule';

/** ‖g‖∞ ≤ tolerance × max(1, ‖g₀‖∞), and nothing more. It can accept a point far from a minimum. */
export class PaperRule extends ObjectiveRule {
  protected get threshold(): number {
    return this.tolerance * Math.max(1, this.firstGradient);
  }

  protected test({ record }: Standing): Verdict | undefined {
    if (!(record.gradientNorm <= this.threshold)) return undefined;
    if (record.iteration === 0 && !this.isHeld)
      this.warnings.add(
        `The start is a stationary point by the paper's rule, and may be no ${this.words.optimum}. Try another x0.`,
      );
    return this.end(
      'converged',
      `The gradient norm ${brief(record.gradientNorm)} is within the paper's threshold of ${brief(this.threshold)}.`,
    );
  }

  stuck({ record }: Standing, retried: boolean): Verdict {
    if (this.walk.metMinusInfinity) return this.unbounded();
    if (!retried) return RESTART;
    return this.end(
      'stalled',
      `No step ${this.words.improves} f, with ${this.progress(record)}. f may not be smooth here, or rounding may hide its ` +
        'change. The tuned recipe and stopping rule can tell which.',
    );
  }
}
