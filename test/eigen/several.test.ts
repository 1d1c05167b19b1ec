import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import type { Options } from '../../src/base/options';
import { Random } from '../../src/base/random';
import { solveEigenproblem } from '../../src/eigen/solve';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { fromComplex, fromEntries, table } from '../matrix/files';
import {
  expectOrthonormal,
  expectResiduals,
  expectValues,
  gaussian,
  gridLaplacian,
  plantedSpectrum,
  spread,
  withSpectrum,
} from './spectra';

const HEIGHTS = {
  largest: (value) => value,
  smallest: (value) => -value,
  magnitude: Math.abs,
  singular: Math.abs,
};

/** The paper's recipe makes no factor, so a probe stands in for the proof. */
const VARIANTS: [Options, runs: number][] = [
  [{}, 150],
  [{ method: 'krylov' }, 60],
  [{ method: 'krylov', recipe: 'paper', stop: 'tuned' }, 60],
  [{ method: 'mbfgs' }, 20],
];

test.each(VARIANTS)('no planted copy is missed with %o', (options, numRuns) =>
  fc.assert(
    fc.asyncProperty(
      fc.nat(),
      fc.integer({ min: 1, max: 50 }),
      fc.integer({ min: 2, max: 14 }),
      fc.constantFrom(...Object.keys(HEIGHTS)),
      fc.constantFrom(0, 0.4, 1),
      fc.boolean(),
      async (seed, n, count, which, negativeShare, complex) => {
        const spectrum = plantedSpectrum(n, new Random(seed), negativeShare, 3);
        const rows = withSpectrum(spectrum, seed);
        const [real, imaginary] = [Math.cos, Math.sin].map((part) =>
          table(n, n, (i, j) => rows[i][j] * part(i - j)),
        );
        const matrix = complex ? await fromComplex(real, imaginary) : matrixFromRows(rows);
        const result = solveEigenproblem(matrix, { ...options, which, count });
        const expected = spectrum
          .map(HEIGHTS[which])
          .sort((a, b) => b - a)
          .slice(0, count);
        expectValues(
          result,
          expected,
          which === 'singular' ? 1e-10 : 1e-13,
          result.eigenvalues!.map(HEIGHTS[which]),
        );
        expectOrthonormal(result);
        if (which !== 'singular') expectResiduals(matrix, result, 1e-13);
      },
    ),
    { seed: 13, numRuns },
  ),
);

describe.each([[[30, 30]], [[9, 9, 9]], [[2, 2, 2, 2, 2, 2, 2]]])('a grid of %j', async (sides) => {
  const { order, entries, values } = gridLaplacian(sides);
  const matrix = await fromEntries(order, entries);

  test.each(['smallest', 'largest'] as const)('has its %s values with every copy, and proves it', (which) => {
    const result = solveEigenproblem(matrix, { which, count: 12, check: true });
    expectValues(result, (which === 'smallest' ? values : values.toReversed()).slice(0, 12));
    expect([result.countProved, result.warnings]).toEqual([true, []]);
    expect(result.message).toMatch(/by AggMBFGS.*inertia/);
    expect(result.reference!.relativeError).toBeLessThan(1e-9);
  });
});

describe('on a small grid', async () => {
  const { order, entries, values } = gridLaplacian([8, 8]);
  const matrix = await fromEntries(order, entries);

  test.each<Options>([{ method: 'lbfgs' }, { lineSearch: 'mals' }, { recipe: 'paper' }])(
    '%o finds them one by one',
    (options) => {
      expectValues(
        solveEigenproblem(matrix, { ...options, count: 4, which: 'smallest' }),
        values.slice(0, 4),
        1e-8,
      );
      expectValues(
        solveEigenproblem(matrix, { ...options, count: 4 }),
        values.toReversed().slice(0, 4),
        1e-7,
      );
    },
  );

  test('every list runs beside the values, and the released fields describe the first', () => {
    const result = solveEigenproblem(matrix, { count: 3 });
    for (const list of ['imaginaries', 'residuals', 'relativeResiduals', 'vectors', 'convergence'])
      expect(result[list]).toHaveLength(3);
    expect([result.eigenvalue, result.residual, result.vector]).toEqual([
      result.eigenvalues![0],
      result.residuals![0],
      result.vectors![0],
    ]);
    expect(result.relativeResiduals![2]).toBe(result.residuals![2] / result.eigenvalues![2]);
    expect(result.convergence!.map(({ residuals }) => residuals.at(-1)! < 1e-8)).toEqual([true, true, true]);
    expect(solveEigenproblem(matrix, {}).eigenvalues).toEqual([expect.closeTo(values.at(-1)!, 12)]);
  });

  test.each(['aggmbfgs', 'krylov'] as const)(
    '%s reports what it has reached, wherever it is stopped',
    (method) => {
      const options = { method, which: 'smallest', count: 6 } as const;
      let looks = 0;
      solveEigenproblem(matrix, options, { cancelled: () => ++looks < 0 });
      for (let stop = 1; stop <= looks; stop += 3) {
        let asked = 0;
        const result = solveEigenproblem(matrix, options, { cancelled: () => ++asked >= stop });
        // A request that comes with the last products is too late.
        if (result.status !== 'cancelled') expectValues(result, values.slice(0, 6));
        if (stop < looks / 2) expect(result.status).toBe('cancelled');
        expectResiduals(matrix, result, 1e-12);
      }
    },
  );
});

test('a cluster behind an outlier gets a shift inside the spectrum', async () => {
  const { order, entries, values } = gridLaplacian([5000]);
  const result = solveEigenproblem(await fromEntries(order + 1, [...entries, [order, order, 50]]), {
    count: 4,
  });
  expectValues(result, [50, ...values.toReversed().slice(0, 3)]);
  expect([result.countProved, result.matvecs < 700]).toEqual([true, true]);
});

test("a graph's Laplacian has a zero for each part, and then its second vector", async () => {
  const { order, entries, values } = gridLaplacian([20, 7], true);
  const parts = [0, 1, 2].flatMap((part) =>
    entries.map(([i, j, value]) => [i + part * order, j + part * order, value]),
  );
  const result = solveEigenproblem(await fromEntries(3 * order, parts), { which: 'smallest', count: 5 });
  expectValues(result, [0, 0, 0, values[1], values[1]], 1e-14);
  expect(Math.max(...result.relativeResiduals!)).toBeLessThan(1e-8);
});

test('the singular values of a wide matrix of low rank end in zeros', () => {
  const [left, right] = [gaussian(5, 2, 1), gaussian(2, 30, 2)];
  const rows = table(5, 30, (i, j) => left[i][0] * right[0][j] + left[i][1] * right[1][j]);
  const { eigenvalues, warnings } = solveEigenproblem(matrixFromRows(rows), { which: 'singular', count: 7 });
  expect(eigenvalues![0] ** 2 + eigenvalues![1] ** 2).toBeCloseTo(
    rows.flat().reduce((sum, entry) => sum + entry ** 2, 0),
    9,
  );
  expect(eigenvalues!.slice(2)).toEqual([0, 0, 0].map(() => expect.closeTo(0, 9)));
  expect(warnings[0]).toMatch(/only 5 singular values/);
});

test('a count that would not fit in memory is refused, with one that does', async () => {
  const matrix = await fromEntries(2_000_000, [[0, 0, 1]]);
  expect(() => solveEigenproblem(matrix, { count: 200 })).toThrow(
    /200 values would need about 7.9 GB.*at most \d+\./,
  );
});

test('the whole of a spectrum', () => {
  const spectrum = spread(40, 3, -2);
  expectValues(solveEigenproblem(matrixFromRows(withSpectrum(spectrum)), { count: 40 }), spectrum, 1e-13);
});
