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
  /** f at the last trial, and the gradient there once its slope has been asked for. */
  trialF = NaN;
  trialGradient: Float64Array;
  gradientEvaluations = 0;
  /** Noise in f beyond rounding, once some has been found. */
  measuredNoise = 0;
  /** What the trials since the last `aim` met, other than finite values. */
  metMinusInfinity = false;
  metUndefined = false;

  private trialX: Float64Array;
  private trialSlope: number | undefined;
  private direction: Float64Array;

  constructor(
    private readonly problem: Problem,
    readonly x0: ArrayLike<number>,
    private readonly vectors: Vectors,
    private readonly budget: Budget,
  ) {
    this.x = vectors.create();
    this.x.set(x0);
    this.gradient = vectors.create().fill(NaN);
    this.trialX = vectors.create();
    this.trialGradient = vectors.create();
    this.direction = this.gradient;
  }

  get rounding(): number {
    return (ROUNDING.base + ROUNDING.perVariable * this.vectors.size) * Math.abs(this.f);
  }

  /** The least change in f that the gradient can answer to: none if it is exact. */
  get resolution(): number {
    return this.problem.gradientIsEstimated ? Number.EPSILON * Math.abs(this.f) : 0;
  }

  /** Never so large that a step within it could end above the start. */
  get noise(): number {
    return Math.min(Math.max(this.rounding, this.measuredNoise), this.f0 - this.f);
  }

  start(): void {
    this.budget.spend();
    this.f = this.f0 = this.problem.value(this.x);
    if (!Number.isFinite(this.f)) {
      throw new EvaluationError(`f is ${this.f} at the start. Choose an x0 where f is finite.`);
    }
    this.findGradient(this.x, this.gradient);
    this.audit();
    if (Number.isFinite(this.vectors.maxNorm(this.gradient))) return;
    const index = this.gradient.findIndex((entry) => !Number.isFinite(entry));
    throw new EvaluationError(
      `Component ${index} of the gradient is ${this.gradient[index]} at the start. Choose an x0 where f is smooth.`,
    );
  }

  /** Has the problem check its gradient here. True if it changed its source, and the gradient with it. */
  audit(): boolean {
    let replaced = false;
    while (this.problem.audit?.(this.x, this.f, this.gradient) === 'replaced') {
      replaced = true;
      this.problem.value(this.x);
      this.findGradient(this.x, this.gradient);
    }
    return replaced;
  }

  aim(direction: Float64Array): void {
    this.direction = direction;
    this.metMinusInfinity = this.metUndefined = false;
  }

  value(step: number): number {
    this.budget.spend();
    this.vectors.combine(this.trialX, 1, this.x, step, this.direction);
    this.trialSlope = undefined;
    this.trialF = this.problem.value(this.trialX);
    if (this.trialF === -Infinity) this.metMinusInfinity = true;
    else if (!Number.isFinite(this.trialF)) this.metUndefined = true;
    return this.trialF;
  }

  slope(): number {
    if (this.trialSlope === undefined) {
      this.findGradient(this.trialX, this.trialGradient);
      this.trialSlope = this.vectors.dot(this.trialGradient, this.direction);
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

  private findGradient(x: Float64Array, gradient: Float64Array): void {
    this.gradientEvaluations++;
    this.problem.gradient(x, gradient);
  }
}
