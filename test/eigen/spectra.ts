// Matrices with known eigenvalues, and the checks that every answer must pass.
import { expect } from 'vitest';
import { Random } from '../../src/base/random';
import type { EigenResult } from '../../src/eigen/types';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';
import { type Rows, table } from '../matrix/files';

export function gaussian(rows: number, columns: number, seed: number): Rows {
  const random = new Random(seed);
  return table(rows, columns, () => random.normal());
}

/** QAQᵀ, for a product Q of three random reflections. */
export function rotated(A: Rows, seed = 1): Rows {
  const n = A.length;
  for (const v of gaussian(3, n, seed)) {
    const weight = 2 / v.reduce((sum, entry) => sum + entry ** 2, 0);
    for (let side = 0; side < 2; side++) {
      const last = A;
      const parts = last.map((row) => weight * row.reduce((sum, entry, j) => sum + entry * v[j], 0));
      A = table(n, n, (i, j) => last[j][i] - parts[j] * v[i]);
    }
  }
  return A;
}

export function withSpectrum(eigenvalues: number[], seed = 1): Rows {
  const n = eigenvalues.length;
  const A = rotated(
    table(n, n, (i, j) => (i === j ? eigenvalues[i] : 0)),
    seed,
  );
  return table(n, n, (i, j) => A[Math.max(i, j)][Math.min(i, j)]);
}

export function spread(count: number, from: number, to: number): number[] {
  return Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
}

export function expectValue(result: EigenResult, expected: number, norm = Math.abs(expected)): void {
  expect(result.status, result.message).toBe('converged');
  expect(Math.abs(result.eigenvalue - expected)).toBeLessThanOrEqual(
    1e-8 * Math.abs(expected) + 1e-13 * norm,
  );
}

/** The vector has unit length, and the residual that is reported. */
export function expectEigenpair(matrix: SparseMatrix, result: EigenResult): void {
  const { real: u, imaginary: v = new Float64Array(u.length) } = result.vector!;
  const { eigenvalue: a, imaginary: b } = result;
  const gap = {
    real: u.map((_, i) => b * v[i] - a * u[i]),
    imaginary: u.map((_, i) => -a * v[i] - b * u[i]),
  };
  matrix.forEach((i, j, real, imaginary) => {
    gap.real[i] += real * u[j] - imaginary * v[j];
    gap.imaginary[i] += real * v[j] + imaginary * u[j];
  });
  const length = (...parts: Float64Array[]): number =>
    parts.reduce((sum, part) => part.reduce((inner, entry) => Math.hypot(inner, entry), sum), 0);
  expect(length(u, v)).toBeCloseTo(1, 10);
  expect(Math.abs(length(gap.real, gap.imaginary) - result.residual)).toBeLessThanOrEqual(
    1e-13 * matrix.norm * matrix.unit,
  );
}
