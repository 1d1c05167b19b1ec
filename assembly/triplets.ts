// From entries as (row, column, value) to compressed rows. src/linalg/triplet-kernels.ts describes the arguments.
export { closeGap, findRowStarts, keepTriangle, move, survey } from './triplets/compress';
export { averageMirrors, compareMirrors, findMirrored } from './triplets/mirrors';
export { partition, sortBucket, sortRows } from './triplets/sort';
