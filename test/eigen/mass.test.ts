import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, test, vi } from 'vitest';
import { Random } from '../../src/base/random';
import * as memory from '../../src/eigen/memory';
import { solveEigenproblem } from '../../src/eigen/solve';
import { geometricByName, massByEntries, massByName } from '../../src/eigen/stiffness-or-mass';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { readMatrix } from '../../src/matrix/read';
import { fromComplex, fromEntries, read, type Rows, table } from '../matrix/files';
import {
  expectOrthonormal,
  expectResiduals,
  expectValues,
  gridLaplacian,
  plantedSpectrum,
  rotated,
  spread,
} from './spectra';

const solve = (K, M, options) => solveEigenproblem(K, options, {}, M);
const diagonal = (entries: number[]): Rows => Matrix.diag(entries).to2DArray();

/** SᵀDS */
function congruent(S: Matrix, entries: number[]): Rows {
  const A = S.transpose().mmul(Matrix.diag(entries)).mmul(S);
  return table(A.rows, A.rows, (i, j) => A.get(Math.max(i, j), Math.min(i, j)));
}

test.each(['aggmbfgs', 'krylov'] as const)(
  '%s finds planted modes of singular and badly scaled pairs',
  (method) =>
    fc.assert(
      fc.property(
        fc.nat(),
        fc.integer({ min: 2, max: 40 }),
        fc.integer({ min: 1, max: 10 }),
        fc.constantFrom('massless', 'smallest', 'largest', 'magnitude'),
        fc.constantFrom(0, 5),
        (seed, n, count, kind, decades) => {
          const random = new Random(seed);
          const spectrum = plantedSpectrum(n, random, kind === 'massless' ? 0 : 0.2, 3);
          const masses = spectrum.map((_, i) => Number(kind !== 'massless' || i % 3 !== 1));
          const units = spectrum.map(() => 10 ** (decades * random.uniform()));
          const S = new Matrix(rotated(diagonal(spread(n, 1, 3)), seed)).mmul(Matrix.diag(units));
          const [K, M] = [spectrum.map((value, i) => (masses[i] ? value : 1)), masses].map((entries) =>
            matrixFromRows(congruent(S, entries)),
          );
          const which = kind === 'massless' ? 'smallest' : kind;
          const height = which === 'magnitude' ? Math.abs : (value) => (which === 'largest' ? value : -value);
          const result = solve(K, M, { method, which, count });
          const expected = spectrum
            .filter((_, i) => masses[i])
            .map(height)
            .sort((a, b) => b - a);
          expectValues(result, expected.slice(0, count), 1e-12, result.eigenvalues!.map(height));
          expectOrthonormal(result, M);
        },
      ),
      { seed: 2, numRuns: 80 },
    ),
);

test("the example frame's frequencies agree with LAPACK's", async () => {
  const [K, M] = await Promise.all(
    ['stiffness', 'mass'].map((name) => readMatrix(`examples/frame-${name}.mtx`)),
  );
  const result = solve(K, M, { which: 'smallest', count: 4 });
  expectValues(result, [3.99023187, 12.68041313, 23.08311028, 34.88697682], 0, result.frequencies);
  expectResiduals(K, result, 1e-6, M);
  expect([result.countProved, result.warnings]).toEqual([true, []]);
  expect([massByEntries(K, M), massByEntries(M, K)]).toEqual([1, 0]);
});

describe.each(['with', 'without'])('a free membrane, %s room for a factor', async (room) => {
  const { order, entries, values } = gridLaplacian([12, 12], true);
  const K = await fromEntries(order, entries);
  const lowest = (M) => {
    const limit = room === 'without' ? vi.spyOn(memory, 'bytesForFactor').mockReturnValue(1) : undefined;
    const result = solve(K, M, { which: 'smallest', count: 4 });
    limit?.mockRestore();
    expect(result.countProved).toBe(room === 'with');
    expect(result.message).toMatch(room === 'with' ? /inertia/ : /no proof.*would not fit/);
    expectOrthonormal(result, M);
    return result;
  };

  test('has its modes with no mass', () => expectValues(lowest(undefined), values.slice(0, 4), 1e-13));

  test('with a consistent mass', async () => {
    const M = await fromEntries(
      order,
      entries.map(([i, j, value]) => [i, j, Number(i === j) - value / 10]),
    );
    const result = lowest(M);
    expectValues(
      result,
      values.slice(0, 4).map((value) => value / (1 - value / 10)),
      1e-13,
    );
    expect(result.warnings).toEqual([expect.stringMatching(/rigid motion/)]);
  });

  test('with a mass at every third point', async () => {
    const M = await fromEntries(
      order,
      spread(order / 3, 0, order - 3).map((i) => [i, i, 2]),
    );
    expectValues(
      lowest(M),
      solve(K, M, { which: 'smallest', count: 4, method: 'krylov' }).eigenvalues!,
      1e-13,
    );
  });
});

test('a complex stiffness with a real mass, and its transpose', async () => {
  const K = await fromComplex(
    diagonal([2, 2]),
    table(2, 2, (i, j) => j - i),
  );
  const M = matrixFromRows(diagonal([4, 4]));
  const [result, turned] = [false, true].map((transpose) => solve(K, M, { count: 2, transpose }));
  expectValues(result, [0.75, 0.25]);
  expectResiduals(K, result, 1e-14, M);
  const phase = ({ real, imaginary }) => real[0] * imaginary[1] - real[1] * imaginary[0];
  expect([phase(result.vector), phase(turned.vector)]).toEqual([
    expect.closeTo(-0.125, 12),
    expect.closeTo(0.125, 12),
  ]);
});

test("Abaqus's fixed and massless rows are in the vectors", async () => {
  const K = await read('1,1,1,1,1e36\n2,1,1,1,-2\n2,1,2,1,4\n3,1,2,1,-2\n3,1,3,1,2\n');
  const result = solve(K, await read('3,1,3,1,4\n'), { which: 'smallest', count: 2 });
  expectValues(result, [0.25]);
  expect([...result.vector!.real]).toEqual([0, expect.closeTo(0.25, 12), expect.closeTo(0.5, 12)]);
  expect(result.warnings.at(-1)).toMatch(/rank 1/);
});

test.each([
  [
    [
      [1, 0],
      [0, -1],
    ],
    'smallest',
    /indefinite: its diagonal entry \(2, 2\) is negative/,
  ],
  [
    [
      [1, 2],
      [2, 1],
    ],
    'smallest',
    /indefinite: it has a negative eigenvalue/,
  ],
  [
    [
      [1, 2],
      [2, 0],
    ],
    'smallest',
    /indefinite: its entry \(2, 1\)/,
  ],
  [
    [
      [2, 1],
      [0, 2],
    ],
    'smallest',
    /mass matrix is not symmetric/,
  ],
  [[[1]], 'smallest', /mass matrix is 1 × 1, but the stiffness matrix is 2 × 2/],
  [
    [
      [0, 0],
      [0, 0],
    ],
    'smallest',
    /all zeros/,
  ],
  [
    [
      [1, 0],
      [0, 0],
    ],
    'smallest',
    /Row 2 has neither stiffness nor mass/,
  ],
  [
    [
      [1, 1],
      [1, 1],
    ],
    'largest',
    /singular, of rank 1.*set which to smallest/,
  ],
  [
    [
      [1, 0],
      [0, 1],
    ],
    'singular',
    /take no mass/,
  ],
])('the mass %j is refused for the %s', (rows, which, message) => {
  expect(() => solve(matrixFromRows(diagonal([1, 0])), matrixFromRows(rows), { which })).toThrow(
    expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
  );
});

test.each([
  ['job_STIF1.mtx', 'job_MASS1.mtx', 1],
  ['C:\\mass\\K.mtx', 'C:\\mass\\M.mtx', 1],
  ['beam-m.mtx.gz', 'beam-k.mtx', 0],
  ['bcsstm12.mtx', 'bcsstk11.mtx', 0],
  ['stiffness.mtx', 'b.mtx', 1],
  ['a.mtx', 'b.mtx', undefined],
  ['mass1.mtx', 'mass2.mtx', undefined],
])('of %s and %s, the mass by name is %s', (first, second, expected) => {
  expect(massByName(first, second)).toBe(expected);
});

test.each([
  ['K.mtx', 'KG.mtx', 1],
  ['column-geometric.mtx', 'column-stiffness.mtx', 0],
  ['g/wing-k.mtx', 'g/wing-m.mtx', undefined],
  ['stiffness.mtx', 'mass_kg.mtx', undefined],
])('of %s and %s, the geometric stiffness by name is %s', (first, second, expected) => {
  expect(geometricByName(first, second)).toBe(expected);
});

test('entries that tell nothing leave the choice to the user', () => {
  expect(massByEntries(matrixFromRows(diagonal([1, 2])), matrixFromRows(diagonal([3, 1])))).toBeUndefined();
});
