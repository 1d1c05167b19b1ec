import { type LineVectors, type Move, QuarticKernels } from '../../linalg/quartic';
import type { Budget } from '../../solver/budget';
import { type Operator, rayleighQuotient } from '../operator';
import type { Recurrence } from './iterate';

/**
 * Auchmuty's f(x) = ‖x‖⁴/4 − xᵀ(A + σI)x/2, whose minimum is at √(λ₁ + σ) v₁. Its gradient is g = μx − Ax with
 * μ = ‖x‖² − σ. Along a line f is a quartic, so an iteration takes one product, Ad, however many steps it tries.
 */
export class LineWalk implements Recurrence, LineVectors {
  readonly gradient: Float64Array;
  readonly product: Float64Array;
  direction: Float64Array;
  readonly noise = 0;
  theta = NaN;
  gap = NaN;
  /** They come from a product with x itself, not from the recurrence for g. */
  private fresh = false;

  private readonly kernels: QuarticKernels;
  private shift = 0;
  /** μ is kept apart from ‖x‖², in which a small eigenvalue would lose its digits to σ. */
  private mu = NaN;
  private xx = NaN;
  private aimed = false;
  /** xᵀd, dᵀd, gᵀd and dᵀ(μd − Ad) */
  private readonly line = { xd: NaN, dd: NaN, gd: NaN, bend: NaN };
  private readonly move: Move = { alpha: NaN, mu: NaN, kappa: NaN };

  /** With `shifted`, σ puts the start on the unit sphere and at the minimum along its own ray; otherwise σ = 0. */
  constructor(
    private readonly operator: Operator,
    readonly x: Float64Array,
    private readonly budget: Budget,
    shifted: boolean,
  ) {
    const { vectors } = operator;
    this.kernels = new QuarticKernels(vectors);
    this.gradient = vectors.create();
    this.direction = this.product = vectors.create();
    const theta = rayleighQuotient(operator, x, this.gradient);
    if (shifted) this.shift = 1 - theta;
    this.settle(theta, 1);
  }

  /**
   * During a line search, f is measured from the line's origin. A residual of 1e-8 lowers f by 1e-16 of its size,
   * which only a difference formed as such can show.
   */
  get f(): number {
    return this.aimed ? 0 : this.xx * (this.xx / 4 - (this.theta + this.shift) / 2);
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

  refresh(): void {
    this.aimed = false;
    if (this.fresh) return;
    this.operator.tidy?.(this.x);
    this.settle(rayleighQuotient(this.operator, this.x, this.gradient), this.xx, this.mu);
  }

  aim(direction: Float64Array): void {
    const { line } = this;
    this.direction = direction;
    this.operator.apply(direction, this.product);
    const sums = this.kernels.measureLine(this, this.mu);
    line.xd = sums[0];
    line.dd = sums[1];
    line.gd = sums[2];
    line.bend = sums[3];
    this.aimed = true;
  }

  /** f(x + αd) − f(x) = α gᵀd + α² dᵀ(μd − Ad)/2 + q²/4, where q is the growth of ‖x‖². */
  value(step: number): number {
    this.budget.spend();
    const { move, line } = this;
    const growth = step * (2 * line.xd + step * line.dd);
    move.alpha = step;
    move.mu = this.mu + growth;
    move.kappa = growth;
    return step * (line.gd + (step * line.bend) / 2) + growth ** 2 / 4;
  }

  slope(): number {
    const { alpha, kappa: growth } = this.move;
    const { xd, dd, gd, bend } = this.line;
    return gd + alpha * bend + growth * (xd + alpha * dd);
  }

  accept(s: Float64Array, y: Float64Array): void {
    const sums = this.kernels.advance(this, s, y, this.move);
    this.mu = this.move.mu;
    this.xx = sums[0];
    // g = (μ − θ) x + (θx − Ax), and the two parts are orthogonal.
    const excess = sums[1] / this.xx;
    this.theta = this.mu - excess;
    this.gap = Math.sqrt(Math.max(0, sums[2] / this.xx - excess ** 2));
    this.aimed = this.fresh = false;
  }

  /** From a unit x and g = θx − Ax, to the point with ‖x‖² = xx and its gradient. */
  private settle(theta: number, xx: number, mu = this.shift === 0 ? xx : theta): void {
    const { vectors } = this.operator;
    const { x, gradient } = this;
    const length = Math.sqrt(xx);
    this.gap = vectors.norm(gradient);
    vectors.scale(x, length, x);
    vectors.combine(gradient, length, gradient, mu - theta, x);
    this.theta = theta;
    this.xx = xx;
    this.mu = mu;
    this.fresh = true;
  }
}
