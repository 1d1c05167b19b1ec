import type { CompressedRows } from '../linalg/sparse';
import { TripletKernels, type Triplets } from '../linalg/triplet-kernels';
import { findRowStarts } from './triplets';

/** `count` entries from number `first` on. */
type Run = [first: number, count: number];

/**
 * Compresses sorted entries where they lie, and gives the rest of their memory back to the workspace. With `side`,
 * only that strict triangle and the diagonal are kept.
 */
export function compress(
  triplets: Triplets,
  { rows, columns }: { rows: number; columns: number },
  side?: 'lower' | 'upper',
): CompressedRows {
  const { space, real, imaginary, column } = triplets;
  // These two are made above the entries and moved down afterwards, so that the matrix is one block.
  const diagonal = side && space.vector(rows);
  const starts = side ? space.integers(rows + 1) : findRowStarts(triplets, rows);
  const kernels = new TripletKernels(triplets);
  const kept: Run[] = diagonal
    ? keepTriangle(triplets, kernels, side === 'lower' ? 1 : -1, diagonal, starts)
    : [[0, triplets.count]];
  const count = starts[rows];

  let top = real.byteOffset;
  const moveDown = (array: Int32Array | Float64Array, runs: Run[]): number => {
    const address = top;
    const size = array.BYTES_PER_ELEMENT;
    for (const [first, length] of runs) {
      kernels.direct.move(top, array.byteOffset + size * first, size * length);
      top += size * length;
    }
    top = Math.ceil(top / 64) * 64;
    return address;
  };
  const { buffer } = space.memory;
  const matrix: CompressedRows = {
    rows,
    columns,
    real: new Float64Array(buffer, moveDown(real, [[0, count]]), count),
    imaginary: imaginary && new Float64Array(buffer, moveDown(imaginary, kept), count),
    indices: new Int32Array(buffer, moveDown(column, kept), count),
    diagonal: diagonal && new Float64Array(buffer, moveDown(diagonal, [[0, rows]]), rows),
    starts: new Int32Array(buffer, moveDown(starts, [[0, rows + 1]]), rows + 1),
  };
  space.release(top);
  return matrix;
}

/** Leaves the values packed, and returns where the columns that go with them still lie. */
function keepTriangle(
  { space, count, row }: Triplets,
  kernels: TripletKernels,
  sign: number,
  diagonal: Float64Array,
  starts: Int32Array,
): Run[] {
  const out = space.integers(2 * kernels.blocks);
  kernels.run('keepTriangle', [sign, diagonal.byteOffset, starts.byteOffset, out.byteOffset]);
  const runs = Array.from({ length: kernels.blocks }, (_, block): Run => [
    out[2 * block],
    out[2 * block + 1],
  ]);
  let kept = 0;
  runs.forEach(([, length], block) => {
    kernels.direct.closeGap(block, kernels.list, starts.byteOffset, kept, length);
    kept += length;
  });
  starts.fill(kept, count > 0 ? row[count - 1] + 1 : 0);
  return runs;
}
