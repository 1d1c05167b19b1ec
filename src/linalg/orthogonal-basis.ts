import { PairTable } from './pair-table';
import type { Vectors } from './vectors';

/** A QR factorisation that grows by a column at a time. Its storage is made on first use, and kept. */
export class OrthogonalBasis {
  /** Z: the first `count` are orthonormal. */
  readonly columns: Float64Array[] = [];
  /** R by columns: the vector appended as number j is Σᵢ factor[j][i] columns[i]. */
  readonly factor: Float64Array[] = [];
  count = 0;
  private readonly table: PairTable;

  /** One sweep of modified Gram–Schmidt gives a true distance; a second makes Z orthogonal to rounding. */
  constructor(
    private readonly vectors: Vectors,
    private readonly sweeps: 1 | 2,
  ) {
    this.table = new PairTable(vectors);
  }

  clear(): void {
    this.count = 0;
  }

  /** Appends v and returns its distance from the span of the earlier columns. */
  append(v: Float64Array): number {
    const { vectors, columns, table } = this;
    const j = this.count++;
    if (j === columns.length) {
      columns.push(vectors.create());
      this.factor.push(new Float64Array(j + 1));
      table.set(j, columns[j], columns[j], 1);
    }
    const [z, r] = [columns[j], this.factor[j]];
    if (j === 0) vectors.copy(z, v);
    for (let sweep = 0; sweep < this.sweeps && j > 0; sweep++) {
      table.sweep(j, z, 1, sweep === 0 ? v : z, z);
      for (let i = 0; i < j; i++) r[i] = (sweep === 0 ? 0 : r[i]) + table.multiple(i);
    }
    r[j] = vectors.norm(z);
    if (r[j] > 0) vectors.scale(z, 1 / r[j], z);
    return r[j];
  }
}
