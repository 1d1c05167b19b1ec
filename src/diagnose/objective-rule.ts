import { brief } from '../base/format';
import type { ProblemWalk } from '../solver/problem-walk';
import type { IterationRecord, Status } from '../solver/types';
import type { Wording } from '../solver/wording';
import { DEAD_ENDS, explain, type Obstacle } from './finding';
import { RESTART, type LoopState, type StoppingRule, type Verdict } from '../solver/stopping/stopping-rule';

/** f that has fallen this many times its first size, or x that has grown so, is taken to have no bound. */
const UNBOUNDED = { f: 1e100, x: 1e50 };
/** −log x keeps falling by at least this share of its whole decrease each time that x grows by a factor; 1/x does not. */
const STEADY_FALL = 1e-6;

/** What both rules for an objective do: notice an unbounded f, and end only on a gradient that was checked. */
export abstract class ObjectiveRule implements StoppingRule {
  readonly warnings = new Set<string>();
  accuracy?: number[];
  /** ‖g₀‖∞ */
  protected firstGradient = NaN;
  private firstSize = NaN;

  constructor(
    protected readonly walk: ProblemWalk,
    protected readonly tolerance: number,
    protected readonly words: Wording,
  ) {}

  abstract progress(record: Readonly<IterationRecord>): string;
  protected abstract test(state: LoopState): Verdict | undefined;
  abstract stuck(state: LoopState, retried: boolean): Verdict;

  judge(state: LoopState): Verdict | undefined {
    const { walk } = this;
    const { iteration, gradientNorm, step } = state.record;
    if (iteration === 0)
      [this.firstGradient, this.firstSize] = [gradientNorm, Math.max(1, walk.vectors.maxNorm(walk.x))];
    if (walk.f < -Math.min(UNBOUNDED.f * Math.max(1, Math.abs(walk.f0), this.firstGradient), 1e305))
      return this.unbounded();
    // An x that runs away takes long steps, so most iterations need not look at it.
    const size = step > 100 || iteration % 8 === 0 ? walk.vectors.maxNorm(walk.x) : 0;
    if (size <= UNBOUNDED.x * this.firstSize) return this.test(state);
    if (walk.f < 0 && gradientNorm * size > STEADY_FALL * (walk.f0 - walk.f)) return this.unbounded();
    const variables = [...walk.x.keys()].filter(
      (i) => Math.abs(walk.x[i]) > Math.sqrt(size * this.firstSize),
    );
    return this.stall({ kind: 'levels off', variables, from: walk.x0 });
  }

  protected end(status: Status, message: string, offersRestarts = false): Verdict {
    return this.walk.audit()
      ? RESTART
      : { kind: 'end', status, message, ...(offersRestarts && { remedy: { kind: 'restarts' } }) };
  }

  protected stall(obstacle: Obstacle): Verdict {
    const message = explain(obstacle, this.walk, this.words);
    // A runaway was seen in the values of f, and ends where neither differences nor a check can be trusted.
    if (obstacle.kind === 'levels off')
      return { kind: 'end', status: 'stalled', message, remedy: { kind: 'restarts' } };
    return this.end('stalled', message, DEAD_ENDS.includes(obstacle.kind));
  }

  protected unbounded(): Verdict {
    const { words, walk } = this;
    const otherwise = words.maximize
      ? 'turn off maximize'
      : 'set the option maximize if it is a maximum that you want';
    const message =
      `f appears to have no ${words.maximize ? 'upper' : 'lower'} bound: it ${words.improved} from ${words.value(walk.f0)} to ${words.value(walk.f)} ` +
      `and was still ${words.improving} at ‖x‖∞ = ${brief(walk.vectors.maxNorm(walk.x))}. Check the signs in f, add bounds, or ${otherwise}.`;
    return { kind: 'end', status: 'unbounded', message };
  }

  /** A start that a bound holds has a reason to be stationary. */
  protected get isHeld(): boolean {
    return this.walk.fullGradient.some((slope, i) => slope !== this.walk.gradient[i]);
  }
}
