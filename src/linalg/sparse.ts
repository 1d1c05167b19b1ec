import binary from './generated/sparse';
import { Vectors } from './vectors';
import { KernelModule, type Workspace } from './workspace';

type Kernel = (...addressesAndSizes: number[]) => void;

const MODULE = new KernelModule<
  Record<
    'addTriangleProduct' | 'realProduct' | 'realAdjointProduct' | 'complexProduct' | 'complexAdjointProduct',
    Kernel
  >
>(binary);

/** Row i holds entries starts[i] to starts[i + 1] − 1, in order of column. All arrays lie in one workspace. */
export interface CompressedRows {
  rows: number;
  columns: number;
  starts: Int32Array;
  indices: Int32Array;
  real: Float64Array;
  imaginary?: Float64Array;
  /** Set for a real symmetric matrix, whose rows then hold just one of its strict triangles. */
  diagonal?: Float64Array;
}

/** y = scale A x, or with Aᴴ. x and y are different arrays of the matrix's workspace. */
export type Product = (x: Float64Array, y: Float64Array) => void;

export interface ProductKind {
  scale: number;
  adjoint?: boolean;
  /** The vectors hold (real, imaginary) pairs, as they must for a complex matrix. Not for a triangle. */
  complex?: boolean;
}

/** A module is optimised only between calls, so a long product is made in several. */
const ROWS_PER_CALL = 2048;

export function sparseProduct(space: Workspace, matrix: CompressedRows, kind: ProductKind): Product {
  const kernels = space.kernels(MODULE);
  const { rows, columns, diagonal } = matrix;
  const { scale, adjoint, complex } = kind;
  const starts = matrix.starts.byteOffset;
  const indices = matrix.indices.byteOffset;
  const real = matrix.real.byteOffset;
  const imaginary = matrix.imaginary?.byteOffset ?? 0;

  if (diagonal) {
    const vectors = new Vectors(space, rows);
    return (x, y) => {
      vectors.weigh(y, scale, diagonal, x);
      for (let from = 0; from < rows; from += ROWS_PER_CALL) {
        const to = Math.min(rows, from + ROWS_PER_CALL);
        kernels.addTriangleProduct(from, to, starts, indices, real, scale, x.byteOffset, y.byteOffset);
      }
    };
  }
  return ({ byteOffset: x }, { byteOffset: y }) => {
    if (complex && adjoint) {
      kernels.complexAdjointProduct(rows, columns, starts, indices, real, imaginary, scale, x, y);
    } else if (complex) kernels.complexProduct(rows, starts, indices, real, imaginary, scale, x, y);
    else if (adjoint) kernels.realAdjointProduct(rows, columns, starts, indices, real, scale, x, y);
    else kernels.realProduct(rows, starts, indices, real, scale, x, y);
  };
}
