import { QuarticKernels, type RitzVectors } from '../../linalg/quartic';
import type { Budget } from '../../solver/budget';
import { type Operator, rayleighQuotient } from '../operator';
import type { Recurrence } from './iterate';
import { lowestTwo } from './three-by-three';

/**
 * Auchmuty's function with an exact search over the span of x, the direction d, and the runner-up u of the search
 * before. That is a 3 × 3 eigenproblem. u gathers the second eigenvector, which is what slows a run most.
 * x always has the best length for its direction, so g = θx − Ax.
 */
export class RitzWalk implements Recurrence, RitzVectors {
  readonly gradient: Float64Array;
  readonly runnerUp: Float64Array;
  readonly runnerUpProduct: Float64Array;
  readonly product: Float64Array;
  direction: Float64Array;
  readonly noise = 0;
  theta = NaN;
  gap = NaN;

  private readonly kernels: QuarticKernels;
  /** σ puts the start on the unit sphere. */
  private readonly shift: number;
  /** The inner products of x, u and d, and the same through θI − A: upper triangles, by columns. */
  private readonly gram = new Float64Array(6);
  private readonly form = new Float64Array(6);
  /** The new x and u in terms of x, u and d. */
  private readonly weights = new Float64Array(6);
  private rise = 0;
  private aimed = false;
  private fresh = true;

  constructor(
    private readonly operator: Operator,
    readonly x: Float64Array,
    private readonly budget: Budget,
  ) {
    const { vectors } = operator;
    this.kernels = new QuarticKernels(vectors);
    [this.gradient, this.runnerUp, this.runnerUpProduct, this.product] = [0, 0, 0, 0].map(() =>
      vectors.create(),
    );
    this.direction = this.product;
    this.measureAfresh();
    this.shift = 1 - this.theta;
  }

  /** During a search, f is measured from its origin, as a difference that keeps its digits. */
  get f(): number {
    return this.aimed ? 0 : -((this.theta + this.shift) ** 2) / 4;
  }

  get estimate(): number {
    return this.operator.value(this.theta);
  }

  get residual(): number {
    return this.operator.residual(this.gap, this.theta);
  }

  start(): void {
    this.budget.spend();
  }

  /** The runner-up has gathered errors too, and is dropped. */
  refresh(): void {
    this.aimed = false;
    if (this.fresh) return;
    this.operator.tidy?.(this.x);
    this.measureAfresh();
  }

  aim(direction: Float64Array): void {
    this.direction = direction;
    this.operator.apply(direction, this.product);
    const sums = this.kernels.measureSpan(this, this.theta);
    for (let k = 0; k < 3; k++) {
      this.gram[3 + k] = sums[k];
      this.form[3 + k] = sums[3 + k];
    }
    this.aimed = true;
  }

  /** The weight of d in the new x. */
  exactStep(): number {
    const { weights } = this;
    this.rise = -lowestTwo(this.form, this.gram, weights);
    const length = Math.sqrt(this.theta + this.rise + this.shift);
    for (let k = 0; k < 3; k++) weights[k] *= length;
    return weights[2] > 0 ? weights[2] : 0;
  }

  value(): number {
    this.budget.spend();
    return (-this.rise * (2 * (this.theta + this.shift) + this.rise)) / 4;
  }

  slope(): number {
    return 0;
  }

  /** The pair leaves out the change in x's own weight: s is the part from d and u, and y = (θI − A) s. */
  accept(s: Float64Array, y: Float64Array): void {
    const { gram, form, weights, rise } = this;
    const { 0: gamma, 1: beta, 2: alpha } = weights;
    // Any u serves that spans the same plane with the new x. One without the old x saves work.
    const zeta = gamma * weights[4] - beta * weights[3];
    const eta = gamma * weights[5] - alpha * weights[3];
    const theta = (this.theta += rise);
    const sums = this.kernels.rotate(this, s, y, {
      alpha,
      beta,
      gamma,
      theta,
      kappa: gamma * rise,
      zeta,
      eta,
    });
    for (let k = 0; k < 3; k++) {
      gram[k] = sums[k];
      form[k] = sums[3 + k];
    }
    form[2] = theta * gram[2] - form[2];
    // Rounding leaves a little of g along x, which the next search moves into θ.
    this.gap = Math.sqrt(Math.max(0, sums[6] / gram[0] - (form[0] / gram[0]) ** 2));
    this.aimed = this.fresh = false;
  }

  private measureAfresh(): void {
    const { vectors } = this.operator;
    this.theta = rayleighQuotient(this.operator, this.x, this.gradient);
    this.gap = vectors.norm(this.gradient);
    this.gram.fill(0)[0] = 1;
    this.form.fill(0);
    this.fresh = true;
  }
}
