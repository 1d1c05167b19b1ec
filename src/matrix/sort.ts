import { TripletKernels, type Triplets } from '../linalg/triplet-kernels';
import { type Layout, mergeRepeats, surveyLayout } from './triplets';

/** The two tables of assembly/triplets/sort.ts. */
const SCRATCH_BYTES = 2048;

/** Sorts by row, then column. */
export function sortTriplets(triplets: Triplets, { rowDescents, rowBreaks }: Layout): void {
  if (rowBreaks === 0) return;
  const { space } = triplets;
  space.scoped(() => {
    const kernels = new TripletKernels(triplets);
    if (rowDescents === 0)
      return void kernels.run('sortRows', [space.allocate(SCRATCH_BYTES * kernels.blocks)]);
    const ends = space.allocate(SCRATCH_BYTES);
    const buckets = kernels.direct.partition(kernels.list, ends) as number;
    kernels.run('sortBucket', [ends, space.allocate(SCRATCH_BYTES * buckets)], buckets);
  });
}

/** Sorts the entries, sums those in one place and drops zeros. Returns the number of repeats. */
export function sortAndMerge(triplets: Triplets, layout: Layout): number {
  sortTriplets(triplets, layout);
  const clean = layout.zeros === 0 && (layout.rowBreaks === 0 || surveyLayout(triplets).rowBreaks === 0);
  return clean ? 0 : mergeRepeats(triplets);
}
