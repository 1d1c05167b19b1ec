import { SparseLdl } from '../ldl';
import type { CompressedRows } from '../sparse';
import type { Vectors } from '../vectors';
import type { Analysis } from './planner';

/** A real symmetric matrix: a strict triangle and the diagonal. */
export type Triangle = CompressedRows & { diagonal: Float64Array };

export function diagonalMatrix(diagonal: Float64Array): Triangle {
  const rows = diagonal.length;
  const [starts, indices, real] = [new Int32Array(rows + 1), new Int32Array(0), new Float64Array(0)];
  return { rows, columns: rows, starts, indices, real, diagonal };
}

/**
 * A pivot may add this many times a row's size to its diagonal. A lower limit delays more columns, so the loose one is for a
 * matrix whose delays did not fit.
 */
const GROWTH = { strict: 256, loose: 2 ** 20 };

/** The LDLᵀ factor of any weighted sum of some symmetric matrices, in an order that is found once. */
export class SparseFactor {
  readonly ldl: SparseLdl;
  private growth = GROWTH.strict;
  private readonly located: { triangles: Int32Array[]; diagonal: Int32Array };
  private readonly inversePivots: Float64Array;
  private readonly permuted: Float64Array;

  /** `pause` is called often, and may throw to end the work. */
  constructor(
    private readonly vectors: Vectors,
    private readonly terms: Triangle[],
    { supernodes }: Analysis,
    private readonly pause: () => void,
    private readonly pivoting = true,
  ) {
    const ldl = (this.ldl = new SparseLdl(vectors.space, supernodes, pivoting));
    this.located = {
      triangles: terms.map((term) => (term.indices.length > 0 ? ldl.locate(term) : term.indices)),
      diagonal: ldl.locate(),
    };
    this.inversePivots = vectors.create();
    this.permuted = vectors.create();
  }

  /**
   * Factors Σ weightₖ termₖ. By Sylvester's law the count of negative pivots that it returns is that of the negative
   * eigenvalues. It is Infinity, and there is no factor, if that passes `mostNegative` or the sum is singular.
   */
  factor(weights: number[], mostNegative: number): number {
    const { ldl, inversePivots } = this;
    ldl.clear();
    this.terms.forEach(({ real, diagonal }, k) => {
      ldl.add(this.located.triangles[k], weights[k], real);
      ldl.add(this.located.diagonal, weights[k], diagonal);
    });
    // A definite matrix needs no pivoting.
    const sizes = this.pivoting && mostNegative > 0 ? this.rowSizes(weights) : undefined;
    const negatives = ldl.factor(
      mostNegative,
      sizes?.map((size) => this.growth * size),
      this.pause,
    );
    if (ldl.crowded && this.growth < GROWTH.loose) {
      this.growth = GROWTH.loose;
      return this.factor(weights, mostNegative);
    }
    const { pivots } = ldl;
    for (let i = 0; i < pivots.length; i++) inversePivots[i] = 1 / pivots[i];
    for (const { at } of ldl.pairs) inversePivots[at] = inversePivots[at + 1] = 1;
    return negatives;
  }

  /**
   * The size of each row of Σ weightₖ termₖ: that of the terms on its diagonal, or what eliminating a neighbour would
   * put there if that is more, as in a multiplier's row. It is 1 for a row of zeros.
   */
  rowSizes(weights: number[]): Float64Array {
    const sizes = new Float64Array(this.vectors.size);
    this.terms.forEach(({ diagonal }, k) => {
      for (let i = 0; i < sizes.length; i++) sizes[i] += Math.abs(weights[k] * diagonal[i]);
    });
    const largest = sizes.slice();
    this.terms.forEach((term, k) => raiseByEntries(largest, term, weights[k]));
    this.terms.forEach((term, k) => raiseByEntries(sizes, term, weights[k], largest));
    for (let i = 0; i < sizes.length; i++) sizes[i] ||= 1;
    return sizes;
  }

  /** `target` may be v. */
  solve(target: Float64Array, v: Float64Array): void {
    const { ldl, permuted } = this;
    ldl.permute(permuted, v);
    ldl.sweep(permuted, 'solve');
    this.vectors.weigh(permuted, 1, this.inversePivots, permuted);
    for (const { at, first, across, second } of ldl.pairs) {
      const u = permuted[at];
      const v = permuted[at + 1];
      permuted[at] = first * u + across * v;
      permuted[at + 1] = across * u + second * v;
    }
    ldl.sweep(permuted, 'solve', true);
    ldl.restore(target, permuted);
  }
}

/** Raises sizeᵢ to each |aᵢⱼ| off the diagonal, or with `pivots` to aᵢⱼ²/pivotⱼ. */
function raiseByEntries(
  sizes: Float64Array,
  { starts, indices, real }: Triangle,
  weight: number,
  pivots?: Float64Array,
): void {
  for (let i = 0; i < sizes.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = indices[k];
      const entry = Math.abs(weight * real[k]);
      const own = pivots ? (entry / pivots[j]) * entry : entry;
      const other = pivots ? (entry / pivots[i]) * entry : entry;
      if (own > sizes[i]) sizes[i] = own;
      if (other > sizes[j]) sizes[j] = other;
    }
  }
}
