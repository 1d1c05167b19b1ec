// One irreducible diagonal block, and those of its eigenvalues that need no iteration.
import type { CompressedRows } from '../../linalg/sparse';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import type { Halt } from '../../solver/budget';
import { scaleFor } from '../accuracy';
import type { Convergence } from '../eigenpair';
import { modulus, type Rank, SchurForm } from '../krylov/schur';
import { balance, sizeAt, unbalance } from './balance';
import type { Components } from './components';

/** Which eigenvalues are asked for. */
export interface Target {
  rightmost: boolean;
  rank: Rank;
  count: number;
}

/** One of a block's eigenvalues, in the stored matrix's units. */
export interface BlockEigenpair {
  real: number;
  imaginary: number;
  /** (real, imaginary) pairs for the block's rows. */
  vector: Float64Array;
  /** Within the balanced block: the residual and its threshold, and 1/|yᴴx| for unit left and right vectors. */
  residual: number;
  threshold: number;
  condition: number;
  /** An estimate of the eigenvalue's error, and what it may be. */
  error: number;
  allowedError: number;
  converged: boolean;
  /** Inertia shows that the block has no other before it. */
  proved?: boolean;
  halt?: Halt;
  convergence?: Convergence;
}

export const EXACT = { residual: 0, threshold: 0, condition: 1, error: 0, allowedError: 0, converged: true };

/** Among eigenvalues that tie in modulus, the one furthest to the right and then upward. */
export const byModulus: Rank = (real, imaginary) => modulus(real, imaginary) + 1e-11 * (real + imaginary / 8);

/** Of a conjugate pair, the upper. */
export const byRealPart: Rank = (real, imaginary) => real + 1e-12 * imaginary;

/** A copy of the block, in the matrix's workspace. */
export function extractBlock(
  { space, stored }: SparseMatrix,
  components: Components,
  component: number,
): CompressedRows {
  const members = components.members(component);
  const most = members.reduce((sum, i) => sum + stored.starts[i + 1] - stored.starts[i], 0);
  const starts = space.integers(members.length + 1);
  const indices = space.integers(most);
  const real = space.vector(most);
  const imaginary = stored.imaginary && space.vector(most);
  let count = 0;
  members.forEach((i, place) => {
    for (let k = stored.starts[i]; k < stored.starts[i + 1]; k++) {
      if (components.of[stored.indices[k]] !== component) continue;
      indices[count] = components.place[stored.indices[k]];
      if (imaginary && stored.imaginary) imaginary[count] = stored.imaginary[k];
      real[count++] = stored.real[k];
    }
    starts[place + 1] = count;
  });
  return {
    rows: members.length,
    columns: members.length,
    starts,
    indices: indices.subarray(0, count),
    real: real.subarray(0, count),
    imaginary: imaginary?.subarray(0, count),
  };
}

export function largestRowSum(block: CompressedRows): number {
  let largest = 0;
  for (let i = 0; i < block.rows; i++) {
    let sum = 0;
    for (let k = block.starts[i]; k < block.starts[i + 1]; k++) sum += sizeAt(block, k);
    largest = Math.max(largest, sum);
  }
  return largest;
}

/** The values alone, for choosing among many tiny blocks. */
export function denseEigenvalues(
  block: CompressedRows,
  { rank, count }: Target,
): { found: [real: number, imaginary: number][]; error: number } {
  const { rows, starts, indices, real, imaginary } = block;
  balance(block);
  const scale = scaleFor(largestRowSum(block));
  const dense = new Float64Array(2 * rows * rows);
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      dense[2 * (indices[k] * rows + i)] = scale * real[k];
      if (imaginary) dense[2 * (indices[k] * rows + i) + 1] = scale * imaginary[k];
    }
  }
  const schur = new SchurForm(dense, rows);
  schur.sort(rank, Math.min(count, rows));
  const found = Array.from({ length: Math.min(count, rows) }, (_, i): [number, number] => {
    const [part, other] = schur.eigenvalue(i);
    return [part / scale, other / scale];
  });
  return { found, error: Number.EPSILON / scale };
}

/**
 * A block of order n with one entry in each row is a cycle, and λⁿ is the product of its entries. All n
 * eigenvalues tie in modulus, which no Krylov space smaller than n could resolve.
 */
export function cycleEigenpairs(block: CompressedRows, { rightmost, count }: Target): BlockEigenpair[] {
  const { rows, indices, real, imaginary } = block;
  const logSizes = real.map((_, i) => Math.log(sizeAt(block, i)));
  // Angles are in half turns, which are whole numbers for real entries.
  const angles = real.map((part, i) => Math.atan2(imaginary?.[i] || 0, part) / Math.PI);
  const logSize = logSizes.reduce((sum, log) => sum + (log - logSizes[0]), 0) / rows + logSizes[0];
  const total = angles.reduce((sum, angle) => (sum + angle + 2) % 2, 0);
  const size = logSize === logSizes[0] ? sizeAt(block, 0) : Math.exp(logSize);
  // The roots from the right to the left, the upper first. Where all tie in modulus, a real one leads.
  const roots = Array.from({ length: Math.min(count, rows) }, (_, k) => {
    const turns = (total > 0 && total <= 1 ? -1 : 1) * (k % 2 ? k + 1 : -k);
    return ((total > 1 ? total - 2 : total) + turns) / rows;
  });
  if (!rightmost && total === 1 && rows % 2 === 1) roots.unshift(1);

  return roots.slice(0, Math.min(count, rows)).map((angle) => {
    // λ xᵢ = aᵢⱼ xⱼ, from x₀ = 1 around the cycle.
    const vector = new Float64Array(2 * rows);
    const logs = new Float64Array(rows);
    for (let step = 0, i = 0, log = 0, phase = 0; step < rows; step++, i = indices[i]) {
      logs[i] = log;
      vector.set(onCircle(phase), 2 * i);
      log += logSize - logSizes[i];
      phase = (phase + angle - angles[i]) % 2;
    }
    const [cosine, sine] = onCircle(angle);
    return { ...EXACT, real: size * cosine, imaginary: size * sine, vector: unbalance(vector, logs) };
  });
}

/** Exact on the axes. */
function onCircle(halfTurns: number): [number, number] {
  const point: [number, number] = [Math.cos(Math.PI * halfTurns), Math.sin(Math.PI * halfTurns)];
  return Number.isInteger(2 * halfTurns) ? [Math.round(point[0]) + 0, Math.round(point[1]) + 0] : point;
}
