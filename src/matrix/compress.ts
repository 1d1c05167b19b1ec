import type { CompressedRows } from '../linalg/sparse';
import type { Workspace } from '../linalg/workspace';
import { findRowStarts, integers, type Triplets } from './triplets';

/**
 * Compresses sorted entries where they lie, and gives the rest of their memory back to `space`. With `side`,
 * only that strict triangle and the diagonal are kept.
 */
export function compress(
  space: Workspace,
  triplets: Triplets,
  { rows, columns }: { rows: number; columns: number },
  side?: 'lower' | 'upper',
): CompressedRows {
  // These two are made above the entries and moved down afterwards, so that the matrix is one block.
  const diagonal = space.vector(side ? rows : 0);
  const starts = integers(space, rows + 1);
  if (side) keepTriangle(triplets, side === 'lower' ? 1 : -1, diagonal, starts);
  else findRowStarts(triplets, starts);

  const { count, real, imaginary, column } = triplets;
  const { buffer } = space.memory;
  let top = real.byteOffset;
  const moveDown = (array: Int32Array | Float64Array, length: number): number => {
    const address = top;
    const bytes = length * array.BYTES_PER_ELEMENT;
    if (address !== array.byteOffset) {
      new Uint8Array(buffer).copyWithin(address, array.byteOffset, array.byteOffset + bytes);
    }
    top += Math.ceil(bytes / 64) * 64;
    return address;
  };
  const matrix: CompressedRows = {
    rows,
    columns,
    real: new Float64Array(buffer, moveDown(real, count), count),
    imaginary: imaginary && new Float64Array(buffer, moveDown(imaginary, count), count),
    indices: new Int32Array(buffer, moveDown(column, count), count),
    diagonal: side && new Float64Array(buffer, moveDown(diagonal, rows), rows),
    starts: new Int32Array(buffer, moveDown(starts, rows + 1), rows + 1),
  };
  space.release(top);
  return matrix;
}

function keepTriangle(triplets: Triplets, sign: number, diagonal: Float64Array, starts: Int32Array): void {
  const { count, row, column, real } = triplets;
  let kept = 0;
  let next = 0;
  for (let k = 0; k < count; k++) {
    const i = row[k];
    const j = column[k];
    while (next <= i) starts[next++] = kept;
    if (i === j) diagonal[i] = real[k];
    else if (sign * (i - j) > 0) {
      column[kept] = j;
      real[kept++] = real[k];
    }
  }
  starts.fill(kept, next);
  triplets.count = kept;
}
