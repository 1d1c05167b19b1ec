// Diagonal similarities, aᵢⱼ ← aᵢⱼ exp(lⱼ − lᵢ), keep the eigenvalues and can make them far less sensitive.
import type { CompressedRows } from '../../linalg/sparse';
import { modulus } from '../krylov/schur';

const MOST_SWEEPS = 60;
/** Sweeps end once no row's sum differs from its column's by more than this factor. */
const BALANCED = 2;

/** Balances an irreducible matrix in place and returns l. An eigenvector z of it becomes xᵢ = zᵢ exp(lᵢ). */
export function balance(matrix: CompressedRows): Float64Array {
  const logs = symmetrizingLogs(matrix);
  if (totalSize(matrix, logs) < (1 - 1e-12) * totalSize(matrix)) rescale(matrix, logs);
  else logs.fill(0);
  const change = new Float64Array(matrix.rows);
  for (let sweep = 0; sweep < MOST_SWEEPS && findImbalance(matrix, change); sweep++) {
    rescale(matrix, change);
    for (let i = 0; i < logs.length; i++) logs[i] += change[i];
  }
  return logs;
}

export function sizeAt({ real, imaginary }: CompressedRows, k: number): number {
  return imaginary ? modulus(real[k], imaginary[k]) : Math.abs(real[k]);
}

/**
 * Makes |aᵢⱼ| = |aⱼᵢ| along a spanning tree. Convection at a steady speed becomes symmetric in this way. Sweeps
 * cannot find that: each of its rows already balances its column.
 */
function symmetrizingLogs(matrix: CompressedRows): Float64Array {
  const { rows, starts, indices } = matrix;
  const logs = new Float64Array(rows).fill(NaN);
  const queue = new Int32Array(rows);
  logs[0] = 0;
  for (let head = 0, tail = 1; head < tail; head++) {
    const i = queue[head];
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const j = indices[k];
      if (!Number.isNaN(logs[j])) continue;
      const mirror = entryAt(matrix, j, i);
      logs[j] =
        logs[i] + (mirror < 0 ? 0 : (Math.log(sizeAt(matrix, mirror)) - Math.log(sizeAt(matrix, k))) / 2);
      queue[tail++] = j;
    }
  }
  return logs;
}

/** Where an entry is stored, or −1. */
export function entryAt({ starts, indices }: CompressedRows, row: number, column: number): number {
  for (let low = starts[row], high = starts[row + 1]; low < high;) {
    const middle = (low + high) >>> 1;
    if (indices[middle] === column) return middle;
    if (indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return -1;
}

/** Σ |aᵢⱼ| off the diagonal, as it would be after rescaling by `logs`. */
function totalSize(matrix: CompressedRows, logs?: Float64Array): number {
  const { rows, starts, indices } = matrix;
  let sum = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (indices[k] !== i) sum += sizeAt(matrix, k) * (logs ? Math.exp(logs[indices[k]] - logs[i]) : 1);
    }
  }
  return sum;
}

/** Half of Osborne's step for every row at once. The diagonal counts, so that tiny couplings are left alone. */
function findImbalance(matrix: CompressedRows, change: Float64Array): boolean {
  const { rows, starts, indices } = matrix;
  const columnSums = change.fill(0);
  for (let k = 0; k < starts[rows]; k++) columnSums[indices[k]] += sizeAt(matrix, k);
  let worst = 0;
  for (let i = 0; i < rows; i++) {
    let rowSum = 0;
    for (let k = starts[i]; k < starts[i + 1]; k++) rowSum += sizeAt(matrix, k);
    const imbalance = rowSum > 0 && columnSums[i] > 0 ? Math.log(rowSum) - Math.log(columnSums[i]) : 0;
    worst = Math.max(worst, Math.abs(imbalance));
    change[i] = imbalance / 4;
  }
  return worst > Math.log(BALANCED);
}

function rescale({ rows, starts, indices, real, imaginary }: CompressedRows, logs: Float64Array): void {
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const factor = Math.exp(logs[indices[k]] - logs[i]);
      real[k] *= factor;
      if (imaginary) imaginary[k] *= factor;
    }
  }
}

/** Turns z, in place, into xᵢ = zᵢ exp(lᵢ), with a largest entry of size 1. */
export function unbalance(z: Float64Array, logs: Float64Array): Float64Array {
  const sizes = logs.map((log, i) => log + Math.log(modulus(z[2 * i], z[2 * i + 1])));
  const top = sizes.reduce((a, b) => Math.max(a, b));
  for (let i = 0; i < logs.length; i++) {
    const size = modulus(z[2 * i], z[2 * i + 1]) || 1;
    const wanted = Math.exp(sizes[i] - top);
    z[2 * i] = (z[2 * i] / size) * wanted;
    z[2 * i + 1] = (z[2 * i + 1] / size) * wanted;
  }
  return z;
}
