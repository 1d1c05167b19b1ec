import { SparseLdl } from '../../linalg/ldl';
import type { CompressedRows } from '../../linalg/sparse';
import type { Vectors } from '../../linalg/vectors';
import type { Analysis } from './planner';

/** A real symmetric matrix: a strict triangle and the diagonal. */
export type Triangle = CompressedRows & { diagonal: Float64Array };

export function diagonalMatrix(diagonal: Float64Array): Triangle {
  const rows = diagonal.length;
  const [starts, indices, real] = [new Int32Array(rows + 1), new Int32Array(0), new Float64Array(0)];
  return { rows, columns: rows, starts, indices, real, diagonal };
}

/** The LDLᵀ factor of any weighted sum of some symmetric matrices, in an order that is found once. */
export class SparseFactor {
  readonly ldl: SparseLdl;
  private readonly located: ReturnType<SparseLdl['locate']>[];
  private readonly inversePivots: Float64Array;
  private readonly permuted: Float64Array;

  /** `pause` is called often, and may throw to end the work. */
  constructor(
    private readonly vectors: Vectors,
    private readonly terms: Triangle[],
    { supernodes }: Analysis,
    private readonly pause: () => void,
  ) {
    const ldl = (this.ldl = new SparseLdl(vectors.space, supernodes));
    this.located = terms.map(({ starts, indices }) => ldl.locate(starts, indices));
    this.inversePivots = vectors.create();
    this.permuted = vectors.create();
  }

  /**
   * Factors Σ weightₖ termₖ. By Sylvester's law the count of negative pivots that it returns is that of the negative
   * eigenvalues. It is Infinity, and there is no factor, if that passes `mostNegative` or a pivot is 0.
   */
  factor(weights: number[], mostNegative: number): number {
    const { ldl, inversePivots } = this;
    ldl.clear();
    this.terms.forEach(({ real, diagonal }, k) => {
      ldl.add(this.located[k].triangle, weights[k], real);
      ldl.add(this.located[k].diagonal, weights[k], diagonal);
    });
    const negatives = ldl.factor(mostNegative, this.pause);
    const { pivots } = ldl;
    for (let i = 0; i < pivots.length; i++) inversePivots[i] = 1 / pivots[i];
    return negatives;
  }

  /** `target` may be v. */
  solve(target: Float64Array, v: Float64Array): void {
    const { ldl, permuted } = this;
    ldl.permute(permuted, v);
    ldl.sweep(permuted, 'solve');
    this.vectors.weigh(permuted, 1, this.inversePivots, permuted);
    ldl.sweep(permuted, 'solve', true);
    ldl.restore(target, permuted);
  }
}
