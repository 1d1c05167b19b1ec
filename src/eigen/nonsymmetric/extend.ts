import { Basis } from '../../linalg/basis';
import { type CompressedRows, sparseProduct } from '../../linalg/sparse';
import { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { scaleFor } from '../accuracy';
import { residualOf } from '../krylov/krylov-schur';
import { modulus } from '../krylov/schur';
import { roomForVectors } from '../memory';
import { type BlockEigenpair, extractBlock } from './block';
import type { Components } from './components';

/** x is scaled down before an entry passes this, so that no sum overflows. */
const LARGE = 1e20;
/** The most directions of a cycle of GMRES, and the most cycles. */
const GMRES = { directions: 100, cycles: 10 };
const SETTLED = 1e-14;
/** Sweeps go on while their changes fall at this rate, but for a factor at the start. */
const SWEEPS = { rate: 0.9, slack: 10 };

/**
 * Extends a block's eigenvector to the whole matrix, in x, which must be zero. Earlier blocks stay zero, and each
 * later one solves (λI − Aᵦᵦ) xᵦ = what the blocks before it contribute.
 */
export function extendEigenvector(
  matrix: SparseMatrix,
  components: Components,
  component: number,
  pair: BlockEigenpair,
  x: Float64Array,
): void {
  const { rows, starts } = components;
  components
    .members(component)
    .forEach((i, place) => x.set(pair.vector.subarray(2 * place, 2 * place + 2), 2 * i));
  const sum = { real: 0, imaginary: 0 };
  /** Rows before this one in `rows` are zero. */
  let live = starts[component];

  for (let c = component + 1; c < components.count; c++) {
    const [from, to] = [starts[c], starts[c + 1]];
    if (relax(matrix.stored, rows, from, to, pair, x)) continue;
    for (let at = from; at < to; at++) x.fill(0, 2 * rows[at], 2 * rows[at] + 2);
    const side = [];
    let largest = 0;
    for (let at = from; at < to; at++) {
      multiplyRow(matrix.stored, rows[at], x, sum);
      side.push(sum.real, sum.imaginary);
      largest = Math.max(largest, Math.abs(sum.real) + Math.abs(sum.imaginary));
    }
    if (largest === 0) continue;
    const unit = side.map((entry) => entry / largest);
    const { solution, pivot } =
      to - from === 1
        ? divide(matrix.stored, rows[from], pair, unit)
        : solveBlock(matrix, components, c, pair, unit);
    const shrink = largest > LARGE * pivot ? pivot / largest : 1;
    if (shrink < 1) {
      for (let at = live; at < from; at++) {
        x[2 * rows[at]] *= shrink;
        x[2 * rows[at] + 1] *= shrink;
      }
      while (live < from && x[2 * rows[live]] === 0 && x[2 * rows[live] + 1] === 0) live++;
    }
    const size = shrink < 1 ? 1 : largest / pivot;
    for (let k = 0; k < side.length; k++) x[2 * rows[from + (k >> 1)] + (k & 1)] = size * solution[k];
  }
}

/**
 * Gauss–Seidel sweeps over a block, in x itself. They need no memory, and settle where the block's eigenvalues are well
 * below λ. False if they do not, or x grows large.
 */
function relax(
  { starts, indices, real, imaginary }: CompressedRows,
  rows: Int32Array,
  from: number,
  to: number,
  pair: BlockEigenpair,
  x: Float64Array,
): boolean {
  for (let allowed = Infinity; ; allowed *= SWEEPS.rate) {
    let [change, largest] = [0, 0];
    for (let at = from; at < to; at++) {
      // xᵢ = (a + ib)/(c + id), with the sum of the other entries over λ − aᵢᵢ
      const i = rows[at];
      let [a, b, c, d] = [0, 0, pair.real, pair.imaginary];
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        const j = indices[k];
        const turn = imaginary ? imaginary[k] : 0;
        if (j === i) {
          c -= real[k];
          d -= turn;
        } else {
          a += real[k] * x[2 * j] - turn * x[2 * j + 1];
          b += real[k] * x[2 * j + 1] + turn * x[2 * j];
        }
      }
      const pivot = a === 0 && b === 0 ? 1 : modulus(c, d);
      const u = (a * (c / pivot) + b * (d / pivot)) / pivot;
      const v = (b * (c / pivot) - a * (d / pivot)) / pivot;
      change = Math.max(change, Math.abs(u - x[2 * i]) + Math.abs(v - x[2 * i + 1]));
      largest = Math.max(largest, Math.abs((x[2 * i] = u)) + Math.abs((x[2 * i + 1] = v)));
    }
    if (!(largest <= LARGE && change <= allowed)) return false;
    if (to - from === 1 || change <= SETTLED * largest) return true;
    if (allowed === Infinity) allowed = SWEEPS.slack * change;
  }
}

/** xᵦ is `solution` over `pivot`, which may be 0. */
interface Quotient {
  solution: ArrayLike<number>;
  pivot: number;
}

function divide(
  matrix: CompressedRows,
  row: number,
  pair: BlockEigenpair,
  [real, imaginary]: number[],
): Quotient {
  const own = diagonalEntry(matrix, row);
  const pivot = modulus(pair.real - own[0], pair.imaginary - own[1]);
  const [cosine, sine] =
    pivot > 0 ? [(pair.real - own[0]) / pivot, (pair.imaginary - own[1]) / pivot] : [1, 0];
  return { solution: [cosine * real + sine * imaginary, cosine * imaginary - sine * real], pivot };
}

/** GMRES in its simpler form: directions U whose images (Aᵦᵦ − λ)U are orthonormal. */
function solveBlock(
  matrix: SparseMatrix,
  components: Components,
  c: number,
  pair: BlockEigenpair,
  side: number[],
): Quotient {
  const { space } = matrix;
  return space.scoped(() => {
    const scale = scaleFor(matrix.norm);
    const vectors = new Vectors(space, side.length);
    const apply = sparseProduct(space, extractBlock(matrix, components, c), { scale, complex: true });
    const value = { real: scale * pair.real, imaginary: scale * pair.imaginary };
    const [solution, residual] = [vectors.create(), vectors.create()];
    const affordable = Math.max(1, Math.floor(roomForVectors(space, side.length) / 2));
    const directions = Math.min(GMRES.directions, side.length / 2, affordable);
    const [U, images] = [0, 1].map(() => new Basis(vectors, directions, true));
    for (let cycle = 0; cycle < GMRES.cycles; cycle++) {
      // The residual b − (λ − A)x is b + (A − λ)x.
      residualOf(vectors, apply, solution, value, residual);
      side.forEach((entry, k) => (residual[k] += entry));
      const settled = (): boolean => vectors.norm(residual) <= SETTLED * vectors.norm(solution);
      if (settled()) break;
      for (U.count = images.count = 0; U.count < U.capacity && !settled();) {
        const [u, image] = [U.column(U.count), images.column(U.count)];
        const parts = new Float64Array(2 * U.count);
        vectors.copy(u, U.count === 0 ? residual : images.column(U.count - 1));
        residualOf(vectors, apply, u, value, image);
        const length = images.orthonormalize(image, undefined, parts);
        if (length === 0) break;
        U.subtract(u, parts);
        vectors.scale(u, 1 / length, u);
        images.count = ++U.count;
        const along = images.project(residual, U.count - 1).slice();
        images.subtract(residual, along, U.count - 1);
        U.subtract(solution, along, U.count - 1);
      }
    }
    return { solution: solution.slice(), pivot: 1 / scale };
  });
}

function diagonalEntry({ starts, indices, real, imaginary }: CompressedRows, i: number): [number, number] {
  for (let k = starts[i]; k < starts[i + 1]; k++) if (indices[k] === i) return [real[k], imaginary?.[k] ?? 0];
  return [0, 0];
}

function multiplyRow(
  matrix: CompressedRows,
  i: number,
  x: Float64Array,
  sum: { real: number; imaginary: number },
): void {
  const { starts, indices, real, imaginary } = matrix;
  sum.real = sum.imaginary = 0;
  for (let k = starts[i]; k < starts[i + 1]; k++) {
    const j = 2 * indices[k];
    const turn = imaginary ? imaginary[k] : 0;
    sum.real += real[k] * x[j] - turn * x[j + 1];
    sum.imaginary += real[k] * x[j + 1] + turn * x[j];
  }
}
