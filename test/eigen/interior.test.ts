import { describe, expect, test } from 'vitest';
import { Random } from '../../src/base/random';
import { solveEigenproblem } from '../../src/eigen/solve';
import { largestEigenvalue } from '../../src/index';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { fromComplex, fromEntries, type Rows, table } from '../matrix/files';
import {
  expectOrthonormal,
  expectResiduals,
  expectValues,
  gridLaplacian,
  plantedSpectrum,
  spread,
  withSpectrum,
} from './spectra';
import { addSpring, pick } from './structures';

const distances = (values: number[], target: number): number[] =>
  values.map((value) => Math.abs(value - target));

function expectNearest(result, values: number[], target: number, count: number): void {
  const expected = distances(values, target)
    .sort((a, b) => a - b)
    .slice(0, count);
  expectValues(result, expected, 1e-9 * Math.abs(target) + 1e-13, distances(result.eigenvalues, target));
  expect(result.countProved).toBe(true);
}

describe('near a target, on a square grid', async () => {
  const { order, entries, values } = gridLaplacian([24, 24]);
  const matrix = await fromEntries(order, entries);

  test.each([
    ['among double values', 1.3, 15],
    ['that is an eigenvalue 24 times, where every pivot is 0', 4, 30],
    ['that is a simple eigenvalue', values[0], 3],
    ['far above the spectrum', 1e12, 4],
    ['below it', -50, 4],
    ['for more values than a round takes', 2.5, 70],
  ])('%s', (_, near, count) => {
    const result = solveEigenproblem(matrix, { near, count, check: true });
    if (near > 8) expectValues(result, values.toReversed().slice(0, count));
    else expectNearest(result, values, near, count);
    expectOrthonormal(result);
    expectResiduals(matrix, result, 1e-13);
    expect([result.quantity, result.target, result.method, result.warnings]).toEqual([
      'nearest',
      near,
      'krylov',
      [],
    ]);
  });

  test('the shift follows a search for many', () => {
    const result = solveEigenproblem(matrix, { which: 'smallest', count: 130 });
    expectValues(result, values.slice(0, 130));
    expectOrthonormal(result);
    expect([result.countProved, result.matvecs < 6 * 130]).toEqual([true, true]);
  });
});

test('no planted copy near a target is missed, real or complex', async () => {
  for (let seed = 1; seed <= Number(process.env.EIGEN_CASES ?? 40); seed++) {
    const random = new Random(seed);
    const n = pick(random, 3, 17, 45);
    const spectrum = plantedSpectrum(n, random, 0.4, 3);
    const rows = withSpectrum(spectrum, seed);
    const [real, imaginary] = [Math.cos, Math.sin].map((part) =>
      table(n, n, (i, j) => rows[i][j] * part(i - j)),
    );
    const matrix = seed % 2 ? await fromComplex(real, imaginary) : matrixFromRows(rows);
    const [near, count] = [pick(random, 0, spectrum[0], random.normal()), pick(random, 1, 5, 14)];
    expectNearest(solveEigenproblem(matrix, { near, count }), spectrum, near, count);
  }
});

test('a target in a wide gap between two dense bands', async () => {
  const { order, entries, values } = gridLaplacian([1500]);
  const bands = [
    ...entries,
    ...entries.map(([i, j, value]) => [i + order, j + order, value + (i === j ? 20 : 0)]),
  ];
  const result = solveEigenproblem(await fromEntries(2 * order, bands), { near: 12, count: 6 });
  expectNearest(result, [...values, ...values.map((value) => value + 20)], 12, 6);
});

test('a frequency is a target only with a mass, and a nonsymmetric matrix takes none', () => {
  const [K, mass] = [[1, 2, 3].map((f) => (2000 * Math.PI * f) ** 2), [1, 1, 1]].map((entries) =>
    table(3, 3, (i, j) => (i === j ? entries[i] : 0)),
  );
  expect(largestEigenvalue(K, { mass, near: '2.1kHz' }).frequencies).toEqual([expect.closeTo(2000, 8)]);
  expect(() => largestEigenvalue(K, { near: '436Hz' })).toThrow(/needs a mass/);
  expect(() => largestEigenvalue(K, { near: '436' as never })).toThrow(/such as 436Hz/);
  expect(() =>
    largestEigenvalue(
      [
        [1, 2],
        [0, 1],
      ],
      { near: 1 },
    ),
  ).toThrow(/not symmetric.*complex/);
});

describe('buckling', () => {
  /** A pinned column of unit length and stiffness by differences, under a unit load. */
  const n = 60;
  const G = table(n, n, (i, j) => (n + 1) ** 2 * ([2, -1][Math.abs(i - j)] ?? 0));
  const K = table(n, n, (i, j) => G[i].reduce((sum, entry, k) => sum + entry * G[k][j], 0));
  const euler = [1, 2, 3].map((k) => (2 * (n + 1) * Math.sin((Math.PI * k) / (2 * n + 2))) ** 2);
  const scaled = (rows: Rows, factor: number): Rows => rows.map((row) => row.map((entry) => factor * entry));

  test.each([1, -1e-6])(
    "gives Euler's loads with their sign, and no frequencies, for a load of %d",
    (load) => {
      const result = largestEigenvalue(K, { geometric: scaled(G, load), count: 3, check: true });
      expectValues(
        result,
        euler.map((value) => value / load),
      );
      expectOrthonormal(result, matrixFromRows(K));
      expect(result).toMatchObject({ quantity: 'load-factor', countProved: true, warnings: [] });
      expect(result.frequencies).toBeUndefined();
    },
  );

  test('lists only the factors that are finite', () => {
    const geometric = table(n, n, () => 0);
    addSpring(geometric, 3, 4, 1);
    addSpring(geometric, 30, 31, -1);
    const result = largestEigenvalue(K, { geometric, count: 5 });
    expect([result.status, result.eigenvalues!.map(Math.sign).sort()]).toEqual(['converged', [-1, 1]]);
    expect(result.warnings).toEqual([expect.stringMatching(/only 2 finite load factors/)]);
  });

  test('refuses a structure that is not held, no load, and a mass besides', () => {
    const free = [
      [1, -1],
      [-1, 1],
    ];
    expect(() => largestEigenvalue(free, { geometric: free })).toThrow(/not held/);
    expect(() => largestEigenvalue(K, { geometric: scaled(G, 0) })).toThrow(/no load/);
    expect(() => largestEigenvalue(K, { geometric: G, mass: G })).toThrow(/not both/);
    expect(() => largestEigenvalue(K, { geometric: free })).toThrow(/geometric matrix is 2 × 2/);
  });
});

describe('the rightmost values of a flow', () => {
  /** Each side's differences have the roots −2 + 2 √(1 − speed²) cos(πk/(side + 1)). */
  const flow = async (speeds: [number, number], sides = [40, 43]) => {
    const entries = gridLaplacian(sides).entries.map(([i, j, value]) => [
      i,
      j,
      i === j ? -value : 1 + Math.sign(i - j) * speeds[Number(Math.abs(i - j) > 1)],
    ]);
    const [across, along] = sides.map((side, axis) =>
      spread(side, 1, side).map(
        (k) => 2 * Math.sqrt(Math.abs(1 - speeds[axis] ** 2)) * Math.cos((Math.PI * k) / (side + 1)),
      ),
    );
    const values = across
      .flatMap((a) => along.map((b) => a + (speeds[1] < 1 ? b : 0) - 4))
      .sort((a, b) => b - a);
    return { matrix: await fromEntries(sides[0] * sides[1], entries), values };
  };

  test('are proved where balancing makes it symmetric', async () => {
    const { matrix, values } = await flow([0.4, 0.1]);
    const result = solveEigenproblem(matrix, { which: 'rightmost', count: 6 });
    expectValues(result, values.slice(0, 6));
    expectResiduals(matrix, result, 1e-13);
    expect(result.countProved).toBe(true);
  });

  test('are not missed far from the real axis', async () => {
    const { matrix, values } = await flow([0.05, 1.02], [600, 3]);
    const result = solveEigenproblem(matrix, { which: 'rightmost', count: 6 });
    expectValues(result, values.slice(0, 6));
    expect(result.imaginaries!.filter((part) => Math.abs(part) > 0.2)).toHaveLength(4);
  });
});
