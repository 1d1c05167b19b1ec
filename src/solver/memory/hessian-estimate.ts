import type { Vectors } from '../../linalg/vectors';
import type { InitialMatrix } from './initial-matrix';
import type { Pair } from './memory';

/** G = W⁻¹ as an operator: G = W₀⁻¹ + Σᵢ (ȳᵢȳᵢᵀ/sᵢᵀȳᵢ − bᵢbᵢᵀ/sᵢᵀbᵢ), where bᵢ = Gᵢsᵢ uses the pairs before i. */
export class HessianEstimate {
  private pairs: readonly Pair[] = [];
  private count = 0;
  private readonly images: Float64Array[] = [];
  private readonly curvatures: number[] = [];

  constructor(
    private readonly vectors: Vectors,
    private readonly initial: InitialMatrix,
  ) {}

  /** Takes the first `count` pairs, which must not change while it is applied. False if rounding spoilt G. */
  build(pairs: readonly Pair[], count: number): boolean {
    this.pairs = pairs;
    for (this.count = 0; this.count < count; this.count++) {
      const i = this.count;
      this.apply((this.images[i] ??= this.vectors.create()), pairs[i].s);
      this.curvatures[i] = this.vectors.dot(pairs[i].s, this.images[i]);
      if (!(this.curvatures[i] > 0)) return false;
    }
    return true;
  }

  /** target = G v, for a target other than v. */
  apply(target: Float64Array, v: Float64Array): void {
    const { vectors, pairs, images } = this;
    this.initial.applyInverse(target, v);
    for (let i = 0; i < this.count; i++) {
      vectors.add(target, -vectors.dot(images[i], v) / this.curvatures[i], images[i]);
      vectors.add(target, vectors.dot(pairs[i].y, v) / pairs[i].sy, pairs[i].y);
    }
  }
}
