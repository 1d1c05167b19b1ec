import type { CompressedRows } from '../../linalg/sparse';
import { modulus } from '../schur';
import type { BlockEigenpair } from './block';
import type { Components } from './components';

/** x is scaled down before an entry passes this, so that no sum overflows. */
const LARGE = 1e20;
const MOST_SWEEPS = 500;
const SETTLED = 1e-14;

/**
 * Extends a block's eigenvector to the whole matrix, in x, which must be zero. Earlier blocks stay zero, and each
 * later one solves (λI − Aᵦᵦ) xᵦ = what the blocks before it contribute.
 */
export function extendEigenvector(
  matrix: CompressedRows,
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
  const next = new Float64Array(x.length);
  /** Rows before this one in `rows` are zero. */
  let live = starts[component];

  for (let c = component + 1; c < components.count; c++) {
    const [from, to] = [starts[c], starts[c + 1]];
    // One row: xᵢ = Σ aᵢⱼxⱼ / (λ − aᵢᵢ). Otherwise xᵦ ← (Ax)ᵦ/λ, which settles as Aᵦᵦ has only smaller eigenvalues.
    const single = to - from === 1;
    const own = single ? diagonalEntry(matrix, rows[from]) : [0, 0];
    const pivot = modulus(pair.real - own[0], pair.imaginary - own[1]);
    const [cosine, sine] = [(pair.real - own[0]) / pivot, (pair.imaginary - own[1]) / pivot];

    for (let sweep = 0; sweep < (single ? 1 : MOST_SWEEPS); sweep++) {
      let largest = 0;
      for (let at = from; at < to; at++) {
        multiplyRow(matrix, rows[at], x, sum);
        next[2 * at] = cosine * sum.real + sine * sum.imaginary;
        next[2 * at + 1] = cosine * sum.imaginary - sine * sum.real;
        largest = Math.max(largest, Math.abs(sum.real) + Math.abs(sum.imaginary));
      }
      if (largest === 0) break;
      const divisor = largest > LARGE * pivot ? largest : pivot;
      if (divisor !== pivot) {
        for (let at = live; at < to; at++) {
          x[2 * rows[at]] *= pivot / divisor;
          x[2 * rows[at] + 1] *= pivot / divisor;
        }
        while (live < from && x[2 * rows[live]] === 0 && x[2 * rows[live] + 1] === 0) live++;
      }
      let change = 0;
      for (let k = 2 * from; k < 2 * to; k++) {
        const target = 2 * rows[k >> 1] + (k & 1);
        change = Math.max(change, Math.abs(next[k] / divisor - x[target]));
        x[target] = next[k] / divisor;
      }
      if (change <= (SETTLED * largest) / divisor) break;
    }
  }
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
