import { type LineVectors, type Move, QuarticKernels } from '../../linalg/quartic';
import type { Budget } from '../../solver/budget';
import type { Walk } from '../../solver/walk';
import { type Operator, rayleighQuotient } from '../operator';

/** A direction whose squared sine to x is less than this spans no plane with it. */
const PARALLEL = 1e-13;

/**
 * Auchmuty's f(x) = ‖x‖⁴/4 − xᵀ(A + σI)x/2, whose minimum is at √(λ₁ + σ) v₁. Its gradient is g = μx − Ax with
 * μ = ‖x‖² − σ. Along a line f is a quartic, so an iteration takes one product, Ad, however many steps it tries.
 */
export class AuchmutyWalk implements Walk, LineVectors {
  readonly gradient: Float64Array;
  readonly product: Float64Array;
  direction: Float64Array;
  readonly noise = 0;
  /** The Rayleigh quotient, and ‖Ax − θx‖/‖x‖. */
  theta = NaN;
  gap = NaN;
  /** They come from a product with x itself, not from the recurrence for g. */
  fresh = false;

  private readonly kernels: QuarticKernels;
  private shift = 0;
  /** μ is kept apart from ‖x‖², in which a small eigenvalue would lose its digits to σ. */
  private mu = NaN;
  private xx = NaN;
  private aimed = false;
  /** xᵀd, dᵀd, gᵀd and dᵀ(μd − Ad) */
  private readonly line = { xd: NaN, dd: NaN, gd: NaN, bend: NaN };
  private readonly move: Move = { alpha: NaN, beta: NaN, mu: NaN, kappa: NaN, nu: NaN, c: NaN };
  private inPlane = false;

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

  /** gᵀg */
  get gradientSquare(): number {
    return this.xx * (this.gap ** 2 + (this.mu - this.theta) ** 2);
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

  /** Replaces the recurrence's gradient, which has gathered rounding errors, by that of a fresh product. */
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
    this.inPlane = false;
  }

  /** f(x + αd) − f(x) = α gᵀd + α² dᵀ(μd − Ad)/2 + q²/4, where q is the growth of ‖x‖². */
  value(step: number): number {
    this.budget.spend();
    const { move, line } = this;
    if (this.inPlane) return (-(move.mu - this.mu) * (move.mu + this.mu + 2 * this.shift)) / 4;
    const growth = step * (2 * line.xd + step * line.dd);
    move.alpha = step;
    move.beta = 1;
    move.mu = this.mu + growth;
    move.kappa = move.nu = growth;
    move.c = 0;
    return step * (line.gd + (step * line.bend) / 2) + growth ** 2 / 4;
  }

  slope(): number {
    const { alpha, kappa: growth } = this.move;
    const { xd, dd, gd, bend } = this.line;
    return this.inPlane ? 0 : gd + alpha * bend + growth * (xd + alpha * dd);
  }

  /**
   * Minimises over the whole plane of x and d, a 2 × 2 eigenproblem, and returns the weight of d. The length of x
   * is then always right, so the pair is taken across x alone: s is the step's part orthogonal to the new x, and
   * y = (θI − A) s.
   */
  exactStep(): number {
    const { xx, theta, move } = this;
    const { xd, dd, gd, bend } = this.line;
    const along = xd / xx;
    const across = dd - along * xd;
    const excess = this.mu - theta;
    const rd = gd - excess * xd;
    if (!(across > PARALLEL * dd && rd < 0)) return 0;

    // In an orthonormal basis of the plane, θI − A is [0, −e; −e, h].
    const e = -rd / Math.sqrt(xx) / Math.sqrt(across);
    const h = (bend - excess * dd - 2 * along * rd) / across;
    const angle = Math.atan2(2 * e, h) / 2;
    move.mu = theta + (h > 0 ? e * Math.tan(angle) : Math.hypot(h / 2, e) - h / 2);
    const squared = move.mu + this.shift;
    move.alpha = Math.sqrt(squared / across) * Math.sin(angle);
    move.beta = Math.sqrt(squared / xx) * Math.cos(angle) - move.alpha * along;
    move.kappa = move.beta * (move.mu - this.mu);
    move.nu = 0;
    move.c = (move.alpha * (move.beta * xd + move.alpha * dd)) / squared;
    this.inPlane = true;
    return move.alpha;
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
