// From the entries as listed to a SparseMatrix: mirroring, sorting, summing, finding symmetry, compressing.
import { brief, counted } from '../base/format';
import type { Triplets } from '../linalg/triplet-kernels';
import { compress } from './compress';
import { FormatFault } from './fault';
import type { Header } from './header';
import { sortAndMerge, sortTriplets } from './sort';
import { SparseMatrix } from './sparse-matrix';
import { findMirroredEntry, makeHermitian } from './symmetry';
import { addMirrorImages, foldDown, needsMirroring, surveyLayout, transpose } from './triplets';

/** `triplets` must be the last thing allocated in their workspace; what the matrix does not need of it is given back. */
export function assemble(header: Header, triplets: Triplets, warnings: string[]): SparseMatrix {
  const { rows, columns, field, symmetry, numbering } = header;
  const { space } = triplets;
  let layout = surveyLayout(triplets);
  let repeats = 0;

  if (needsMirroring(header) || (symmetry === 'symmetric' && layout.below > 0 && layout.above > 0)) {
    repeats += sortAndMerge(triplets, layout);
    refuseBothTriangles(triplets, header);
    warnOfDiagonal(triplets, header, warnings);
    if (needsMirroring(header)) {
      addMirrorImages(triplets, symmetry === 'skew-symmetric' ? -1 : 1, symmetry === 'symmetric' ? 1 : -1);
    } else foldDown(triplets);
    layout = surveyLayout(triplets);
  }
  const oneTriangle = symmetry === 'symmetric' && !needsMirroring(header);

  // Most files are in order of column. A real symmetric matrix is its own transpose, which is then in order.
  const transposed = rows === columns && !triplets.imaginary && layout.columnDescents < layout.rowDescents;
  if (transposed) layout = transpose(triplets, layout);
  repeats += sortAndMerge(triplets, layout);
  if (repeats > 0) {
    warnings.push(`Entries listed more than once were summed (${counted(repeats, 'repeat')}).`);
    refuseOverflow(triplets, transposed);
  }
  if (triplets.imaginary?.subarray(0, triplets.count).every((part) => part === 0))
    triplets.imaginary = undefined;

  const asymmetry = oneTriangle ? 0 : rows === columns ? makeHermitian(triplets, rows) : undefined;
  if (asymmetry === undefined) {
    if (transposed) sortTriplets(triplets, transpose(triplets, surveyLayout(triplets)));
    const structure = rows === columns ? 'nonsymmetric' : 'rectangular';
    return new SparseMatrix(space, compress(triplets, header), field, structure, warnings, numbering);
  }

  const structure = triplets.imaginary ? 'hermitian' : 'symmetric';
  if (asymmetry > 0) {
    warnings.push(
      `The matrix is ${triplets.imaginary ? 'Hermitian' : 'symmetric'} only up to rounding: mirror entries ` +
        `differ by up to ${brief(asymmetry)}. Their means were used.`,
    );
  }
  const side = oneTriangle && layout.above > 0 ? 'upper' : 'lower';
  const stored = compress(triplets, header, triplets.imaginary ? undefined : side);
  return new SparseMatrix(space, stored, field, structure, warnings, numbering);
}

function refuseBothTriangles(triplets: Triplets, { rows, symmetry }: Header): void {
  const k = findMirroredEntry(triplets, rows);
  if (k < 0) return;
  const [i, j] = [triplets.row[k] + 1, triplets.column[k] + 1];
  throw new FormatFault(
    `the banner says ${symmetry}, which lists one triangle, but the file has entries in both triangles, at ` +
      `(${j}, ${i}) and (${i}, ${j}). If it lists the whole matrix, change "${symmetry}" to "general".`,
  );
}

function warnOfDiagonal(triplets: Triplets, { symmetry }: Header, warnings: string[]): void {
  if (symmetry === 'symmetric') return;
  const { count, row, column, real, imaginary } = triplets;
  const skew = symmetry === 'skew-symmetric';
  for (let k = 0; k < count; k++) {
    if (row[k] !== column[k] || !(imaginary?.[k] || (skew && real[k]))) continue;
    warnings.push(
      `The banner says ${symmetry}, but the diagonal entry (${row[k] + 1}, ${row[k] + 1}) is not ` +
        `${skew ? 'zero' : 'real'}. The diagonal was kept as listed.`,
    );
    return;
  }
}

function refuseOverflow({ count, row, column, real, imaginary }: Triplets, transposed: boolean): void {
  for (let k = 0; k < count; k++) {
    if (Number.isFinite(real[k]) && Number.isFinite(imaginary?.[k] ?? 0)) continue;
    const [i, j] = transposed ? [column[k], row[k]] : [row[k], column[k]];
    throw new FormatFault(
      `the entries at (${i + 1}, ${j + 1}) sum to more than double precision can hold.`,
      0,
    );
  }
}
