import { EvaluationError } from '../base/errors';
import type { Vectors } from '../linalg/vectors';
import type { Budget } from './budget';
import type { Problem } from './types';
import type { Walk } from './walk';

/** The relative rounding error allowed for in f. It grows with n, since f is mostly a sum of that many terms. */
const ROUNDING = { base: 2e-13, perVariable: 2e-15 };

/** Walks over a general function, by evaluating it at each trial point. */
export class ProblemWalk implements Walk {
  x: Float64Array;
  gradient: Float64Array;
  f = NaN;
  /** f at the start. */
  f0 = NaN;
  /** f is not finite at the start, so the walk never began. */
  isUndefined = false;
  /** The last trial, f there, and the gradient once its slope has been asked for. */
  trialX: Float64Array;
  trialF = NaN;
  trialGradient: Float64Array;
  /** Noise in f beyond rounding, once some has been found. */
  measuredNoise = 0;
  /** What the trials since the last `aim` met, other than finite values. */
  metMinusInfinity = false;
  metUndefined = false;

  protected direction: Float64Array;
  private trialSlope: number | undefined;

  constructor(
    readonly problem: Problem,
    readonly x0: ArrayLike<number>,
    readonly vectors: Vectors,
    readonly budget: Budget,
  ) {
    this.x = vectors.create();
    this.x.set(x0);
    this.gradient = vectors.create().fill(NaN);
    this.trialX = vectors.create();
    this.trialGradient = vectors.create();
    this.direction = this.gradient;
  }

  /** The gradient with no regard to bounds. */
  get fullGradient(): Float64Array {
    return this.gradient;
  }

  get rounding(): number {
    return (ROUNDING.base + ROUNDING.perVariable * this.vectors.size) * Math.abs(this.f);
  }

  /** Never so large that a step within it could end above the start. */
  get noise(): number {
    return Math.min(Math.max(this.rounding, this.measuredNoise), this.f0 - this.f);
  }

  start(): void {
    this.evaluateStart();
    this.isUndefined = !Number.isFinite(this.f);
    if (this.isUndefined) throw new EvaluationError('f is not finite at the start.');
    this.audit();
    if (Number.isFinite(this.vectors.maxNorm(this.gradient))) return;
    const index = this.gradient.findIndex((entry) => !Number.isFinite(entry));
    const name = this.problem.names?.[index];
    throw new EvaluationError(
      `Component ${index}${name ? ` (${name})` : ''} of the gradient is ${this.gradient[index]} at the start. Choose an x0 where f is smooth.`,
    );
  }

  /** Has the problem check its gradient here. True if it changed its source, and the gradient with it. */
  audit(): boolean {
    let replaced = false;
    while (this.problem.audit?.(this.x, this.f, this.fullGradient) === 'replaced') {
      replaced = true;
      this.renewGradient();
    }
    return replaced;
  }

  /** Asks again for the gradient here, after its source has changed. */
  renewGradient(): void {
    this.problem.value(this.x);
    this.findGradient();
  }

  aim(direction: Float64Array): void {
    this.direction = direction;
    this.metMinusInfinity = this.metUndefined = false;
  }

  value(step: number): number {
    this.vectors.combine(this.trialX, 1, this.x, step, this.direction);
    return this.evaluateTrial();
  }

  /** Makes `point` the trial, and returns f there. */
  valueAt(point: Float64Array): number {
    this.trialX.set(point);
    return this.evaluateTrial();
  }

  /** Makes the trial a point that was evaluated elsewhere. */
  offer({ x, f, gradient }: { x: Float64Array; f: number; gradient: Float64Array }): void {
    this.trialX.set(x);
    this.trialF = f;
    this.trialGradient.set(gradient);
  }

  slope(): number {
    if (this.trialSlope === undefined) {
      this.budget.gradientEvaluations++;
      this.problem.gradient(this.trialX, this.trialGradient);
      this.trialSlope = this.slopeAtTrial();
    }
    return this.trialSlope;
  }

  accept(s: Float64Array, y: Float64Array): void {
    const { x, gradient } = this;
    this.vectors.combine(s, 1, this.trialX, -1, x);
    this.vectors.combine(y, 1, this.trialGradient, -1, gradient);
    this.x = this.trialX;
    this.gradient = this.trialGradient;
    this.f = this.trialF;
    this.trialX = x;
    this.trialGradient = gradient;
  }

  /** Moves to a point that was evaluated elsewhere, and writes the change in x. */
  standAt({ x, f, g }: { x: Float64Array; f: number; g: Float64Array }, s: Float64Array): void {
    const [before, gradient] = [this.x, this.fullGradient];
    for (let i = 0; i < x.length; i++) {
      s[i] = x[i] - before[i];
      before[i] = x[i];
      gradient[i] = g[i];
    }
    this.f = f;
  }

  protected evaluateStart(): void {
    this.budget.spend();
    this.f = this.f0 = this.problem.value(this.x);
    if (Number.isFinite(this.f)) this.findGradient();
  }

  protected findGradient(): void {
    this.budget.gradientEvaluations++;
    this.problem.gradient(this.x, this.fullGradient);
  }

  protected evaluateTrial(): number {
    this.budget.spend();
    this.trialSlope = undefined;
    this.trialF = this.problem.value(this.trialX);
    if (this.trialF === -Infinity) this.metMinusInfinity = true;
    else if (!Number.isFinite(this.trialF)) this.metUndefined = true;
    return this.trialF;
  }

  protected slopeAtTrial(): number {
    return this.vectors.dot(this.trialGradient, this.direction);
  }
}
