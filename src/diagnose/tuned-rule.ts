import { brief } from '../base/format';
import { Random } from '../base/random';
import { NEARBY, Neighbourhood, type Point } from './neighbourhood';
import type { ProblemWalk } from '../solver/problem-walk';
import type { Wording } from '../solver/wording';
import type { Confirmation, Finding } from './finding';
import { ObjectiveRule } from './objective-rule';
import { ProgressMonitor, type Progress } from './progress';
import { Review } from './review';
import { RESTART, type LoopState, type Verdict } from '../solver/stopping/stopping-rule';

/** A run has stalled after this many reviews in a row that neither moved x nor halved f. One that gains nothing counts twice. */
const MOST_FRUITLESS = 4;
/** Once past following, a runaway's moves are fruitless too if they gain less than this share of f. */
const SLIGHT_GAIN = 1e-2;

/** Small steps and a small gradient only suggest a minimum. They prompt a review, which decides how the run ends. */
export class TunedRule extends ObjectiveRule {
  private readonly monitor: ProgressMonitor;
  private lazyReview?: Review;
  private lastPoint?: Point;
  private fruitless = 0;
  private isStepped = false;
  /** How the run ends, once it has moved to the point that the review ended on. */
  private ending?: () => Verdict;

  constructor(
    walk: ProblemWalk,
    tolerance: number,
    words: Wording,
    private readonly seed: number,
  ) {
    super(walk, tolerance, words);
    this.monitor = new ProgressMonitor(walk, tolerance);
  }

  /** It takes several vectors, which a run that is cut short never needs. */
  private get review(): Review {
    const { walk, seed, monitor, tolerance } = this;
    return (this.lazyReview ??= new Review(new Neighbourhood(walk, new Random(seed)), monitor, tolerance));
  }

  progress({ gradientNorm }: LoopState['record']): string {
    return `a steepest slope of ${brief(gradientNorm)}, and no ${this.words.optimum} confirmed yet`;
  }

  protected test(state: LoopState): Verdict | undefined {
    const { ending } = this;
    this.ending = undefined;
    if (ending) return ending();
    const { gradientNorm } = state.record;
    const progress = this.monitor.observe(state, gradientNorm <= this.tolerance * this.firstGradient);
    if (gradientNorm === 0) return this.stuck(state);
    if (progress === 'blocked') return this.stall({ kind: 'edge' });
    if (progress !== 'moving') return this.decide(state, progress);
    const lower = this.monitor.searchWasLong && this.review.leaveCorner();
    return lower && lower.kind === 'better' ? this.moveTo(lower.point!, lower.curvatures) : undefined;
  }

  stuck(state: LoopState): Verdict {
    this.monitor.noteSearch();
    return this.walk.metMinusInfinity ? this.unbounded() : (this.decide(state, 'stagnant') ?? RESTART);
  }

  private decide(state: LoopState, progress: Progress): Verdict | undefined {
    const { walk, monitor, review } = this;
    const finding = review.run(progress === 'drifting' ? monitor.drift : undefined);
    review.around.nearEdge ||= walk.metUndefined;
    const point = finding.point ?? review.around.point;
    const { iteration, gradientNorm } = state.record;
    const verdict =
      iteration === 0 && gradientNorm === 0 && !this.isHeld
        ? this.judgeStationaryStart(finding, review)
        : undefined;
    if (verdict) return verdict;
    if (finding.kind === 'minimum') return this.endAt(point, () => this.converged(finding));
    if (
      finding.kind === 'levels off' ||
      finding.kind === 'no effect' ||
      finding.kind === 'isolated' ||
      finding.kind === 'offset'
    )
      return this.endAt(point, () => this.stall(finding));
    if ((finding.kind === 'steps' || finding.kind === 'noise') && finding.height > 2 * walk.measuredNoise) {
      // The line search allows for it from now on, and slopes are taken across the steps.
      walk.measuredNoise = finding.height;
      this.isStepped ||= finding.kind === 'steps';
      if (finding.kind === 'steps' && walk.problem.coarsen?.(finding.height)) walk.renewGradient();
      return RESTART;
    }

    const [before, runaway] = [this.lastPoint, review.pastRunaway()];
    const gain = before ? (before.f - point.f) / Math.abs(before.f) : Infinity;
    const hasMoved = !before || review.around.relativeLength(point.x, before.x) > NEARBY;
    const isCrawling = runaway || (review.corners.wereSeen && !monitor.looksConvex);
    this.fruitless =
      gain > 0.5 || (hasMoved && !(isCrawling && gain < SLIGHT_GAIN))
        ? 0
        : this.fruitless + (finding.kind === 'better' ? 1 : 2);
    this.lastPoint = point;
    if (this.fruitless < MOST_FRUITLESS && !(runaway && finding.kind === 'unconfirmed'))
      return finding.kind === 'better'
        ? this.moveTo(point, finding.curvatures)
        : progress === 'stagnant'
          ? RESTART
          : undefined;
    const obstacle = runaway ?? (finding.kind === 'better' ? review.obstacle() : finding);
    const cause =
      obstacle.kind === 'noise' && this.isStepped ? { ...obstacle, kind: 'steps' as const } : obstacle;
    return this.endAt(point, () => this.stall(cause));
  }

  private moveTo(point: Point, curvatures?: Float64Array, isLast?: boolean): Verdict {
    this.walk.offer(point);
    return { kind: 'move', curvatures, isLast, hasCorners: this.review.corners.wereSeen };
  }

  private endAt(point: Point, ending: () => Verdict): Verdict {
    const { walk } = this;
    if (point.f > walk.f + walk.noise || point.x.every((value, i) => value === walk.x[i])) return ending();
    this.ending = ending;
    return this.moveTo(point, undefined, true);
  }

  /** No method moves from a zero gradient, so say what kind of point this is. */
  private judgeStationaryStart(finding: Finding, { around }: Review): Verdict | undefined {
    const { optimum, opposite, better } = this.words;
    if (finding.kind === 'steps' || finding.kind === 'isolated') return undefined;
    const isStrict = finding.kind === 'minimum' && finding.flat.length === 0;
    if (isStrict && around.variation > 0) return undefined;
    const isLower = finding.kind === 'better' && around.variation > 0;
    this.warnings.add(
      `The start is a stationary point and ${isLower ? 'no' : 'may be no'} ${optimum}. Try another x0.`,
    );
    const cause = isLower
      ? `but f is ${better} nearby, so this is a ${opposite}, a saddle point or a flat spot`
      : 'where f is flat and shows no way on';
    return this.end('stalled', `f has no slope at the start, ${cause}. Start from another x0.`, true);
  }

  private converged({ symmetric, flat, accuracy, isCorner }: Confirmation): Verdict {
    const { words, warnings } = this;
    const except =
      symmetric.length > 0 ? ', except along a symmetry' : flat.length > 0 ? ', except where it is flat' : '';
    const where = isCorner ? ', at a corner' : '';
    const verdict = this.end(
      'converged',
      `A local ${words.optimum}${where}: f ${words.worsens} all around it${this.isHeld ? ' within the bounds' : ''}${except}.`,
    );
    if (verdict.kind !== 'end') return verdict;
    this.accuracy = accuracy;
    if (flat.length > 0)
      warnings.add(
        `f is flat along ${words.list(flat)}, so other values do as well. If that is unexpected, try another x0.`,
      );
    if (symmetric.length > 0)
      warnings.add(
        `f has a symmetry, or nearly: ${words.list(symmetric)} can change together at no measurable cost, so singly they are poorly determined.`,
      );
    return verdict;
  }
}
