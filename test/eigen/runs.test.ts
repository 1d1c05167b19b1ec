import { describe, expect, test } from 'vitest';
import type { Options } from '../../src/base/options';
import { searchHermitian } from '../../src/eigen/hermitian/search';
import { solveEigenproblem } from '../../src/eigen/solve';
import { ProductCounter } from '../../src/eigen/product-counter';
import type { EigenResult } from '../../src/eigen/types';
import { Vectors } from '../../src/linalg/vectors';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { readMatrix } from '../../src/matrix/read';
import type { IterationRecord } from '../../src/solver/types';
import { banded, mtx, read, table } from '../matrix/files';
import { expectEigenpair, expectValue, spread, withSpectrum } from './spectra';

const CASES: [file: string, options: Options][] = [
  ['laplacian', {}],
  ['laplacian', { recipe: 'paper' }],
  ['laplacian', { method: 'krylov' }],
  ['stiffness', { which: 'magnitude' }],
  ['stiffness', { which: 'smallest' }],
  ['flow', {}],
  ['flow', { which: 'singular' }],
];

describe.each(CASES)('%s with %o', async (file, options) => {
  const matrix = await readMatrix(`examples/${file}.mtx`);

  test('records every iteration, and repeats exactly', () => {
    const records: IterationRecord[] = [];
    const result = solveEigenproblem(matrix, options, {
      onIteration: (record) => records.push({ ...record }),
    });
    expect(result.status).toBe('converged');
    expect(records.map((record) => record.iteration)).toEqual([...Array(result.iterations + 1).keys()]);
    expect(records.at(-1)!.estimate / Math.hypot(result.eigenvalue, result.imaginary)).toBeCloseTo(1, 8);
    expect(records.at(-1)!.residual).toBeLessThan(1e-4 * records[0].residual);
    expect({ ...solveEigenproblem(matrix, options), seconds: 0 }).toEqual({ ...result, seconds: 0 });
    expect(solveEigenproblem(matrix, { ...options, seed: 2 }).residual).not.toBe(result.residual);
  });

  test('keeps to each limit, and reports the point reached', () => {
    let asked = 0;
    const results = [
      { maxIterations: 0 },
      { maxIterations: 3 },
      { maxEvaluations: 5 },
      { timeLimit: 1e-9 },
    ].map((limit) => solveEigenproblem(matrix, { ...options, ...limit }));
    results.push(solveEigenproblem(matrix, options, { cancelled: () => ++asked > 5 }));
    expect(results.map((result) => result.status)).toEqual([
      'budget',
      'budget',
      'budget',
      'budget',
      'cancelled',
    ]);
    expect([results[0].iterations, results[1].iterations, results[2].evaluations]).toEqual([0, 3, 5]);
    for (const result of results) {
      expect(result.message).toMatch(/against a threshold/);
      expect(result.residual).toBeGreaterThan(0);
      if (options.which !== 'singular') expectEigenpair(matrix, result);
    }
  });

  test('is confirmed by the check, after the answer is shown', () => {
    let shown: EigenResult | undefined;
    const result = solveEigenproblem(
      matrix,
      { ...options, check: true },
      { onUnchecked: (r) => (shown = r) },
    );
    expect([shown?.eigenvalue, shown?.reference]).toEqual([result.eigenvalue, undefined]);
    expect(result.reference!.relativeError).toBeLessThan(1e-7);
    expect(result.reference!.matvecs).toBeGreaterThan(5);
    expect(result.warnings).toEqual(shown?.warnings);
  });
});

test('an iteration takes one product, however many steps its line search tries', async () => {
  const matrix = await readMatrix('examples/stiffness.mtx');
  const result = solveEigenproblem(matrix, { recipe: 'paper', backtrack: 0.9, lipschitz0: 1e-3 });
  expect(result.evaluations).toBeGreaterThan(result.iterations + 10);
  expect(result.matvecs).toBe(result.iterations + 2);
});

test("the records hold Auchmuty's function, which falls to −λ²/4", () => {
  const values: number[] = [];
  const matrix = matrixFromRows([
    [0.6, 0.2],
    [0.2, 0.3],
  ]);
  solveEigenproblem(matrix, { recipe: 'paper' }, { onIteration: ({ f }) => values.push(f) });
  expect(values.filter((f, k) => f > values[k - 1] + 1e-15)).toEqual([]);
  expect(values.at(-1)).toBeCloseTo(-(0.7 ** 2) / 4, 10);
});

describe('saddles', () => {
  const largestFrom = (matrix, start) =>
    searchHermitian({ matrix, which: 'largest', count: 1 }, new ProductCounter({}, {}), start).pairs[0]
      .eigenvalue;

  /** 2 vvᵀ + wwᵀ, where w is the default start and v is orthogonal to it. */
  const trap = (() => {
    const n = 40;
    const w = [...new ProductCounter({}, {}).randomStart(new Vectors(matrixFromRows([[1]]).space, n))];
    const v = w.map((_, i) => (i % 2 ? -w[i - 1] : w[i + 1]));
    const squared = w.reduce((sum, entry) => sum + entry ** 2, 0);
    return matrixFromRows(table(n, n, (i, j) => (2 * (v[i] * v[j]) + w[i] * w[j]) / squared));
  })();

  test('the check finds that a run stopped at one, and the run goes on', () => {
    expectValue(solveEigenproblem(trap, {}), 1);
    const result = solveEigenproblem(trap, { check: true });
    expectValue(result, 2);
    expect(result.warnings).toEqual([expect.stringMatching(/saddle point/)]);
    expect(result.reference!.relativeError).toBeLessThan(1e-12);
  });

  test('a start 1e-8 away from one escapes', () => {
    const matrix = matrixFromRows(withSpectrum([1, 0.9, ...spread(30, 0, 0.5)]));
    const top = solveEigenproblem(matrix, {}).vector!.real;
    const second = solveEigenproblem(matrixFromRows(withSpectrum([0, 0.9, ...spread(30, 0, 0.5)])), {})
      .vector!.real;
    const start = { real: second.map((entry, i) => entry + 1e-8 * top[i]) };
    expect(largestFrom(matrix, start)).toBeCloseTo(1, 12);
  });

  test('one below a diagonal entry is left without a check', () => {
    const matrix = matrixFromRows([
      [1, 0, 0],
      [0, 3, 1],
      [0, 1, 3],
    ]);
    const start = { real: Float64Array.of(1, 0, 0) };
    expect(largestFrom(matrix, start)).toBeCloseTo(4, 12);
  });
});

test('a check that is stopped leaves the answer, and says so', async () => {
  let checking = false;
  const observer = { onUnchecked: () => (checking = true), cancelled: () => checking };
  const result = solveEigenproblem(await banded(50, { 0: 2, 1: 1, [-1]: 1 }), { check: true }, observer);
  expectValue(result, 2 + 2 * Math.cos(Math.PI / 51));
  expect([result.reference, ...result.warnings]).toEqual([undefined, expect.stringMatching(/unchecked/)]);
});

test("the paper's rule warns where it stops far from the answer", () => {
  const matrix = matrixFromRows(withSpectrum([...spread(20, -1e-9, -1e-8), -1]));
  expect(solveEigenproblem(matrix, { recipe: 'paper' }).warnings.join()).toMatch(
    /paper's stopping rule left/,
  );
});

test("the matrix's warnings are the result's", async () => {
  const result = solveEigenproblem(await read(mtx('coordinate real general', '1 1 2', '1 1 1', '1 1 2')), {});
  expect([result.eigenvalue, ...result.warnings]).toEqual([3, expect.stringMatching(/summed/)]);
});

test('questions with no answer are refused', () => {
  expect(() => solveEigenproblem(matrixFromRows([[1, 2]]), {})).toThrow(
    expect.objectContaining({ name: 'InputError', remedy: { kind: 'singular-value' } }),
  );
  expect(() =>
    solveEigenproblem(
      matrixFromRows([
        [1, 2],
        [3, 4],
      ]),
      { which: 'smallest' },
    ),
  ).toThrow(/not symmetric/);
  expect(() => solveEigenproblem(matrixFromRows(table(2, 2, () => 1e308)), {})).toThrow(/beyond the range/);
});
