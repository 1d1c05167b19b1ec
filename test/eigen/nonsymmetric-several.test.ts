import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { solveEigenproblem } from '../../src/eigen/solve';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { readMatrix } from '../../src/matrix/read';
import { banded, dense, fromEntries, type Rows, table } from '../matrix/files';
import { expectResiduals, expectValues, gaussian, rotated } from './spectra';

const HEIGHTS = { largest: Math.hypot, rightmost: (real) => real };

function expectLeading(rows: Rows, block: Rows, which: keyof typeof HEIGHTS, count: number) {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(block);
  const expected = realEigenvalues
    .flatMap((real, k) =>
      Array(rows.length / block.length).fill(HEIGHTS[which](real, imaginaryEigenvalues[k])),
    )
    .sort((a, b) => b - a);
  const matrix = matrixFromRows(rows);
  const result = solveEigenproblem(matrix, { which, count });
  const heights = result.eigenvalues!.map((real, k) => HEIGHTS[which](real, result.imaginaries![k]));
  expectValues(result, expected.slice(0, count), 1e-9, heights);
  expectResiduals(matrix, result, 1e-12);
  expect(Math.max(...result.residuals!)).toBeLessThan(1e-7);
  return result;
}

test('copies of a block, apart or mixed, give each value as often', () =>
  fc.assert(
    fc.property(
      fc.nat(),
      fc.integer({ min: 3, max: 16 }),
      fc.integer({ min: 1, max: 3 }),
      fc.integer({ min: 1, max: 8 }),
      fc.constantFrom('largest', 'rightmost'),
      fc.constantFrom('mixed', 'reducible', 'cycle'),
      (seed, size, copies, count, which, kind) => {
        const G = gaussian(size, size, seed);
        const kept = (i, j) =>
          kind === 'cycle' ? j === (i + 1) % size : kind === 'mixed' || i === j || Math.abs(G[i][j]) > 1.4;
        const block = table(size, size, (i, j) => (kept(i, j) ? G[i][j] : 0));
        const rows = table(size * copies, size * copies, (i, j) =>
          i - (i % size) === j - (j % size) ? block[i % size][j % size] : 0,
        );
        fc.pre(!matrixFromRows(block).hermitian);
        expectLeading(kind === 'mixed' ? rotated(rows, seed) : rows, block, which, count);
      },
    ),
    { seed: 3, numRuns: 100 },
  ));

test('conjugates are exact, with the upper one first', async () => {
  const rows = dense(await readMatrix('examples/flow.mtx'))
    .slice(0, 140)
    .map((row) => row.slice(0, 140));
  const { eigenvalues, imaginaries } = expectLeading(rows, rows, 'largest', 3);
  expect([eigenvalues![1], imaginaries![1]]).toEqual([eigenvalues![0], -imaginaries![0]]);
  expect([imaginaries![0] > 0, imaginaries![2] > 0]).toEqual([true, true]);
});

test("a long cycle's roots come from the right", async () => {
  const result = solveEigenproblem(await banded(3000, { 1: 1, [-2999]: 1 }), {
    which: 'rightmost',
    count: 3,
  });
  expect(result.imaginaries).toEqual(
    [0, 1, -1].map((turn) => expect.closeTo(Math.sin((turn * Math.PI) / 1500), 14)),
  );
});

test.each([
  ['chain', 1, 'largest'],
  ['generator', 0, 'rightmost'],
] as const)("a %s's stationary state is its left vector", async (_, value, which) => {
  // Up with 0.2 and down with 0.4, so each state is half as likely as the one before.
  const entries = Array.from({ length: 29 }, (_, i) => [
    [i, i + 1, 0.2],
    [i, i, -0.2],
    [i + 1, i, 0.4],
    [i + 1, i + 1, -0.4],
  ]);
  const stay = Array.from({ length: 30 }, (_, i) => [i, i, value]);
  const result = solveEigenproblem(await fromEntries(30, [...entries.flat(), ...stay]), {
    which,
    transpose: true,
  });
  expectValues(result, [value], 1e-13);
  expect([...result.vector!.real]).toEqual(stay.map(([i]) => expect.closeTo(Math.sqrt(0.75) / 2 ** i, 8)));
});

test('a Jordan block lists its value for each row, with a warning', async () => {
  const result = solveEigenproblem(await banded(5, { 0: 2, 1: 1 }), { count: 3 });
  expect([result.eigenvalues, result.warnings]).toEqual([[2, 2, 2], [expect.stringMatching(/defective/)]]);
});
