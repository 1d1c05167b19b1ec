import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { solveEigenproblem } from '../../src/eigen/solve';
import type { EigenResult } from '../../src/eigen/types';
import { matrixFromRows } from '../../src/matrix/from-rows';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';
import { banded, fromComplex, fromEntries, type Rows, table } from '../matrix/files';
import { expectEigenpair, gaussian, rotated, spread } from './spectra';

function spectralRadius(rows: Rows): number {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(new Matrix(rows));
  return Math.max(...realEigenvalues.map((real, k) => Math.hypot(real, imaginaryEigenvalues[k])));
}

function expectModulus(matrix: SparseMatrix, expected: number): EigenResult {
  const result = solveEigenproblem(matrix, {});
  expect(result.status, result.message).toBe('converged');
  expect(Math.abs(Math.hypot(result.eigenvalue, result.imaginary) - expected)).toBeLessThanOrEqual(
    1e-8 * expected,
  );
  expectEigenpair(matrix, result);
  return result;
}

test('says which quantity, which method, and why not the chosen one', () => {
  const result = expectModulus(
    matrixFromRows([
      [1, -2],
      [2, 1],
    ]),
    Math.sqrt(5),
  );
  expect(result).toMatchObject({ quantity: 'largest-magnitude', method: 'krylov', warnings: [] });
  expect(result.imaginary).toBeCloseTo(2, 12);
  expect(result.message).toMatch(/largest magnitude, by Krylov–Schur.*AggMBFGS does not apply/);
});

test('a real eigenvalue of a real matrix is exactly real, with a real vector', () => {
  const rows = gaussian(80, 80, 1).map((row) => row.map((entry) => entry - 0.2));
  const result = expectModulus(matrixFromRows(rows), spectralRadius(rows));
  expect([Math.sign(result.eigenvalue), result.imaginary, result.vector?.imaginary]).toEqual([
    -1,
    0,
    undefined,
  ]);
});

test('extends the vector through a block of many rows', async () => {
  const length = 50_000;
  const ring = Array.from({ length }, (_, i) => [1 + ((i + 1) % length), 1 + i, 1]);
  const result = solveEigenproblem(await fromEntries(length + 1, [[0, 0, 10], [1, 0, 1], ...ring]), {});
  expect(result).toMatchObject({ status: 'converged', eigenvalue: expect.closeTo(10, 12) });
  const { real } = result.vector!;
  expect(real[2] / real[0]).toBeCloseTo(0.01, 12);
});

test('random matrices, dense or reducible, real or complex, agree with a dense solver', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 2, max: 50 }),
      fc.nat(),
      fc.constantFrom(0, 1.5, 2),
      fc.boolean(),
      async (n, seed, cut, complex) => {
        const [real, imaginary] = [1, Number(complex)].map((weight, k) =>
          gaussian(n, n, seed + k).map((row, i) =>
            row.map((entry, j) => (Math.abs(entry) > cut || i === j ? weight * entry : 0)),
          ),
        );
        const matrix = await fromComplex(real, imaginary);
        fc.pre(!matrix.hermitian);
        const embedded = (i: number, j: number): number =>
          i < n === j < n ? real[i % n][j % n] : Math.sign(i - j) * imaginary[i % n][j % n];
        expectModulus(matrix, spectralRadius(complex ? table(2 * n, 2 * n, embedded) : real));
      },
    ),
    { seed: 9, numRuns: 120 },
  ));

test('the largest of a disc full of eigenvalues is found from any start', () => {
  const rows = gaussian(200, 200, 5);
  const [matrix, radius] = [matrixFromRows(rows), spectralRadius(rows)];
  for (const seed of [1, 2, 3, 4, 5]) {
    const { eigenvalue, imaginary } = solveEigenproblem(matrix, { seed });
    expect(Math.hypot(eigenvalue, imaginary)).toBeCloseTo(radius, 7);
  }
});

test.each([1e200, 1e-200, 1e-305])('entries near %d', (scale) => {
  const rows = gaussian(12, 12, 3);
  expectModulus(
    matrixFromRows(rows.map((row) => row.map((entry) => scale * entry))),
    scale * spectralRadius(rows),
  );
});

test('rows and columns of very different scales', () => {
  const rows = gaussian(15, 15, 4);
  const scaled = table(15, 15, (i, j) => rows[i][j] * 10 ** (7 * (i - j)));
  expectModulus(matrixFromRows(scaled), spectralRadius(rows));
  expectModulus(
    matrixFromRows([
      [1, 1e200],
      [1e-200, 1],
    ]),
    2,
  );
});

test('convection, whose eigenvalues an unbalanced Arnoldi run gets wrong in the first digit', async () => {
  const matrix = await banded(300, { [-1]: -1.5, 0: 2, 1: -0.5 });
  expectModulus(matrix, 2 + Math.sqrt(3) * Math.cos(Math.PI / 301));
});

test('ties in modulus', async () => {
  expect(expectModulus(await banded(3000, { 1: 1, [-2999]: 1 }), 1).eigenvalue).toBe(1);
  expectModulus(await banded(3000, { 1: 1, [-2999]: -8 }), 8 ** (1 / 3000));
  expectModulus(await banded(3000, { 1: 0.7, 2: 0.3, [-2999]: 0.7, [-2998]: 0.3 }), 1);
  expectModulus(await banded(101, { 1: 1, [-1]: -1 }), 2 * Math.cos(Math.PI / 102));
  expectModulus(matrixFromRows(rotated(table(90, 90, (i, j) => Number(j === (i + 1) % 90)))), 1);
  const rotations = spread(500, 0.1, 3).flatMap((angle, k) => [
    [2 * k, 2 * k, Math.cos(angle)],
    [2 * k, 2 * k + 1, -Math.sin(angle)],
    [2 * k + 1, 2 * k, Math.sin(angle)],
    [2 * k + 1, 2 * k + 1, Math.cos(angle)],
  ]);
  expectModulus(await fromEntries(1000, rotations), 1);
});

test.each([0, -2])('a Jordan block with the eigenvalue %d is exact, with a warning', async (eigenvalue) => {
  const result = expectModulus(await banded(1000, { 0: eigenvalue, 1: 1 }), Math.abs(eigenvalue));
  expect(result.eigenvalue).toBe(eigenvalue);
  expect(result.warnings).toEqual([expect.stringMatching(/ill-conditioned/)]);
});

test('a triangular matrix whose eigenvector spans more than the range of doubles', async () => {
  const entries = spread(400, 0, 399).flatMap((_, i) => [
    [i, i, 1 + i / 1e4],
    ...(i ? [[i - 1, i, 10]] : []),
  ]);
  expect(expectModulus(await fromEntries(400, entries), 1.0399).warnings).toEqual([]);
});

test('a defective eigenvalue that is still accurate converges with a warning', () => {
  const result = solveEigenproblem(
    matrixFromRows([
      [2, 1],
      [-1, 0],
    ]),
    {},
  );
  expect(result.status).toBe('converged');
  expect(result.eigenvalue).toBeCloseTo(1, 6);
  expect(result.warnings).toEqual([expect.stringMatching(/ill-conditioned.*no proof/)]);
});

test.each([
  [5, 0],
  [5, 1],
  [30, 0],
  [30, 1],
])('a hidden Jordan block of order %i at %d is not reported as converged', (n, eigenvalue) => {
  const matrix = matrixFromRows(rotated(table(n, n, (i, j) => (i === j ? eigenvalue : Number(j === i + 1)))));
  for (const seed of [1, 2, 3]) {
    const result = solveEigenproblem(matrix, { seed });
    expect(result.status).toBe('stalled');
    expect(result.warnings[0]).toMatch(/ill-conditioned/);
  }
});
