// Whether a point is a minimum. It is one only on this evidence:
//   1. The gradient is negligible beside its own change over a small move, and Newton's method has nothing to add.
//   2. f rises both ways at a visible distance, and by what its slopes account for (lines.ts).
//   3. Along each nearly singular direction the profile rises too, or is level wherever it is followed (valleys.ts).
import type { DenseHessian } from './cholesky-matrix';
import { measureHessian, measureSensitivity, weakestDirection, type MeasuredHessian } from './curvature';
import { CLEAR, FEW, NEARBY, VISIBLE, type Neighbourhood } from './neighbourhood';
import { CornerReview, isAtCorner } from './corner';
import { Relaxation } from './relaxation';
import { DEAD_ENDS, type Finding, type Obstacle } from './finding';
import { lookAlongLines } from './lines';
import type { ProgressMonitor } from './progress';
import { clearOfNoise, measureNoise } from './roughness';
import { followValleys, movedTogether } from './valleys';

/** The evaluations for one minimisation. With many variables they are a share of the run's so far. */
const EFFORT = { least: 15, curvature: 20, profile: 100, most: 300, share: 0.1 };
/** Up to this many variables, a Hessian is measured after all where conjugate gradients cannot resolve f. */
const MOST_ILL_CONDITIONED = 200;
/** A gradient component this small beside the largest effect on f is rounding. */
const NEGLIGIBLE_SLOPE = 1e-12;
/** No variable is known better than this share of its size. A held one's slope is looked at this far inside. */
const FINEST = 1e-10;
/** A small variable matters if taking it to 0 would change f by this share of its variation. */
const MATTERS = 1e-8;
/** Differences cannot place a minimum if f's rounding is this share of its variation, and x is this uncertain. */
const TOO_COARSE = { f: 1e-9, x: 3e-3 };
/** A variable has run away if it has `grown` so to where the Hessian is singular, or has `shrunk` so and still matters. */
const RUN_AWAY = { grown: 100, shrunk: 1e-60 };
/** A gain below this share of f is what any minimisation in many variables leaves over. */
const SLIGHT = 1e-9;

/** The relative distances within which a corner counts: one that a line search has landed on, and one that BFGS closes in on. */
const CORNER = { landed: 1e-9, near: 1e-6 };

export class Review {
  /** There once f has shown a corner. */
  corners?: CornerReview;
  private readonly relaxation: Relaxation;
  private hessian?: MeasuredHessian;
  private shape?: ReturnType<typeof measureSensitivity>;
  private mostMeasured = FEW;
  private jump?: Obstacle;

  constructor(
    readonly around: Neighbourhood,
    private readonly monitor: ProgressMonitor,
    private readonly tolerance: number,
  ) {
    this.relaxation = new Relaxation(around);
  }

  /** Reviews the run's point. `drift` is how x has moved of late, if it seems to be running away. */
  run(drift?: Float64Array): Finding {
    const { around } = this;
    const atCorner = (this.corners || this.monitor.searchWasLong) && this.examineCorner();
    const finding = atCorner || this.examine(drift);
    const isRough = this.corners || finding.kind === 'kink' || this.hessian?.smooth.includes(false);
    if (
      isRough &&
      !atCorner &&
      !around.run.problem.gradientIsEstimated &&
      (finding.kind === 'minimum' || finding.kind === 'kink')
    ) {
      // Corners too close together to tell apart pass for a curve.
      this.enter();
      const second = (this.corners ??= new CornerReview(around)).run(this.monitor.looksConvex);
      if (second.kind === 'better' || finding.kind === 'kink') return second;
    }
    if (finding.kind !== 'minimum' || !finding.suspects?.length) return finding;
    // A minimum is one in any few of its variables too, and for those a Hessian is cheap.
    const [curvatures, { x, f }] = [around.curvatures(), finding.point!];
    const closer = around.restrictedTo(finding.suspects, () => this.examine());
    if (closer.kind !== 'better') return DEAD_ENDS.includes(closer.kind) ? closer : finding;
    const isFar = around.relativeLength(closer.point!.x, x) > VISIBLE;
    const least = isFar ? around.noise : Math.max(clearOfNoise(around), SLIGHT * Math.abs(f));
    return f - closer.point!.f > least ? { ...closer, curvatures } : finding;
  }

  /** If a line search has landed on f's first corner, a lower point from which to go on. */
  leaveCorner(): Finding | undefined {
    if (this.corners) return undefined;
    this.enter();
    if (!isAtCorner(this.around, CORNER.landed)) return undefined;
    this.corners = new CornerReview(this.around);
    return this.corners.leave();
  }

  /** Undefined where there is none. */
  private examineCorner(): Finding | undefined {
    const lower = this.leaveCorner();
    if (lower || !this.corners) return lower;
    this.enter();
    const { around, monitor } = this;
    const isOnFloor = monitor.looksConvex && !around.walk.gradient.some(Boolean);
    const isCorner = isOnFloor || isAtCorner(around, CORNER.landed) || isAtCorner(around, CORNER.near);
    return isCorner ? this.corners.run(monitor.looksConvex) : undefined;
  }

  private enter(): void {
    const { x, f, fullGradient } = this.around.run;
    this.around.enter({ x, f, gradient: fullGradient }, this.monitor.reach);
  }

  private examine(drift?: Float64Array): Finding {
    const { around, relaxation } = this;
    const { walk, run } = around;
    this.enter();
    if (this.isLowerInside()) return { kind: 'better', point: around.trial };

    this.measure();
    if (this.shape === 'kinked' && !this.corners && isAtCorner(around, CORNER.near)) {
      this.corners = new CornerReview(around);
      return this.corners.leave() ?? this.corners.run(this.monitor.looksConvex);
    }
    const shrunk = around.free.filter((i) => around.size[i] < RUN_AWAY.shrunk * Math.abs(run.x0[i]));
    if (shrunk.length > 0 && !run.metUndefined)
      return { kind: 'levels off', variables: shrunk, from: run.x0 };
    const share = Math.max(EFFORT.share * walk.budget.evaluations, EFFORT.least);
    const effort = this.hessian ? EFFORT.most : Math.min(share, EFFORT.most);
    const isRelaxed = relaxation.run(this.hessian, () => around.noise / CLEAR, drift ? EFFORT.least : effort);
    const accuracy = this.hessian && this.accuracy(this.hessian);
    // With many variables it cannot be expected to finish, but only to find nothing more to do.
    const distance = around.relativeLength(walk.x, run.x);
    const hasGained = walk.f < run.f - around.noise;
    const isDownhill = hasGained && run.f - walk.f > NEARBY * around.decrease;
    const hasMoved = isDownhill || distance > (this.hessian ? NEARBY : 10 * this.tolerance);
    const isSettled = isRelaxed || (!this.hessian && !hasMoved);
    const better: Finding = { kind: 'better', point: around.point, curvatures: around.curvatures() };
    if (hasGained && hasMoved && (isRelaxed || (!this.hessian && !drift))) return better;
    if (this.hessian && distance > VISIBLE) {
      around.enter(around.point, this.monitor.reach);
      this.measure();
    }

    const { hessian } = this;
    const isMinimum = isSettled && !(hasGained && hasMoved) && this.isStationary();
    const { lower, inert, degenerate, obstacle } = lookAlongLines(around, hessian);
    if (obstacle && obstacle.kind !== 'jump') return obstacle;
    this.jump = obstacle;
    // A variable with little effect may be running away, which its profile shows better.
    if (lower && inert.length === 0 && !drift) return { kind: 'better', point: lower };

    const weakest = hessian ? undefined : weakestDirection(around, Math.max(effort, EFFORT.curvature));
    if (weakest?.isUnresolved && around.free.length <= MOST_ILL_CONDITIONED) {
      this.mostMeasured = MOST_ILL_CONDITIONED;
      return this.examine(drift);
    }
    const factor = hessian && relaxation.factor(hessian);
    const unresolved = factor?.pivots.filter((pivot) => !pivot.isResolved).length ?? 0;
    const isSimple = this.shape === 'quadratic' || unresolved <= 1;
    const finding = followValleys(
      { around, relaxation, hessian, isSimple, held: [], evaluations: Math.max(effort, EFFORT.profile) },
      {
        factor,
        inert,
        degenerate,
        drift,
        isMoving: !isMinimum && (hasMoved || !!drift),
        weakest,
      },
    );
    const { point } = better;
    if (finding.kind === 'better') return finding;
    if (lower && finding.kind !== 'levels off') return { kind: 'better', point: lower };
    if (this.isTooCoarse(unresolved === 0 && finding.kind === 'minimum' ? accuracy : undefined))
      return { kind: 'offset', point };
    if (finding.kind === 'minimum' && isMinimum) return { ...finding, accuracy, point };
    if (finding.kind !== 'minimum' && (isMinimum || finding.kind !== 'unconfirmed'))
      return { point, ...finding };
    return hasGained || (hasMoved && walk.f <= run.f) ? better : { point, ...this.obstacle() };
  }

  /** Why no step helps at the last point, which is not stationary. */
  obstacle(): Obstacle {
    const { around } = this;
    const height = Math.max(measureNoise(around, NEARBY ** 3), around.run.measuredNoise);
    if (height > 2 * Math.max(around.run.measuredNoise, around.walk.rounding))
      return { kind: 'noise', height };
    if (around.nearEdge) return { kind: 'edge' };
    if (around.isNoisy) return { kind: 'noise', height };
    return this.jump ?? { kind: 'kink' };
  }

  /** The runaway that has brought the last point to where no valley can be followed any more, if that is so. */
  pastRunaway(): Obstacle | undefined {
    const { around, hessian } = this;
    const { reach } = this.monitor;
    const { walk, run, size } = around;
    const hasGrown = walk.x.some(
      (value, i) => Math.abs(value) > RUN_AWAY.grown * Math.max(Math.abs(run.x0[i]), reach[i]),
    );
    const isSingular = (): boolean =>
      !!hessian && this.relaxation.factor(hessian).pivots.some((pivot) => !pivot.isResolved);
    if (!hasGrown || (this.corners ? this.monitor.looksConvex : !isSingular())) return undefined;
    return { kind: 'levels off', variables: movedTogether(run.x0, walk.x, size), from: run.x0 };
  }

  private measure(mayRepeat = true): void {
    const { around } = this;
    const { walk, free, size, sensitivity } = around;
    this.shape = measureSensitivity(around);
    const vary = (): number =>
      (around.variation = free.reduce((most, i) => Math.max(most, size[i] * sensitivity[i]), 0));
    vary();
    const hessian = (this.hessian = free.length <= this.mostMeasured ? measureHessian(around, free) : undefined);
    const curvatures = free.map((i, a) => Math.abs(hessian?.rows[a][a] ?? sensitivity[i] / size[i]));
    // The longer moves may have leapt out of a narrow well.
    for (const [a, i] of free.entries())
      if (hessian?.smooth[a]) sensitivity[i] = Math.max(sensitivity[i], curvatures[a] * size[i]);
    vary();

    // A variable that has shrunk, but still matters, is not near 0 but in smaller units.
    const least = Math.max(CLEAR ** 2 * around.noise, MATTERS * Math.min(around.variation, around.decrease));
    const small = free.filter(
      (i, a) => Math.abs(walk.x[i]) < size[i] && curvatures[a] * walk.x[i] ** 2 > least,
    );
    const isMuchSmaller = small.some((i) => Math.abs(walk.x[i]) < NEARBY * size[i]);
    for (const i of small) around.takeOwnSize(i);
    if (isMuchSmaller && mayRepeat) this.measure(false);
  }

  /** Unlike a comparison with the first gradient, this holds wherever the run began, and fails at a kink. */
  private isStationary(): boolean {
    const { walk, size, sensitivity, variation, noise, isNoisy } = this.around;
    // At a kink the ratio is about NEARBY / 2, so no tolerance may come near that.
    // Along a crease it is far less, so there only a gradient of 0 will do.
    const strict = this.shape === 'kinked' ? FINEST : Math.min(this.tolerance, NEARBY / 100);
    const loose = NEARBY / 10;
    return walk.gradient.every((slope, i) => {
      const [change, ratio] = [Math.abs(slope) * size[i], Math.abs(slope) / sensitivity[i]];
      const isLostInNoise = (ratio <= loose || isNoisy) && ratio * change <= noise;
      return change <= NEGLIGIBLE_SLOPE * variation || ratio <= strict || isLostInNoise;
    });
  }

  /** Newton's step or, for a gradient that sees no more than f does, the distance over which f hides in its noise. */
  private accuracy(hessian: DenseHessian): number[] {
    const { walk, size, run } = this.around;
    const accuracy = Array.from(this.relaxation.direction, (step, i) =>
      Math.max(Math.abs(step), FINEST * size[i]),
    );
    const blur =
      run.measuredNoise || (run.problem.gradientIsEstimated ? Number.EPSILON * Math.abs(walk.f) : 0);
    for (const { variable: i, curvature, isResolved } of blur ? this.relaxation.factor(hessian).pivots : [])
      if (isResolved) accuracy[i] = Math.max(accuracy[i], Math.sqrt(blur / curvature));
    return accuracy;
  }

  private isTooCoarse(accuracy?: number[]): boolean {
    const { around } = this;
    const { walk, run, variation, decrease } = around;
    const isCoarse =
      variation > 0 && Number.EPSILON * Math.abs(walk.f) > TOO_COARSE.f * Math.max(variation, decrease);
    if (!run.problem.gradientIsEstimated || !isCoarse) return false;
    return !(accuracy && around.relativeLength(Float64Array.from(accuracy)) < TOO_COARSE.x);
  }

  /** A branch such as `x > 0 ? x log x : 0` has a slope on the bound that f has nowhere near it. */
  private isLowerInside(): boolean {
    const { around } = this;
    const { walk } = around;
    const inward = around.inward();
    if (!inward.some(Boolean) || !around.sample(inward, FINEST)) return false;
    const pulled = inward.map((move, i) =>
      walk.trialGradient[i] / walk.fullGradient[i] < -NEARBY ? move : 0,
    );
    return pulled.some(Boolean) && around.sample(pulled, FINEST) && walk.trialF < walk.f;
  }
}
