import { brief } from '../../base/format';
import type { Vectors } from '../../linalg/vectors';
import type { ProblemWalk } from '../problem-walk';
import type { IterationRecord, Status } from '../types';
import type { Wording } from '../wording';
import { RESTART, type Standing, type StoppingRule, type Verdict } from './stopping-rule';

/** f that has fallen this many times its first size, or x that has grown so, is taken to have no bound. */
const RUNAWAY = { f: 1e100, x: 1e50 };

/** What both rules for an objective do: notice an unbounded f, and end only on a gradient that was checked. */
export abstract class ObjectiveRule implements StoppingRule {
  readonly warnings = new Set<string>();
  /** ‖g₀‖∞ */
  protected firstGradient = NaN;
  accuracy?: number[];
  protected readonly vectors: Vectors;
  private firstSize = NaN;

  constructor(
    protected readonly walk: ProblemWalk,
    protected readonly tolerance: number,
    protected readonly words: Wording,
  ) {
    this.vectors = walk.vectors;
  }

  /** The rule's bound on ‖g‖∞. */
  protected abstract get threshold(): number;
  protected abstract test(standing: Standing): Verdict | undefined;
  abstract stuck(standing: Standing, retried: boolean): Verdict;

  judge(standing: Standing): Verdict | undefined {
    const { walk, vectors } = this;
    const { iteration, gradientNorm } = standing.record;
    if (iteration === 0) {
      this.firstGradient = gradientNorm;
      this.firstSize = Math.max(1, vectors.maxNorm(walk.x));
    }
    // A runaway x takes long steps, so most iterations need not look at x.
    const mayRunAway = standing.record.step > 100 || iteration % 8 === 0;
    if (walk.f < -Math.min(RUNAWAY.f * Math.max(1, Math.abs(walk.f0), this.firstGradient), 1e305))
      return this.unbounded();
    const size = mayRunAway ? vectors.maxNorm(walk.x) : 0;
    if (size > RUNAWAY.x * this.firstSize) {
      // −log x keeps falling at a steady rate per doubling of x; 1/x does not.
      return gradientNorm * size > 1e-6 * (walk.f0 - walk.f)
        ? this.unbounded()
        : this.levelsOff(`as ‖x‖∞ grows past ${brief(size)}`, standing);
    }
    return this.test(standing);
  }

  progress({ gradientNorm }: Readonly<IterationRecord>): string {
    return `a gradient norm of ${brief(gradientNorm)} against a threshold of ${brief(this.threshold)}`;
  }

  protected end(status: Status, message: string): Verdict {
    return this.walk.audit() ? RESTART : { kind: 'end', status, message };
  }

  protected levelsOff(where: string, { record }: Standing): Verdict {
    return this.end(
      'stalled',
      `f levels off ${where}, with a gradient norm of ${brief(record.gradientNorm)}. This is a plateau, or the minimum is at ` +
        'infinity. Try another x0, or add a penalty on large values.',
    );
  }

  protected unbounded(): Verdict {
    const { f, f0, x } = this.walk;
    return {
      kind: 'end',
      status: 'unbounded',
      message:
        `f appears to have no lower bound: it fell from ${brief(f0)} to ${brief(f)} and was still falling at ` +
        `‖x‖∞ = ${brief(this.vectors.maxNorm(x))}. Check the signs in f, or start nearer the minimum that you want.`,
    };
  }

  protected warnStationaryStart(finding: string): void {
    this.warnings.add(`The start is a stationary point${finding}. Try another x0.`);
  }
}
