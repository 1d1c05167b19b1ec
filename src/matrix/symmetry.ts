// Questions about an entry and its mirror image, for sorted entries of a square matrix.
import { findRowStarts, type Triplets } from './triplets';

/**
 * aᵢⱼ and conj(aⱼᵢ) count as equal within this share of the geometric mean of the largest entries of rows i and
 * j. It allows for values printed with 11 digits, and for noise where a sum should have cancelled.
 */
const ROUNDING = 1e-10;

/** Calls `visit` with each entry and its mirror image (−1 if there is none), until it returns false. */
function everyMirror(
  triplets: Triplets,
  order: number,
  visit: (k: number, mirror: number) => boolean,
): boolean {
  const { count, row, column } = triplets;
  // Rows are visited in order, so the search within row j only moves forward.
  const cursors = findRowStarts(triplets, new Int32Array(order + 1));
  for (let k = 0; k < count; k++) {
    const i = row[k];
    const j = column[k];
    let at = cursors[j];
    while (at < count && row[at] === j && column[at] < i) at++;
    cursors[j] = at;
    if (!visit(k, at < count && row[at] === j && column[at] === i ? at : -1)) return false;
  }
  return true;
}

/** An entry off the diagonal whose mirror image is stored too, or −1. */
export function findMirroredEntry(triplets: Triplets, order: number): number {
  let found = -1;
  everyMirror(triplets, order, (k, mirror) => {
    if (mirror > k) found = k;
    return found < 0;
  });
  return found;
}

/** If A = Aᴴ up to rounding, makes it exactly so and returns the largest difference there was. */
export function makeHermitian(triplets: Triplets, order: number): number | undefined {
  const { row, column, real, imaginary } = triplets;
  let roots: Float64Array | undefined;
  let largest = 0;
  const hermitian = everyMirror(triplets, order, (k, mirror) => {
    let difference = Math.abs(real[k] - (mirror < 0 ? 0 : real[mirror]));
    if (imaginary) difference += Math.abs(imaginary[k] + (mirror < 0 ? 0 : imaginary[mirror]));
    if (difference === 0) return true;
    largest = Math.max(largest, difference);
    roots ??= rootsOfRowSizes(triplets, order);
    return difference <= ROUNDING * roots[row[k]] * roots[column[k]];
  });
  if (!hermitian) return undefined;
  if (largest === 0) return 0;
  everyMirror(triplets, order, (k, mirror) => {
    if (mirror < 0) {
      real[k] = 0;
      if (imaginary) imaginary[k] = 0;
    } else if (mirror >= k) {
      real[k] = real[mirror] += (real[k] - real[mirror]) / 2;
      if (imaginary) imaginary[mirror] = -(imaginary[k] = imaginary[k] / 2 - imaginary[mirror] / 2);
    }
    return true;
  });
  return largest;
}

function rootsOfRowSizes({ count, row, real, imaginary }: Triplets, order: number): Float64Array {
  const sizes = new Float64Array(order);
  for (let k = 0; k < count; k++) {
    sizes[row[k]] = Math.max(sizes[row[k]], Math.abs(real[k]), imaginary ? Math.abs(imaginary[k]) : 0);
  }
  return sizes.map(Math.sqrt);
}
