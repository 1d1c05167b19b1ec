import { QuarticKernels } from '../../linalg/quartic';
import type { InitialMatrix } from '../../solver/memory/initial-matrix';
import type { Pair } from '../../solver/memory/memory';
import { ROUNDING } from '../accuracy';
import type { Operator } from '../operator';
import type { Iterate } from './iterate';

/** D is made again once its largest entry would change by this factor. Between times, W₀ varies in size only. */
const DRIFT = 2;
/**
 * The residuals by which λ₁ is taken to lie further up. With fewer, an eigenvector on the rows of largest aᵢᵢ
 * outgrows one of slightly larger eigenvalue elsewhere in the first steps, and the run may end on it.
 */
const CAUTION = 8;
/** Powell's bound on |gᵀD g₋| / gᵀDg for successive gradients, which conjugate directions keep at 0. */
const OVERLAP = 0.2;

/**
 * W₀ = γD. Across x the Hessian at the solution is λ₁I − A, so D⁻¹ is its diagonal as far as λ₁ is known:
 * λ₁ is at least θ and every aᵢᵢ, and a margin is added for what may be missing. γ makes yᵀW₀y = sᵀy.
 */
export class KnownHessian implements InitialMatrix {
  readonly unscaled = false;
  /**
   * After exact searches: the stored pairs no longer give conjugate directions. θ is part of the Hessian, and within
   * a tight cluster a small rise in θ changes the curvature many times over. Such pairs make a run creep.
   */
  stale = false;
  private gamma = 1;
  /** Left out where the diagonal is constant: then D = I. */
  private readonly weights?: Float64Array;
  private readonly kernels: QuarticKernels;
  private margin = NaN;
  /** gᵀDg before the last step, with the present D; NaN if unknown. */
  private lastSquare = NaN;

  constructor(
    private readonly operator: Operator,
    private readonly point: Iterate,
  ) {
    const { vectors, diagonal } = operator;
    this.kernels = new QuarticKernels(vectors);
    if (diagonal.least < diagonal.greatest) this.weights = vectors.create();
    this.reset();
  }

  learn({ y, sy }: Pair): void {
    const { vectors } = this.operator;
    this.follow();
    const { weights, point } = this;
    const yy = weights ? vectors.weightedSquare(weights, y) : vectors.dot(y, y);
    this.gamma = sy / yy;
    // y = g − g₋, so 2 gᵀD g₋ = gᵀDg + g₋ᵀD g₋ − yᵀDy.
    const square = weights
      ? vectors.weightedSquare(weights, point.gradient)
      : vectors.dot(point.gradient, point.gradient);
    this.stale = Math.abs(square + this.lastSquare - yy) > 2 * OVERLAP * square;
    this.lastSquare = square;
  }

  apply(target: Float64Array, v: Float64Array): void {
    if (this.weights) this.operator.vectors.weigh(target, this.gamma, this.weights, v);
    else this.operator.vectors.scale(target, this.gamma, v);
  }

  applyInverse(target: Float64Array, v: Float64Array): void {
    const { weights, gamma } = this;
    if (weights) for (let i = 0; i < v.length; i++) target[i] = v[i] / (gamma * weights[i]);
    else this.operator.vectors.scale(target, 1 / gamma, v);
  }

  reset(): void {
    this.gamma = 1;
    this.stale = false;
    this.lastSquare = NaN;
    this.follow();
  }

  private follow(): void {
    const { diagonal } = this.operator;
    if (!this.weights) return;
    const margin = Math.abs(this.point.theta - diagonal.greatest) + CAUTION * this.point.gap + ROUNDING;
    if (margin < DRIFT * this.margin && this.margin < DRIFT * margin) return;
    this.margin = margin;
    this.lastSquare = NaN;
    this.kernels.invertGaps(this.weights, diagonal.greatest, diagonal.scale, diagonal.entries, margin);
  }
}
