import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import type { Options } from '../../src/base/options';
import { solveEigenproblem } from '../../src/eigen/solve';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { readMatrix } from '../../src/matrix/read';
import { banded, fromComplex, fromEntries, type Rows, table } from '../matrix/files';
import { expectEigenpair, expectValue, gaussian, spread, withSpectrum } from './spectra';

const BULK = spread(60, -0.5, 0.9);
const SPECTRA: Record<string, number[]> = {
  'positive definite': spread(40, 1, 5),
  'negative definite': spread(40, -5, -0.001),
  'a largest eigenvalue of 0': spread(40, -3, 0),
  'rank one': [7, ...Array<number>(30).fill(0)],
  zero: [0, 0, 0],
  '1 × 1': [-2.5],
  'a multiple of I': [3, 3, 3, 3],
  repeated: [1, 1, 1, ...BULK],
  'a twin 3e-8 below': [1, 1 - 3e-8, ...BULK],
  'a crowd 1e-7 below': [1, ...Array<number>(40).fill(1 - 1e-7), ...BULK],
  'a ladder of steps of 1e-6': [...spread(10, 1, 1 - 9e-6), ...BULK],
  'ends that nearly tie': [1 - 1e-7, -1, ...BULK],
  'entries near 1e200': spread(20, -1e200, 3e200),
  'entries near 1e-200': spread(20, -3e-200, 1e-200),
  'entries near overflow': spread(20, -1e306, 4e306),
};

describe.each(Object.entries(SPECTRA))('%s', (_, spectrum) => {
  const matrix = matrixFromRows(withSpectrum(spectrum));
  const [least, most] = [Math.min(...spectrum), Math.max(...spectrum)];
  const norm = Math.max(most, -least);
  const answers = {
    largest: most,
    smallest: least,
    magnitude: most >= -least ? most : least,
    singular: norm,
  };

  test.each(['aggmbfgs', 'krylov'] as const)('%s finds each quantity from any start', (method) => {
    for (const which of ['largest', 'smallest', 'magnitude', 'singular'] as const) {
      for (const seed of [1, 2, 3, 4]) {
        const result = solveEigenproblem(matrix, { method, which, seed });
        expectValue(result, answers[which], norm);
        if (which !== 'singular') expectEigenpair(matrix, result);
      }
    }
  });
});

const VARIANTS: Options[] = (['aggmbfgs', 'mlbfgs', 'mbfgs', 'lbfgs'] as const).flatMap((method) =>
  (['mals', 'armijo', 'wolfe', 'exact'] as const).flatMap((lineSearch) =>
    (['tuned', 'paper'] as const).map((recipe) => ({ method, lineSearch, recipe })),
  ),
);

test.each(VARIANTS)('$method with $lineSearch and the $recipe recipe', (options) => {
  for (const spectrum of [spread(30, 1e6, 9e6), spread(30, -4, -1), spread(3, -2, 1)]) {
    const matrix = matrixFromRows(withSpectrum(spectrum));
    const largest = spectrum.at(-1)!;
    const tuned = solveEigenproblem(matrix, { ...options, stop: 'tuned' });
    expectValue(tuned, largest);
    expectEigenpair(matrix, tuned);
    expect(tuned.residual).toBeLessThan(1.01e-8 * Math.abs(largest));
    expect(tuned.method).toBe(options.method);

    const paper = solveEigenproblem(matrix, { ...options, stop: 'paper' });
    expect(paper.message).toMatch(/within the paper's threshold/);
    expect(paper.eigenvalue / largest).toBeCloseTo(1, 6);
  }
});

function denseEigenvalues(rows: Rows): number[] {
  return new EigenvalueDecomposition(new Matrix(rows), { assumeSymmetric: true }).realEigenvalues;
}

test('sparse, graded Hermitian matrices agree with a dense solver', () =>
  fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 1, max: 25 }),
      fc.nat(),
      fc.nat(6),
      fc.boolean(),
      async (n, seed, grade, complex) => {
        const G = gaussian(n, n, seed).map((row, i) =>
          row.map((entry, j) => (Math.abs(entry) > 1 ? entry * 10 ** ((-grade * (i + j)) / n) : 0)),
        );
        const real = table(n, n, (i, j) => G[Math.max(i, j)][Math.min(i, j)]);
        const imaginary = table(n, n, (i, j) =>
          complex ? Math.sign(j - i) * G[Math.min(i, j)][Math.max(i, j)] : 0,
        );
        const all = denseEigenvalues(
          table(2 * n, 2 * n, (i, j) =>
            i < n === j < n ? real[i % n][j % n] : Math.sign(i - j) * imaginary[i % n][j % n],
          ),
        );
        const matrix = await fromComplex(real, imaginary);
        for (const [which, expected] of [
          ['largest', Math.max(...all)],
          ['smallest', Math.min(...all)],
        ] as const) {
          const result = solveEigenproblem(matrix, { which });
          expectValue(result, expected, Math.max(...all.map(Math.abs)));
          expectEigenpair(matrix, result);
        }
      },
    ),
    { seed: 4, numRuns: 200 },
  ));

test.each([
  [30, 7],
  [7, 30],
  [1, 5],
  [5, 1],
  [12, 12],
])('the largest singular value of a %i × %i matrix', async (m, n) => {
  const rows = gaussian(m, n, 2);
  const { norm2 } = new SingularValueDecomposition(new Matrix(rows), { autoTranspose: true });
  const result = solveEigenproblem(matrixFromRows(rows), { which: 'singular' });
  expectValue(result, norm2);
  expect([result.quantity, result.vector?.real.length]).toEqual(['largest-singular', n]);
  const turned = await fromComplex(
    rows,
    rows.map((row) => row.map((entry) => -2 * entry)),
  );
  expectValue(solveEigenproblem(turned, { which: 'singular' }), Math.sqrt(5) * norm2);
});

test('a diagonal entry 3e-8 below the top, which W₀ favours, does not pass for it', async () => {
  const n = 20_000;
  const bulk = Array.from({ length: n - 2 }, (_, k) => [k + 2, k + 2, 0.9 * Math.sin(k + 3)]);
  const matrix = await fromEntries(n + 1, [[0, 1, 1], [1, 0, 1], ...bulk, [n, n, 1 - 3e-8]]);
  for (let seed = 1; seed <= 40; seed++) expectValue(solveEigenproblem(matrix, { seed }), 1);
});

test('subnormal entries keep their digits', () => {
  const unit = 2 ** -1070;
  const matrix = matrixFromRows([
    [5 * unit, 2 * unit],
    [2 * unit, 2 * unit],
  ]);
  expect(solveEigenproblem(matrix, {}).eigenvalue).toBe(6 * unit);
});

test.each(['aggmbfgs', 'krylov'] as const)(
  '%s finds the small end of a diagonal over 200 decades',
  async (method) => {
    const matrix = await fromEntries(
      201,
      spread(201, 100, -100).map((power, i) => [i, i, -(10 ** power)]),
    );
    expectValue(solveEigenproblem(matrix, { method }), -1e-100);
  },
);

test("a graph Laplacian's zero eigenvalue comes with its absolute accuracy", async () => {
  const ring = await banded(200, { 0: 2, 1: -1, [-1]: -1, 199: -1, [-199]: -1 });
  const result = solveEigenproblem(ring, { which: 'smallest' });
  expectValue(result, 0, 4);
  expect(result.warnings).toEqual([expect.stringMatching(/uncertain by up to \S+e-15/)]);
});

test('a gap of 1e-8 is crossed with a Cholesky factor, in any order of the rows', async () => {
  const n = 30_000;
  const place = (i: number): number => (i * 7919) % n;
  const entries = spread(n, 0, n - 1).flatMap((_, i) => [
    [place(i), place(i), 2],
    ...[i - 1, i + 1].filter((j) => j >= 0 && j < n).map((j) => [place(i), place(j), -1]),
  ]);
  const result = solveEigenproblem(await fromEntries(n, entries), { maxIterations: 1000 });
  expect(result.status).toBe('converged');
  expect(result.eigenvalue).toBeCloseTo(2 + 2 * Math.cos(Math.PI / (n + 1)), 13);
  expect(result.message).toMatch(/Cholesky factor/);
});

test('the example Laplacian has its known eigenvalue', async () => {
  expectValue(
    solveEigenproblem(await readMatrix('examples/laplacian.mtx'), {}),
    4 + 4 * Math.cos(Math.PI / 31),
  );
});
