import binary from './generated/sparse';
import { KernelModule, type Workspace } from './workspace';

type Kernel = (...addressesAndSizes: number[]) => void;

const MODULE = new KernelModule<
  Record<
    'symmetricProduct' | 'realProduct' | 'realAdjointProduct' | 'complexProduct' | 'complexAdjointProduct',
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
  /** Set if the rows hold just one strict triangle of a real symmetric matrix. */
  triangle?: { side: 'lower' | 'upper'; diagonal: Float64Array };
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
const ROWS_PER_CALL = 8192;

export function sparseProduct(space: Workspace, matrix: CompressedRows, kind: ProductKind): Product {
  const kernels = space.kernels(MODULE);
  const { rows, columns, triangle } = matrix;
  const { scale, adjoint, complex } = kind;
  const starts = matrix.starts.byteOffset;
  const indices = matrix.indices.byteOffset;
  const real = matrix.real.byteOffset;
  const imaginary = matrix.imaginary?.byteOffset ?? 0;

  if (triangle) {
    const diagonal = triangle.diagonal.byteOffset;
    const [origin, step] = triangle.side === 'lower' ? [0, 1] : [rows - 1, -1];
    return ({ byteOffset: x }, { byteOffset: y }) => {
      for (let done = 0; done < rows; done += ROWS_PER_CALL) {
        const first = origin + step * done;
        const stop = origin + step * Math.min(rows, done + ROWS_PER_CALL);
        kernels.symmetricProduct(first, stop, step, starts, indices, real, diagonal, scale, x, y);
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
