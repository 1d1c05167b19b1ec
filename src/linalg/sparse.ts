import type { CompressedRows } from './compressed-rows';
import { MODULE, overRowBlocks } from './row-blocks';
import { Vectors } from './vectors';
import type { Workspace } from './workspace';

export type { CompressedRows };

/** y = scale A x, or with Aᴴ. x and y are different arrays of the matrix's workspace. */
export type Product = (x: Float64Array, y: Float64Array) => void;

export interface ProductKind {
  scale: number;
  adjoint?: boolean;
  /** The vectors hold (real, imaginary) pairs, as they must for a complex matrix. Not for a triangle. */
  complex?: boolean;
}

export function sparseProduct(space: Workspace, matrix: CompressedRows, kind: ProductKind): Product {
  const { scale, adjoint, complex } = kind;
  const run = matrix.diagonal
    ? overRowBlocks(space, matrix, 'triangleProduct', 1)
    : adjoint
      ? overRowBlocks(
          space,
          matrix,
          complex ? 'complexAdjointProduct' : 'realAdjointProduct',
          complex ? 2 : 1,
        )
      : overRowBlocks(space, matrix, complex ? 'complexProduct' : 'realProduct', 0);
  const others = (matrix.diagonal ?? matrix.imaginary)?.byteOffset ?? 0;
  return (x, y) => void run(others, scale, x.byteOffset, y.byteOffset);
}

/**
 * A product with a real symmetric matrix in which large entries that cancel cost no digits. It takes about three
 * times as long.
 */
export function compensatedProduct(
  space: Workspace,
  { rows, starts, indices, real, diagonal }: CompressedRows,
  scale: number,
): Product {
  const kernel = space.kernels(MODULE).compensatedProduct;
  const arrays = [starts, indices, real, diagonal!].map((array) => array.byteOffset);
  const sums = space.reserve(16 * rows);
  return (x, y) => void kernel(rows, ...arrays, scale, x.byteOffset, y.byteOffset, sums);
}

/** Σ |aᵢⱼ xᵢ xⱼ| of a real symmetric matrix, to which the rounding of xᵀAx is proportional. */
export function absoluteForm(
  space: Workspace,
  { rows, starts, indices, real, diagonal }: CompressedRows,
  x: Float64Array,
): number {
  const arrays = [starts, indices, real, diagonal!, x].map((array) => array.byteOffset);
  return space.kernels(MODULE).absoluteForm(rows, ...arrays) as number;
}

/** The largest absolute row or column sum, with |real| + |imaginary| for the size of a complex entry. */
export function largestAbsoluteSum(space: Workspace, matrix: CompressedRows): number {
  return space.scoped(() => {
    const vectors = new Vectors(space, matrix.columns);
    const sums = vectors.create();
    const [imaginary, diagonal] = [matrix.imaginary, matrix.diagonal].map(
      (values) => values?.byteOffset ?? 0,
    );
    const ofRows = overRowBlocks(space, matrix, 'absoluteSums', 1)(imaginary, diagonal, sums.byteOffset);
    return Math.max(...ofRows, vectors.maxNorm(sums));
  });
}
