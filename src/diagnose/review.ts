// Whether a point is a minimum. A smooth one has to pass three tests:
//   1. Newton's method has nothing to add (relaxation.ts), and the gradient has vanished (stationarity.ts).
//   2. f rises both ways at a visible distance, and by what its slopes account for (lines.ts).
//   3. Along each nearly singular direction the profile rises too, or is level wherever it is followed (valleys.ts).
// A corner has two tests of its own (corner.ts).
import { measureCurvature, measureHessian, weakestDirection, type Curvature } from './curvature';
import { accuracyOf, isLowerOffBounds, isStationary, isTooCoarse } from './stationarity';
import { CLEAR, NEARBY, VISIBLE, type Neighbourhood, type Point } from './neighbourhood';
import { CornerReview } from './corner-review';
import { Relaxation } from './relaxation';
import { DEAD_ENDS, type Confirmation, type Finding, type Obstacle } from './finding';
import { lookAlongLines } from './lines';
import type { ProgressMonitor } from './progress';
import { clearOfNoise, measureNoise } from './roughness';
import { EXTREME, followValleys, hasVanished, movedTogether } from './valleys';

/** The evaluations for one minimisation. With many variables they are a share of the run's so far. */
const EFFORT = { least: 15, curvature: 20, profile: 100, most: 300, share: 0.1 };
/** Up to this many variables, a Hessian is measured after all where conjugate gradients cannot resolve f. */
const MOST_ILL_CONDITIONED = 200;
/** A variable has run away if it has grown by this factor, to where the Hessian is singular. */
const RUNAWAY_GROWTH = 100;
/** Or if it has shrunk by this one, and still matters. */
const RUNAWAY_SHRINKAGE = 1e-60;
/** A gain below this share of f is what any minimisation in many variables leaves over. */
const SLIGHT = 1e-9;

export class Review {
  readonly corners: CornerReview;
  private readonly relaxation: Relaxation;
  private curvature?: Curvature;
  private isIllConditioned?: boolean;
  private jump?: Obstacle;
  /** Those in which a closer look last found a way down. Where it led, they may no longer stand out. */
  private pastSuspects: number[] = [];

  constructor(
    readonly around: Neighbourhood,
    private readonly monitor: ProgressMonitor,
    private readonly tolerance: number,
  ) {
    this.relaxation = new Relaxation(around);
    this.corners = new CornerReview(around, monitor);
  }

  /** Reviews the run's point. `drift` is how x has moved of late, if it seems to be running away. */
  run(drift?: Float64Array): Finding {
    const { around, corners, monitor } = this;
    this.enter();
    const atCorner = (corners.wereSeen || monitor.searchWasLong) && corners.reviewIfAny();
    if (atCorner) return atCorner;
    const finding = this.examine(drift);
    if (finding.kind === 'minimum' && finding.isCorner) return finding;
    const isRough = finding.kind === 'kink' || this.curvature?.hessian?.smooth.includes(false);
    const mayHaveCorners = corners.wereSeen || (isRough && !around.run.problem.gradientIsEstimated);
    if (mayHaveCorners && (finding.kind === 'kink' || finding.kind === 'minimum')) {
      // Corners too close together to tell apart pass for a curve.
      this.enter();
      const second = corners.review();
      if (second && (second.kind === 'better' || finding.kind === 'kink')) return second;
    }
    if (finding.kind !== 'minimum' || !finding.suspects) return finding;
    const suspects = finding.suspects.length > 0 ? finding.suspects : this.pastSuspects;
    return suspects.length > 0 ? this.examineSuspects({ ...finding, suspects }) : finding;
  }

  /** If a line search has landed on f's first corner, a lower point from which to go on. */
  leaveCorner(): Finding | undefined {
    if (this.corners.wereSeen) return undefined;
    this.enter();
    return this.corners.leaveFirst();
  }

  private examineSuspects(finding: Finding & Confirmation): Finding {
    const { around } = this;
    // A minimum is one in any few of its variables too, and for those a Hessian is cheap.
    const [curvatures, { x, f }] = [around.curvatures(), finding.point!];
    const closer = around.restrictedTo(finding.suspects!, () => this.examine());
    if (DEAD_ENDS.includes(closer.kind)) return closer;
    if (closer.kind === 'better') {
      const isFar = around.relativeLength(closer.point!.x, x) > VISIBLE;
      const least = isFar ? around.noise : Math.max(clearOfNoise(around), SLIGHT * Math.abs(f));
      if (f - closer.point!.f > least) {
        this.pastSuspects = finding.suspects!;
        return { ...closer, curvatures };
      }
    }
    return (closer.kind !== 'minimum' && this.runaway(finding.suspects!, finding.point)) || finding;
  }

  /** Far out on a runaway, rounding makes hollows. So a variable that has grown to an extreme gets no benefit of a doubt. */
  private runaway(doubtful: number[], point?: Point): Finding | undefined {
    const { around } = this;
    const variables = doubtful.filter((i) => around.size[i] > 1 && around.isOffStart(i, EXTREME));
    return variables.length > 0 ? { kind: 'levels off', variables, from: around.run.x0, point } : undefined;
  }

  private enter(): void {
    const { x, f, fullGradient } = this.around.run;
    this.around.enter({ x, f, gradient: fullGradient }, this.monitor.reach);
  }

  private examine(drift?: Float64Array): Finding {
    const { around, relaxation } = this;
    const { walk, run } = around;
    this.enter();
    if (isLowerOffBounds(around)) return { kind: 'better', point: around.trial };

    let { hessian, shape } = (this.curvature = measureCurvature(around));
    const atCorner = shape === 'kinked' && !this.corners.wereSeen && this.corners.reviewIfAny();
    if (atCorner) return atCorner;
    const shrunk = around.free.filter((i) => around.size[i] < RUNAWAY_SHRINKAGE * Math.abs(run.x0[i]));
    if (shrunk.length > 0 && !run.metUndefined)
      return { kind: 'levels off', variables: shrunk, from: run.x0 };
    const share = Math.max(EFFORT.share * walk.budget.evaluations, EFFORT.least);
    const effort = hessian ? EFFORT.most : Math.min(share, EFFORT.most);
    const isRelaxed = relaxation.run(hessian, () => around.noise / CLEAR, drift ? EFFORT.least : effort);
    const accuracy = hessian && accuracyOf(around, relaxation.direction, () => relaxation.factor(hessian!));
    // With many variables it cannot be expected to finish, but only to find nothing more to do.
    const distance = around.relativeLength(walk.x, run.x);
    const hasGained = walk.f < run.f - around.noise;
    const isDownhill = hasGained && run.f - walk.f > NEARBY * around.decrease;
    const hasMoved = isDownhill || distance > (hessian ? NEARBY : 10 * this.tolerance);
    const isSettled = isRelaxed || (!hessian && !hasMoved);
    const better: Finding = { kind: 'better', point: around.point, curvatures: around.curvatures() };
    if (hasGained && hasMoved && (isRelaxed || (!hessian && !drift))) return better;
    if (hessian && distance > VISIBLE) {
      around.enter(around.point, this.monitor.reach);
      ({ hessian, shape } = this.curvature = measureCurvature(around));
    }

    const isMinimum =
      isSettled && !(hasGained && hasMoved) && isStationary(around, this.tolerance, shape === 'kinked');
    const { lower, inert, degenerate, obstacle } = lookAlongLines(around, hessian);
    if (obstacle && obstacle.kind !== 'jump') return obstacle;
    this.jump = obstacle;
    // A variable with little effect may be running away, which its profile shows better.
    if (lower && inert.length === 0 && !drift) return { kind: 'better', point: lower };

    const weakest = hessian ? undefined : weakestDirection(around, Math.max(effort, EFFORT.curvature));
    this.isIllConditioned ||= weakest?.isUnresolved;
    if (
      weakest &&
      this.isIllConditioned &&
      !hasVanished(around) &&
      around.free.length <= MOST_ILL_CONDITIONED
    ) {
      // The steps may be small only because W is, so Newton's method gets a try.
      const before = around.point;
      relaxation.run(measureHessian(around, around.free), () => around.noise / CLEAR, EFFORT.most);
      if (
        before.f - walk.f > Math.max(around.noise, SLIGHT * Math.abs(before.f)) &&
        around.relativeLength(walk.x, before.x) > 10 * this.tolerance
      )
        return { ...better, point: around.point };
      around.point = before;
    }
    const factor = hessian && relaxation.factor(hessian);
    const unresolved = factor?.pivots.filter((pivot) => !pivot.isResolved).length ?? 0;
    const isSimple = shape === 'quadratic' || unresolved <= 1;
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
    if (isTooCoarse(around, unresolved === 0 && finding.kind === 'minimum' ? accuracy : undefined))
      return { kind: 'offset', point };
    if (finding.kind === 'minimum' && isMinimum) {
      const loose = around.free.filter((i) => accuracy && accuracy[i] > NEARBY * around.size[i]);
      return this.runaway(loose, point) ?? { ...finding, accuracy, point };
    }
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
    const { around, curvature: { hessian } = {} } = this;
    const { reach } = this.monitor;
    const { walk, run, size } = around;
    const hasGrown = walk.x.some(
      (value, i) => Math.abs(value) > RUNAWAY_GROWTH * Math.max(Math.abs(run.x0[i]), reach[i]),
    );
    const isSingular = (): boolean =>
      !!hessian && this.relaxation.factor(hessian).pivots.some((pivot) => !pivot.isResolved);
    if (!hasGrown || (this.corners.wereSeen ? this.monitor.looksConvex : !isSingular())) return undefined;
    return { kind: 'levels off', variables: movedTogether(run.x0, walk.x, size), from: run.x0 };
  }
}
