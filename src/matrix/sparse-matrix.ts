import {
  type CompressedRows,
  largestAbsoluteSum,
  type Product,
  type ProductKind,
  sparseProduct,
} from '../linalg/sparse';
import type { Workspace } from '../linalg/workspace';
import type { Numbering } from './numbering';
import type { MatrixSummary } from './summary';

/** The most cells along a side of the sparsity picture. */
const PICTURE_CELLS = 64;
/** Beyond 2^±900, a product's sums could overflow or its terms lose digits. */
const SAFE_SIZE = 2 ** 900;
const RESCUE = 2 ** 200;

/** A matrix in compressed rows, with the workspace in which it lies and in which it is solved. */
export class SparseMatrix {
  readonly rows: number;
  readonly columns: number;
  /** The matrix is `unit` times the stored one: a power of 2, and 1 unless the entries are extreme. */
  readonly unit: number = 1;
  /** Of the stored matrix: its largest absolute row or column sum, which is at least its 2-norm. */
  readonly norm: number;

  constructor(
    readonly space: Workspace,
    readonly stored: CompressedRows,
    readonly field: MatrixSummary['field'],
    /** As found in the entries. A `symmetric` matrix is real, and stored as a triangle. */
    readonly structure: MatrixSummary['structure'],
    /** What was assumed in reading it. */
    readonly warnings: string[],
    /** Of an Abaqus file. */
    readonly numbering?: Numbering,
  ) {
    this.rows = stored.rows;
    this.columns = stored.columns;
    this.norm = largestAbsoluteSum(space, stored);
    if (this.norm > SAFE_SIZE || (this.norm > 0 && this.norm < 1 / SAFE_SIZE)) {
      this.unit = this.norm > 1 ? RESCUE : 1 / RESCUE;
      for (const values of [stored.real, stored.imaginary ?? [], stored.diagonal ?? []]) {
        for (let k = 0; k < values.length; k++) values[k] /= this.unit;
      }
      this.norm = largestAbsoluteSum(space, stored);
    }
  }

  /** Whether vectors that it multiplies hold (real, imaginary) pairs. */
  get complex(): boolean {
    return this.stored.imaginary !== undefined;
  }

  /** Whether A = Aᴴ, as for a real symmetric matrix. */
  get hermitian(): boolean {
    return this.structure === 'symmetric' || this.structure === 'hermitian';
  }

  /** A product with the stored matrix. */
  product(kind: ProductKind): Product {
    return sparseProduct(this.space, this.stored, { complex: this.complex, ...kind });
  }

  /** Visits every nonzero entry, of both triangles. */
  forEach(visit: (row: number, column: number, real: number, imaginary: number) => void): void {
    const { starts, indices, real, imaginary, diagonal } = this.stored;
    const { unit } = this;
    for (let i = 0; i < this.rows; i++) {
      if (diagonal?.[i]) visit(i, i, unit * diagonal[i], 0);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        visit(i, indices[k], unit * real[k], imaginary ? unit * imaginary[k] : 0);
        if (diagonal) visit(indices[k], i, unit * real[k], 0);
      }
    }
  }

  summary(withSparsity = false): MatrixSummary {
    const { rows, columns, field, structure } = this;
    const { real, diagonal } = this.stored;
    let nonzeros = diagonal ? 2 * real.length : real.length;
    if (diagonal) for (let i = 0; i < rows; i++) if (diagonal[i] !== 0) nonzeros++;
    return { rows, columns, nonzeros, field, structure, ...(withSparsity && { sparsity: this.sparsity() }) };
  }

  private sparsity(): MatrixSummary['sparsity'] {
    const shrink = Math.min(1, PICTURE_CELLS / Math.max(this.rows, this.columns));
    const [rows, columns] = [this.rows, this.columns].map((size) => Math.max(1, Math.round(size * shrink)));
    const [down, across] = [rows / this.rows, columns / this.columns];
    const counts = new Int32Array(rows * columns);
    this.forEach((i, j) => counts[Math.floor(i * down) * columns + Math.floor(j * across)]++);
    return { rows, columns, counts: Array.from(counts) };
  }
}
