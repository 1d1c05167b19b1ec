import type { Norms, Vectors } from '../linalg/vectors';
import type { Budget } from './budget';
import { ProblemWalk } from './problem-walk';
import type { Bounds, Problem } from './types';
import type { ProjectedPath } from './walk';

/** A step takes a variable this share of the way to a bound on which f or its slope is not finite. */
const SHARE_OF_GAP = 0.9;
/** After this many such steps it tries the bound again, since the fault may have been another variable's. */
const CAUTIOUS_STEPS = 3;
/** How far a start is moved off a bound on which it cannot be used, relative to the variable's range or size. */
const INSIDE = 1e-3;

/**
 * Walks along the projected path clamp(x + step × direction), so f is never asked for outside the box. A variable
 * on a bound is held there unless its gradient pulls it inside; `gradient` is zero in those that are held.
 */
export class BoundedWalk extends ProblemWalk implements ProjectedPath {
  readonly path = this;
  firstBreakpoint = Infinity;
  end = Infinity;
  /** f or its slope was not finite at the start, which was therefore moved off its bounds. */
  startedInside = false;

  private readonly full: Float64Array;
  private readonly projected: Float64Array;
  /** Where each variable stops on the present path, and at which step. */
  private readonly stops: Float64Array;
  private readonly breakpoints: Float64Array;
  /** For each variable, how many more steps must end short of its bound. */
  private readonly caution: Uint8Array;
  /** The variables that the last step left on a bound. */
  private readonly stayed: Uint8Array;
  private step = 0;
  private change = 0;

  constructor(
    problem: Problem,
    x0: ArrayLike<number>,
    vectors: Vectors,
    budget: Budget,
    readonly bounds: Bounds,
  ) {
    super(problem, x0, vectors, budget);
    this.full = vectors.create().fill(NaN);
    this.projected = vectors.create();
    this.stops = vectors.create();
    this.breakpoints = vectors.create();
    this.caution = new Uint8Array(vectors.size);
    this.stayed = new Uint8Array(vectors.size);
  }

  override get fullGradient(): Float64Array {
    return this.full;
  }

  measureProjectedGradient(norms: Norms): void {
    const { x, gradient, projected } = this;
    const { lower, upper } = this.bounds;
    for (let i = 0; i < x.length; i++)
      projected[i] = Math.min(Math.max(gradient[i], x[i] - upper[i]), x[i] - lower[i]);
    this.vectors.measure(projected, norms);
  }

  restrict(direction: Float64Array): number {
    const { x, gradient } = this;
    const { lower, upper } = this.bounds;
    for (let i = 0; i < x.length; i++) {
      if (x[i] > lower[i] && x[i] < upper[i]) continue;
      if (!(direction[i] * gradient[i] < 0)) direction[i] = 0;
    }
    return this.vectors.dot(gradient, direction);
  }

  leftFaceOf(step: Float64Array): boolean {
    return this.stayed.some((stayed, i) => stayed === 1 && step[i] !== 0);
  }

  override aim(direction: Float64Array): void {
    super.aim(direction);
    this.findBreakpoints();
  }

  override value(step: number): number {
    const { x, trialX, direction, gradient, stops, breakpoints } = this;
    const { lower, upper } = this.bounds;
    let change = 0;
    for (let i = 0; i < x.length; i++) {
      const moved = step >= breakpoints[i] ? stops[i] : x[i] + step * direction[i];
      trialX[i] = Math.min(Math.max(moved, lower[i]), upper[i]);
      change += gradient[i] * (trialX[i] - x[i]);
    }
    this.step = step;
    this.change = change;
    if (!Number.isFinite(this.evaluateTrial())) this.keepOffBounds(() => true);
    return this.trialF;
  }

  override valueAt(point: Float64Array): number {
    this.step = 0;
    this.trialX.set(point);
    clamp(this.trialX, this.bounds);
    return this.evaluateTrial();
  }

  predictedChange(): number {
    return this.change;
  }

  override accept(s: Float64Array, y: Float64Array): void {
    const { x, trialX, trialGradient, full, caution, stayed } = this;
    const { lower, upper } = this.bounds;
    for (let i = 0; i < x.length; i++) {
      s[i] = trialX[i] - x[i];
      // The change in a held variable's slope is no curvature of the face on which the others move.
      stayed[i] = s[i] === 0 && (x[i] === lower[i] || x[i] === upper[i]) ? 1 : 0;
      const change = trialGradient[i] - full[i];
      y[i] = stayed[i] === 0 && Number.isFinite(change) ? change : 0;
      if (caution[i] > 0 && trialX[i] === this.stops[i]) caution[i]--;
    }
    full.set(trialGradient);
    this.x = trialX;
    this.trialX = x;
    this.f = this.trialF;
    this.project();
  }

  override standAt(...move: Parameters<ProblemWalk['standAt']>): void {
    super.standAt(...move);
    this.project();
  }

  /** Sets `gradient` from the full one. Call it after a change of `bounds`. */
  project(): void {
    for (let i = 0; i < this.x.length; i++)
      this.gradient[i] = this.isHeld(i, this.x[i], this.full[i]) ? 0 : this.full[i];
  }

  /** For the next few steps, has each variable that the last trial took to a bound stop short of it. */
  keepOffBounds(isSuspect: (index: number) => boolean): void {
    const { x, trialX } = this;
    const { lower, upper } = this.bounds;
    for (let i = 0; i < x.length; i++) {
      const arrived = trialX[i] !== x[i] && (trialX[i] === lower[i] || trialX[i] === upper[i]);
      if (arrived && isSuspect(i)) this.caution[i] = CAUTIOUS_STEPS;
    }
    this.findBreakpoints();
  }

  protected override evaluateStart(): void {
    super.evaluateStart();
    const { x } = this;
    const { lower, upper } = this.bounds;
    const faulty = [...x.keys()].filter(
      (i) =>
        lower[i] < upper[i] &&
        (x[i] === lower[i] || x[i] === upper[i]) &&
        !(Number.isFinite(this.f) && Number.isFinite(this.gradient[i])),
    );
    if (faulty.length === 0) return;
    for (const i of faulty) {
      const inside = INSIDE * Math.min(upper[i] - lower[i], Math.abs(x[i]) || 1);
      x[i] += x[i] === lower[i] ? inside : -inside;
    }
    this.startedInside = true;
    super.evaluateStart();
  }

  protected override findGradient(): void {
    super.findGradient();
    this.project();
  }

  protected override slopeAtTrial(): number {
    const { trialX, trialGradient, direction, breakpoints } = this;
    const isFaulty = (i: number): boolean =>
      !Number.isFinite(trialGradient[i]) && !this.isHeld(i, trialX[i], trialGradient[i]);
    // At the path's end nothing moves any more, and the slope is that on arrival.
    const from = this.step >= this.end ? this.end * (1 - Number.EPSILON) : this.step;
    let slope = 0;
    for (let i = 0; i < trialX.length; i++) {
      if (Number.isFinite(trialGradient[i]))
        slope += breakpoints[i] > from ? trialGradient[i] * direction[i] : 0;
      else if (isFaulty(i)) slope = NaN;
    }
    if (Number.isNaN(slope)) this.keepOffBounds(isFaulty);
    return slope;
  }

  /** Whether a variable at `value` with this slope of f stays on a bound. The slope may be infinite. */
  private isHeld(i: number, value: number, slope: number): boolean {
    const { lower, upper } = this.bounds;
    return value === lower[i] ? slope >= 0 || value === upper[i] : value === upper[i] && slope <= 0;
  }

  private findBreakpoints(): void {
    const { x, direction, stops, breakpoints, caution } = this;
    const { lower, upper } = this.bounds;
    let first = Infinity;
    let last = 0;
    for (let i = 0; i < x.length; i++) {
      const bound = direction[i] < 0 ? lower[i] : upper[i];
      stops[i] = caution[i] > 0 ? x[i] + SHARE_OF_GAP * (bound - x[i]) : bound;
      breakpoints[i] = direction[i] === 0 ? Infinity : (stops[i] - x[i]) / direction[i];
      if (direction[i] === 0) continue;
      first = Math.min(first, breakpoints[i]);
      last = Math.max(last, breakpoints[i]);
    }
    this.firstBreakpoint = first;
    this.end = last;
  }
}

export function walkOver(
  problem: Problem,
  x0: ArrayLike<number>,
  vectors: Vectors,
  budget: Budget,
): ProblemWalk {
  return problem.bounds
    ? new BoundedWalk(problem, x0, vectors, budget, problem.bounds)
    : new ProblemWalk(problem, x0, vectors, budget);
}

/** Moves x to the nearest point of the box. */
export function clamp(x: Float64Array, { lower, upper }: Bounds): Float64Array {
  for (let i = 0; i < x.length; i++) x[i] = Math.min(Math.max(x[i], lower[i]), upper[i]);
  return x;
}
