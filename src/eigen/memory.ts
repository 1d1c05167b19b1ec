// What a search for several eigenvalues takes of the 4 GB that a workspace can address.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import type { Workspace } from '../linalg/workspace';

/** A little is left for tables of indices. */
const USABLE_BYTES = 3.75 * 2 ** 30;
const MOST_FACTOR_BYTES = 2.5 * 2 ** 30;
/** Vectors: a round's directions with their products and the method's own, and those for each eigenvalue. */
const VECTORS = { hermitian: { fixed: 130, each: 2 }, nonsymmetric: { fixed: 60, each: 10 } };

type Kind = keyof typeof VECTORS;

/** How many more vectors of `size` numbers fit. */
export function roomForVectors(space: Workspace, size: number): number {
  return (USABLE_BYTES - space.bytesInUse) / (8 * size);
}

/** Refuses a count whose vectors, of `size` numbers, would not fit beside the matrix. */
export function refuseLargeCount(space: Workspace, kind: Kind, size: number, count: number): void {
  const { fixed, each } = VECTORS[kind];
  const most = Math.max(1, Math.floor((roomForVectors(space, size) - fixed) / each));
  if (count <= most) return;
  const gigabytes = (space.bytesInUse + 8 * size * (fixed + each * count)) / 2 ** 30;
  throw new InputError(
    `At this size, ${counted(count, 'value')} would need about ${gigabytes.toFixed(1)} GB, and a run can address 4 GB ` +
      `in all. Set count to at most ${most}.`,
  );
}

/** What is left for each of so many factors. */
export function bytesForFactor(space: Workspace, size: number, count: number, factors = 1): number {
  const { fixed, each } = VECTORS.hermitian;
  return Math.min(
    MOST_FACTOR_BYTES,
    (USABLE_BYTES - space.bytesInUse - 8 * size * (fixed + each * count)) / factors,
  );
}
