// Rows with a huge diagonal entry, by which a penalty holds a boundary. A product with such a matrix rounds away all the
// other eigenvalues. But its spectrum falls in two: that of the penalty rows alone, and that of the Schur complement
// on the rest. If the penalties are ρ times the rest, both are right to 1/ρ².
import { counted } from '../base/format';
import { Vectors } from '../linalg/vectors';
import { matrixFromEntries } from '../matrix/from-entries';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { type Eigenpair, exportVector, type Spectrum } from './eigenpair';
import type { ProductCounter } from './product-counter';

/** The least ρ. */
const PENALTY = 1e6;
/** The complement may have this many times the matrix's entries, and so many more. */
const MOST_FILL = { times: 2, more: 1e6 };
/** Each step of Jacobi's iteration on the rows that a part leaves out gains a factor of ρ. */
const STEPS = 3;

export interface Wanted {
  count: number;
  singular: boolean;
  height: (value: Pick<Eigenpair, 'eigenvalue' | 'imaginary'>) => number;
}

interface Split {
  /** The diagonal, as (real, imaginary) pairs. */
  diagonal: Float64Array;
  isPenalty: Uint8Array;
  /** The rows of each part, and each row's place in its own. */
  rows: [free: number[], held: number[]];
  places: Int32Array;
}

type Entry = [place: number, real: number, imaginary: number];

/** Runs `search` on each part that holds wanted values, or on the whole matrix if it has no penalties. */
export function searchAroundPenalties(
  matrix: SparseMatrix,
  wanted: Wanted,
  counter: ProductCounter,
  search: (part: SparseMatrix, count: number) => Spectrum,
): Spectrum {
  const { count, height } = wanted;
  const split = findPenalties(matrix);
  if (!split) return search(matrix, count);
  const [free, held] = split.rows;
  const level = height({ eigenvalue: 0, imaginary: 0 });
  const leads = held.map((i) => height({ eigenvalue: split.diagonal[2 * i], imaginary: 0 }) - level);
  const leading = leads.filter((lead) => lead > 0).length;
  if (count === 1 && leads.some((lead) => 2 * lead > matrix.norm * matrix.unit)) return search(matrix, count);

  const ofFree = Math.max(0, Math.min(count - leading, free.length));
  const spectra: Spectrum[] = [];
  for (const [side, share] of [ofFree, count - ofFree].entries()) {
    if (share === 0) continue;
    const found = matrix.space.scoped(() => {
      const part = partOf(matrix, split, side);
      return part && searchAroundPenalties(part, { ...wanted, count: share }, counter, search);
    });
    if (!found) return search(matrix, count);
    const pairs = found.pairs.map((pair) =>
      matrix.space.scoped(() => extend(matrix, split, side, pair, wanted, counter)),
    );
    spectra.push({ ...found, pairs });
  }
  const ofHeld = ofFree < count ? spectra.at(-1)!.pairs : [];
  const lead = spectra.find(({ status }) => status !== 'converged') ?? spectra[0];
  return {
    ...lead,
    message: `${lead.message} ${counted(held.length, 'penalty row was', 'penalty rows were')} solved apart from the rest.`,
    warnings: [...new Set(spectra.flatMap(({ warnings }) => warnings))],
    pairs: [...ofHeld.slice(0, leading), ...(ofFree > 0 ? spectra[0].pairs : []), ...ofHeld.slice(leading)],
    countProved: lead.countProved && spectra.every(({ countProved }) => countProved),
  };
}

/** Those above the lowest gap of ρ in the diagonal's sizes, if all entries off it lie below that gap too. */
function findPenalties(matrix: SparseMatrix): Split | undefined {
  const { rows: order, columns, stored, norm } = matrix;
  const entries = stored.diagonal ?? stored.real;
  let largest = 0;
  for (let k = 0; k < entries.length; k++) largest = Math.max(largest, Math.abs(entries[k]));
  if (order !== columns || !(norm - largest < (2 * norm) / PENALTY)) return undefined;

  const [diagonal, couplings] = [new Float64Array(2 * order), new Float64Array(order)];
  matrix.forEach((i, j, real, imaginary) => {
    if (i === j) [diagonal[2 * i], diagonal[2 * i + 1]] = [real, imaginary];
    else {
      const half = (Math.abs(real) + Math.abs(imaginary)) / 2;
      couplings[i] += half;
      couplings[j] += half;
    }
  });
  const coupling = couplings.reduce((a, b) => Math.max(a, b));
  const sizes = couplings.map((_, i) => Math.abs(diagonal[2 * i]));
  const least = sizes
    .toSorted()
    .find((size, k, sorted) => coupling + sorted[k - 1] > 0 && size >= PENALTY * (coupling + sorted[k - 1]));
  if (least === undefined) return undefined;

  const isPenalty = Uint8Array.from(sizes, (size) => Number(size >= least));
  const rows: Split['rows'] = [[], []];
  const places = Int32Array.from(isPenalty, (side, i) => rows[side].push(i) - 1);
  return { diagonal, isPenalty, rows, places };
}

/** Side 1 is the block of the penalty rows, and side 0 the Schur complement. Undefined if that would be too full. */
function partOf(
  matrix: SparseMatrix,
  { diagonal, isPenalty, rows, places }: Split,
  side: number,
): SparseMatrix | undefined {
  const [held, most] = [rows[1], matrix.summary().nonzeros];
  const [inColumn, inRow] = [0, 1].map(() => held.map((): Entry[] => []));
  matrix.forEach((i, j, real, imaginary) => {
    if (side === 1 || isPenalty[i] === isPenalty[j]) return;
    if (isPenalty[i]) inRow[places[i]].push([places[j], real, imaginary]);
    else inColumn[places[j]].push([places[i], real, imaginary]);
  });
  const fill = held.reduce((sum, _, p) => sum + inColumn[p].length * inRow[p].length, 0);
  if (fill > MOST_FILL.times * most + MOST_FILL.more) return undefined;

  const order = rows[side].length;
  return matrixFromEntries(matrix, { rows: order, columns: order, entries: most + fill }, (add) => {
    matrix.forEach((i, j, real, imaginary) => {
      if (isPenalty[i] === side && isPenalty[j] === side) add(places[i], places[j], real, imaginary);
    });
    held.forEach((row, p) => {
      for (const [i, ...above] of inColumn[p]) {
        const [a, b] = quotient(above[0], above[1], diagonal[2 * row], diagonal[2 * row + 1]);
        for (const [j, c, d] of inRow[p]) add(i, j, b * d - a * c, -a * d - b * c);
      }
    });
  });
}

/** A part's eigenpair as one of the whole matrix, with a fresh residual. */
function extend(
  matrix: SparseMatrix,
  { diagonal, rows }: Split,
  side: number,
  pair: Eigenpair,
  { singular }: Wanted,
  counter: ProductCounter,
): Eigenpair {
  const { vector } = pair;
  if (!vector) return pair;
  const complex = matrix.complex || vector.imaginary !== undefined;
  const width = complex ? 2 : 1;
  const vectors = new Vectors(matrix.space, width * matrix.rows);
  const [x, gap] = [vectors.create(), vectors.create()];
  rows[side].forEach((i, k) => {
    x[width * i] = vector.real[k];
    if (complex) x[2 * i + 1] = vector.imaginary?.[k] ?? 0;
  });
  const apply = counter.counting(matrix.product({ scale: matrix.unit, complex }));
  // A singular vector of the complement is one that the penalty rows take to 0.
  const [real, imaginary] = singular ? [0, 0] : [pair.eigenvalue, pair.imaginary];
  for (let step = singular && side === 1 ? STEPS : 0; ; step++) {
    apply(x, gap);
    vectors.add(gap, -real, x);
    for (let i = 0; imaginary !== 0 && i < x.length; i++)
      gap[i] += i % 2 ? -imaginary * x[i - 1] : imaginary * x[i + 1];
    if (step === STEPS) break;
    for (const i of rows[1 - side]) {
      const change = quotient(
        gap[width * i],
        complex ? gap[2 * i + 1] : 0,
        diagonal[2 * i] - real,
        diagonal[2 * i + 1] - imaginary,
      );
      for (let part = 0; part < width; part++) x[width * i + part] -= change[part];
    }
  }
  const residual = singular ? pair.residual : vectors.norm(gap) / vectors.norm(x);
  return {
    ...pair,
    residual,
    relativeResidual:
      pair.residual > 0
        ? pair.relativeResidual * (residual / pair.residual)
        : residual && residual / Math.hypot(pair.eigenvalue, pair.imaginary, pair.errorBound),
    errorBound: pair.errorBound + Math.max(0, residual - pair.residual),
    vector: exportVector(vectors, x, complex),
  };
}

/** (a + ib)/(c + id) */
function quotient(a: number, b: number, c: number, d: number): [number, number] {
  const size = Math.hypot(c, d);
  const [cosine, sine] = [c / size, d / size];
  return [(a * cosine + b * sine) / size, (b * cosine - a * sine) / size];
}
