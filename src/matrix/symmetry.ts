// Questions about an entry and its mirror image, for sorted entries of a square matrix.
import { TripletKernels, type Triplets } from '../linalg/triplet-kernels';
import { findRowStarts, surveyLayout } from './triplets';

/**
 * aᵢⱼ and conj(aⱼᵢ) count as equal within this share of the geometric mean of the largest entries of rows i and
 * j. It allows for values printed with 11 digits, and for noise where a sum should have cancelled.
 */
const ROUNDING = 1e-10;

/** An entry above the diagonal whose mirror image is stored too, or −1. */
export function findMirroredEntry(triplets: Triplets, order: number): number {
  return triplets.space.scoped(() => {
    const starts = findRowStarts(triplets, order).byteOffset;
    return new TripletKernels(triplets).run('findMirrored', [starts]).find((k) => k >= 0) ?? -1;
  });
}

/** If A = Aᴴ up to rounding, makes it exactly so and returns the largest difference there was. No entry may be 0. */
export function makeHermitian(triplets: Triplets, order: number): number | undefined {
  return triplets.space.scoped(() => {
    const { below, above } = surveyLayout(triplets);
    const starts = findRowStarts(triplets, order).byteOffset;
    const kernels = new TripletKernels(triplets);
    const differences = (side: 1 | -1, roots: number): number =>
      Math.max(...kernels.run('compareMirrors', [starts, side, ROUNDING, roots]));
    // If every entry below has its equal above, and there are no others there, one triangle has told all.
    if (below === above && differences(1, 0) === 0) return 0;

    const roots = rootsOfRowSizes(triplets, order).byteOffset;
    const largest = Math.max(differences(1, roots), differences(-1, roots));
    if (largest === Infinity) return undefined;
    kernels.run('averageMirrors', [starts]);
    return largest;
  });
}

function rootsOfRowSizes({ space, count, row, real, imaginary }: Triplets, order: number): Float64Array {
  const sizes = space.vector(order);
  for (let k = 0; k < count; k++) {
    sizes[row[k]] = Math.max(sizes[row[k]], Math.abs(real[k]), imaginary ? Math.abs(imaginary[k]) : 0);
  }
  for (let i = 0; i < order; i++) sizes[i] = Math.sqrt(sizes[i]);
  return sizes;
}
