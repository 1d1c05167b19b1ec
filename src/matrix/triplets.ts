// Entries as (row, column, value), the form between a file and compressed rows. All changes are made in place.
import { reduce } from '../linalg/in-blocks';
import { TripletKernels, type Triplets } from '../linalg/triplet-kernels';
import type { Workspace } from '../linalg/workspace';
import type { Header } from './header';

/** Only a real symmetric matrix stays as one triangle. */
export function needsMirroring({ field, symmetry }: Header): boolean {
  return symmetry === 'skew-symmetric' || (symmetry !== 'general' && field === 'complex');
}

/** Reserves addresses only: a page takes up memory once an entry is written to it. The values come first. */
export function allocateTriplets(space: Workspace, header: Header): Triplets {
  const capacity = header.entries * (needsMirroring(header) ? 2 : 1);
  const real = space.vector(capacity);
  const imaginary = header.field === 'complex' ? space.vector(capacity) : undefined;
  const [row, column] = [space.integers(capacity), space.integers(capacity)];
  const dofs = header.abaqus === 'node-dof' ? space.integers(capacity) : undefined;
  return { space, count: 0, real, imaginary, row, column, dofs };
}

/** Makes room for `capacity` real entries. `triplets` must be the last thing allocated in their workspace. */
export function enlargeTriplets(triplets: Triplets, capacity: number): void {
  const { space, count, real } = triplets;
  const parts = (['row', 'column', 'dofs'] as const).filter((part) => triplets[part]);
  const stride = 64 * Math.ceil(capacity / 16);
  space.allocate(real.byteOffset + (2 + parts.length) * stride - space.allocate(0));
  const { buffer } = space.memory;
  triplets.real = new Float64Array(buffer, real.byteOffset, capacity);
  for (let k = parts.length - 1; k >= 0; k--) {
    const moved = new Int32Array(buffer, real.byteOffset + (2 + k) * stride, capacity);
    moved.set(triplets[parts[k]]!.subarray(0, count));
    triplets[parts[k]] = moved;
  }
}

/** An array file lists its columns in turn, each from the top or, with a symmetry, from the diagonal. */
export function fillArrayIndices({ row, column }: Triplets, { rows, columns, symmetry }: Header): void {
  for (let j = 0, k = 0; j < columns; j++) {
    const first = symmetry === 'general' ? 0 : symmetry === 'skew-symmetric' ? j + 1 : j;
    for (let i = first; i < rows; i++, k++) {
      row[k] = i;
      column[k] = j;
    }
  }
}

/** Returns the new layout. */
export function transpose(triplets: Triplets, layout: Layout): Layout {
  [triplets.row, triplets.column] = [triplets.column, triplets.row];
  const { below, above, rowDescents, columnDescents, rowBreaks, columnBreaks, zeros } = layout;
  return {
    below: above,
    above: below,
    rowDescents: columnDescents,
    columnDescents: rowDescents,
    rowBreaks: columnBreaks,
    columnBreaks: rowBreaks,
    zeros,
  };
}

/** Moves each row and column i to `places[i]`, and drops those whose place is −1. */
export function renumber(triplets: Triplets, places: Int32Array): void {
  const { count, row, column, real, imaginary } = triplets;
  let kept = 0;
  for (let k = 0; k < count; k++) {
    const i = (row[kept] = places[row[k]]);
    const j = (column[kept] = places[column[k]]);
    real[kept] = real[k];
    if (imaginary) imaginary[kept] = imaginary[k];
    if (i >= 0 && j >= 0) kept++;
  }
  triplets.count = kept;
}

/** Counts of entries. */
export interface Layout {
  /** Strictly below, and strictly above, the diagonal. */
  below: number;
  above: number;
  /** With a row, or a column, less than that of the entry before. */
  rowDescents: number;
  columnDescents: number;
  /** Not strictly after the entry before, in order of row and then column, or the other way round. */
  rowBreaks: number;
  columnBreaks: number;
  /** With a real part of 0. */
  zeros: number;
}

/** The words that the kernel writes for a block. */
const SURVEY_WORDS = 8;

export function surveyLayout(triplets: Triplets): Layout {
  return triplets.space.scoped(() => {
    const kernels = new TripletKernels(triplets);
    const out = triplets.space.integers(SURVEY_WORDS * kernels.blocks);
    kernels.run('survey', [out.byteOffset]);
    const [below, above, rowDescents, columnDescents, rowBreaks, columnBreaks, zeros] = Array.from(
      { length: SURVEY_WORDS },
      (_, word) => reduce('sum', out, kernels.blocks, word, SURVEY_WORDS),
    );
    return { below, above, rowDescents, columnDescents, rowBreaks, columnBreaks, zeros };
  });
}

/** Adds the mirror image of each entry off the diagonal, with these signs on its two parts. */
export function addMirrorImages(triplets: Triplets, realSign: number, imaginarySign: number): void {
  const { count, row, column, real, imaginary } = triplets;
  let next = count;
  for (let k = 0; k < count; k++) {
    if (row[k] === column[k]) continue;
    row[next] = column[k];
    column[next] = row[k];
    real[next] = realSign * real[k];
    if (imaginary) imaginary[next] = imaginarySign * imaginary[k];
    next++;
  }
  triplets.count = next;
}

/** Moves every entry above the diagonal to its mirror image. For real symmetric matrices. */
export function foldDown({ count, row, column }: Triplets): void {
  for (let k = 0; k < count; k++) {
    const i = row[k];
    const j = column[k];
    row[k] = Math.max(i, j);
    column[k] = Math.min(i, j);
  }
}

/** Of sorted entries: sums those in one place and drops zeros. Returns the number of repeats. */
export function mergeRepeats(triplets: Triplets): number {
  const { count, row, column, real, imaginary } = triplets;
  let kept = 0;
  let repeats = 0;
  for (let k = 0; k < count; k++, kept++) {
    const first = k;
    const i = row[k];
    const j = column[k];
    let re = real[k];
    let im = imaginary ? imaginary[k] : 0;
    while (k + 1 < count && column[k + 1] === j && row[k + 1] === i) {
      re += real[++k];
      if (imaginary) im += imaginary[k];
    }
    repeats += k - first;
    if (re === 0 && im === 0) kept--;
    else if (kept !== k) {
      row[kept] = i;
      column[kept] = j;
      real[kept] = re;
      if (imaginary) imaginary[kept] = im;
    }
  }
  triplets.count = kept;
  return repeats;
}

/** Of sorted entries: where each row starts, and at [rows] where the last ends. */
export function findRowStarts(triplets: Triplets, rows: number): Int32Array {
  const { space, count, row } = triplets;
  const starts = space.integers(rows + 1);
  space.scoped(() => new TripletKernels(triplets).run('findRowStarts', [starts.byteOffset]));
  return starts.fill(count, count > 0 ? row[count - 1] + 1 : 0);
}

/** A visitor that appends each entry, or only those of the lower triangle. */
export function appendTo(
  triplets: Triplets,
  isTriangle: boolean,
): (i: number, j: number, real: number, imaginary: number) => void {
  return (i, j, real, imaginary) => {
    if (isTriangle && j > i) return;
    const k = triplets.count++;
    triplets.row[k] = i;
    triplets.column[k] = j;
    triplets.real[k] = real;
    if (triplets.imaginary) triplets.imaginary[k] = imaginary;
  };
}
