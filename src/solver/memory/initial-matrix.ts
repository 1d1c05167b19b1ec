import type { Vectors } from '../../linalg/vectors';
import type { Pair } from './memory';

/** W₀, which the stored pairs update. */
export interface InitialMatrix {
  /** It has no scale yet, so the length of −W₀ g means nothing. */
  readonly unscaled: boolean;
  /** It keeps the scale that `reset` gives it. A pair across a corner would shrink it in every direction. */
  isFixed?: boolean;
  learn(pair: Pair): void;
  /** target = W₀ v */
  apply(target: Float64Array, v: Float64Array): void;
  /** target = W₀⁻¹ v */
  applyInverse(target: Float64Array, v: Float64Array): void;
  reset(curvatures?: Float64Array): void;
}

/** W₀ = I, as in the paper. */
export class IdentityMatrix implements InitialMatrix {
  readonly unscaled = false;

  constructor(private readonly vectors: Vectors) {}

  learn(): void {}

  apply(target: Float64Array, v: Float64Array): void {
    if (target !== v) this.vectors.copy(target, v);
  }

  applyInverse(target: Float64Array, v: Float64Array): void {
    this.apply(target, v);
  }

  reset(): void {}
}

/** W₀ = γ I with γ = sᵀy/yᵀy of the newest pair: the textbook's choice. */
export class ScalarMatrix implements InitialMatrix {
  unscaled = true;
  private gamma = 1;

  constructor(private readonly vectors: Vectors) {}

  learn({ y, sy }: Pair): void {
    const length = this.vectors.norm(y);
    this.gamma = sy / length / length;
    this.unscaled = false;
  }

  apply(target: Float64Array, v: Float64Array): void {
    this.vectors.scale(target, this.gamma, v);
  }

  applyInverse(target: Float64Array, v: Float64Array): void {
    this.vectors.scale(target, 1 / this.gamma, v);
  }

  reset(): void {
    this.gamma = 1;
    this.unscaled = true;
  }
}

/** One update may shrink a diagonal entry to this share at most, which keeps it positive under rounding. */
const LEAST_KEPT = 1e-8;

/**
 * W₀ = γ D, where D⁻¹ follows the diagonal of the BFGS update (Gilbert and Lemaréchal, 1989) and γ makes
 * yᵀW₀y = sᵀy. It learns each variable's scale, which a scalar cannot.
 */
export class DiagonalMatrix implements InitialMatrix {
  unscaled = true;
  isFixed = false;
  private gamma = 1;
  private readonly diagonal: Float64Array;
  private readonly inverse: Float64Array;

  constructor(private readonly vectors: Vectors) {
    this.diagonal = vectors.create().fill(1);
    this.inverse = vectors.create().fill(1);
  }

  learn({ s, y, sy }: Pair): void {
    if (this.isFixed && !this.unscaled) return;
    const { vectors, diagonal, inverse } = this;
    // B = c D⁻¹ is scaled so that yᵀB⁻¹y = sᵀy; then Bᵢ += yᵢ²/sᵀy − (Bᵢsᵢ)²/sᵀBs.
    const c = this.unscaled ? this.firstScale(y, sy) : vectors.weightedSquare(diagonal, y) / sy;
    const sBs = c * vectors.weightedSquare(inverse, s);
    this.gamma = sy / vectors.updateDiagonal(inverse, diagonal, s, y, c, 1 / sBs, 1 / sy, LEAST_KEPT);
    this.unscaled = false;
    if (!(this.gamma > 0 && this.gamma < Infinity)) this.reset();
  }

  apply(target: Float64Array, v: Float64Array): void {
    this.vectors.weigh(target, this.gamma, this.diagonal, v);
  }

  applyInverse(target: Float64Array, v: Float64Array): void {
    this.vectors.weigh(target, 1 / this.gamma, this.inverse, v);
  }

  reset(curvatures?: Float64Array): void {
    this.gamma = 1;
    this.unscaled = curvatures === undefined;
    for (let i = 0; i < this.diagonal.length; i++) {
      this.inverse[i] = curvatures?.[i] ?? 1;
      this.diagonal[i] = 1 / this.inverse[i];
    }
  }

  /** yᵀy/sᵀy without forming yᵀy, which overflows for an f in very large units. */
  private firstScale(y: Float64Array, sy: number): number {
    const length = this.vectors.norm(y);
    return (length / sy) * length;
  }
}
