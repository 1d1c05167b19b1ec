import type { Vectors } from './vectors';

/** A QR factorisation that grows by a column at a time. Its storage is made on first use, and kept. */
export class OrthogonalBasis {
  /** Z: the first `count` are orthonormal. */
  readonly columns: Float64Array[] = [];
  /** R by columns: the vector appended as number j is Σᵢ factor[j][i] columns[i]. */
  readonly factor: Float64Array[] = [];
  count = 0;

  /** One sweep of modified Gram–Schmidt gives a true distance; a second makes Z orthogonal to rounding. */
  constructor(
    private readonly vectors: Vectors,
    private readonly sweeps: 1 | 2,
  ) {}

  clear(): void {
    this.count = 0;
  }

  /** Appends v and returns its distance from the span of the earlier columns. */
  append(v: Float64Array): number {
    const { vectors, columns } = this;
    const j = this.count++;
    const z = (columns[j] ??= vectors.create());
    const r = (this.factor[j] ??= new Float64Array(j + 1)).fill(0);
    vectors.copy(z, v);
    for (let sweep = 0; sweep < this.sweeps && j > 0; sweep++) {
      let along = vectors.dot(z, columns[0]);
      for (let i = 0; i < j; i++) {
        r[i] += along;
        along = vectors.addThenDot(z, -along, columns[i], columns[i + 1]);
      }
    }
    r[j] = vectors.norm(z);
    if (r[j] > 0) vectors.scale(z, 1 / r[j], z);
    return r[j];
  }
}
