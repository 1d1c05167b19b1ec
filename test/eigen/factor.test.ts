import fc from 'fast-check';
import { EigenvalueDecomposition } from 'ml-matrix';
import { expect, test } from 'vitest';
import { FactorPlanner } from '../../src/linalg/factor/planner';
import { SparseFactor } from '../../src/linalg/factor/sparse-factor';
import { Vectors } from '../../src/linalg/vectors';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { fromEntries, table } from '../matrix/files';
import { gaussian, gridLaplacian } from './spectra';

const plan = ({ stored }, bytes = 1e9) => new FactorPlanner([stored], bytes, () => {});

test('a factor has the inertia of its matrix, and solves with it', () =>
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 65 }).map((half) => 2 * half),
      fc.nat(),
      fc.constantFrom(0, 1.7, 2.5),
      fc.nat(2),
      fc.constantFrom(8, 1e-3, 1e-14),
      (n, seed, cut, hubs, diagonal) => {
        const G = gaussian(n, n, seed);
        const entry = (i, j) =>
          i === j ? diagonal * G[i][i] : Math.abs(G[i][j]) > cut || j < hubs || i === (j ^ 1) ? G[i][j] : 0;
        const rows = table(n, n, (i, j) => entry(Math.max(i, j), Math.min(i, j)));
        const matrix = matrixFromRows(rows);
        const vectors = new Vectors(matrix.space, n);
        const factor = new SparseFactor(vectors, [matrix.stored], plan(matrix).within(Infinity), () => {});
        const negatives = new EigenvalueDecomposition(rows).realEigenvalues.filter(
          (value) => value < 0,
        ).length;
        if (negatives > 0) expect(factor.factor([1], negatives - 1)).toBe(Infinity);
        expect(factor.factor([1], n)).toBe(negatives);

        const [b, x, product] = [0, 0, 0].map(() => vectors.create());
        b.set(G[0]);
        factor.solve(x, b);
        matrix.product({ scale: 1 })(x, product);
        vectors.add(product, -1, b);
        expect(vectors.norm(product)).toBeLessThan(1e-13 * matrix.norm * vectors.norm(x));
      },
    ),
    { seed: 5, numRuns: 80 },
  ));

test("a grid's factor is far smaller than its band, and one that is too large or too slow is not made", async () => {
  const { order, entries } = gridLaplacian([100, 100]);
  const matrix = await fromEntries(order, entries);
  const planner = plan(matrix);
  expect([planner.within(1e6), planner.tooLarge]).toEqual([undefined, false]);
  expect(planner.within(Infinity).entries).toBeLessThan((100 * order) / 4);
  const cramped = plan(matrix, 1e6);
  expect([cramped.within(Infinity), cramped.tooLarge]).toEqual([undefined, true]);
});

test('a grid with only zeros on its diagonal is factored stably', async () => {
  const { order, entries, values } = gridLaplacian([60, 71]);
  const matrix = await fromEntries(
    order,
    entries.filter(([i, j]) => i !== j),
  );
  const vectors = new Vectors(matrix.space, order);
  const factor = new SparseFactor(vectors, [matrix.stored], plan(matrix).within(Infinity), () => {});
  expect(factor.factor([1], order)).toBe(values.filter((value) => value < 4).length);
  const [b, x, product] = [0, 0, 0].map(() => vectors.create());
  b.set(gaussian(1, order, 1)[0]);
  factor.solve(x, b);
  matrix.product({ scale: 1 })(x, product);
  vectors.add(product, -1, b);
  expect(vectors.norm(product)).toBeLessThan(1e-12 * vectors.norm(x));
});
