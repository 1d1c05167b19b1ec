import { expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { addRows, dot, maxNorm, norm, times, vectorOf } from '../../src/drivers/constraints/arrays';
import { solveByActiveSet } from '../../src/drivers/constraints/quadratic/dual-active-set';
import { FaceSolver } from '../../src/drivers/constraints/quadratic/face';
import type { Metric, Quadratic, Step } from '../../src/drivers/constraints/quadratic/quadratic';
import { solveBySoftRows } from '../../src/drivers/constraints/quadratic/soft-rows';
import { symmetricEigenpairs } from '../../src/linalg/symmetric-eigen';
import { Workspace } from '../../src/linalg/workspace';

/** Rows that a known point meets, many of them exactly, with the first repeated. `gap` makes the repeat contradict it. */
function generated(random: Random, gap: number): { quadratic: Quadratic; metric: Metric } {
  const n = 2 + Math.floor(12 * random.uniform());
  const normal = (): Float64Array => vectorOf(n, () => random.normal());
  const rows = Array.from({ length: 2 * n }, normal).map((row) => row.map((entry) => entry / norm(row)));
  rows.push(rows[0]);
  const isEquality = Uint8Array.from(rows, (row, i) => Number(row === rows[0] || i < n / 3));
  const point = normal();
  const c = vectorOf(
    rows.length,
    (i) => -dot(rows[i], point) - (isEquality[i] ? 0 : Math.max(0, random.normal())),
  );
  c[0] += gap;
  const real = Float64Array.from(rows.flatMap((row) => [...row]));
  const starts = Int32Array.from({ length: rows.length + 1 }, (_, i) => i * n);
  const A = { rows: rows.length, columns: n, starts, indices: Int32Array.from(real, (_, k) => k % n), real };
  const [diagonal, u] = [normal().map(Math.exp), normal()];
  return {
    quadratic: { g: normal(), A, c, isEquality, noise: c.map(() => 1e-15), slopeError: 0 },
    metric: {
      diagonal,
      apply: (target, v) => target.set(v.map((entry, j) => diagonal[j] * entry + u[j] * dot(u, v))),
    },
  };
}

const SOLVERS: Record<string, (quadratic: Quadratic, metric: Metric) => Step | undefined> = {
  'the active set': solveByActiveSet,
  'soft rows': (quadratic, metric) =>
    Workspace.borrow((space) =>
      solveBySoftRows(
        quadratic,
        metric,
        new FaceSolver(space, () => undefined),
        quadratic.c.map(() => 0),
      ),
    ),
};

it.each(Object.entries(SOLVERS))(
  '%s meets the optimality conditions, or finds the contradiction',
  (_, solveQuadratic) => {
    const random = new Random(1);
    for (let trial = 0; trial < 100; trial++) {
      const { quadratic, metric } = generated(random, 0);
      const { g, A, c, isEquality } = quadratic;
      const { d, multipliers } = solveQuadratic(quadratic, metric)!;
      const image = d.slice();
      metric.apply(image, addRows(g.slice(), A, multipliers));
      expect(maxNorm(image.map((entry, j) => entry + d[j]))).toBeLessThan(1e-7);
      const misses = times(A, d).map((change, i) =>
        isEquality[i] ? c[i] + change : Math.max(c[i] + change, -multipliers[i]),
      );
      expect(maxNorm(misses)).toBeLessThan(1e-6);
      const contradictory = generated(random, 0.5);
      expect(solveQuadratic(contradictory.quadratic, contradictory.metric)).toBeUndefined();
    }
  },
);

it("finds a second difference's eigenpairs", () => {
  const n = 9;
  const matrix = Array.from({ length: n }, (_, i) => vectorOf(n, (j) => [2, -1][Math.abs(i - j)] ?? 0));
  symmetricEigenpairs(matrix).forEach(({ value, vector }, k) => {
    expect(value).toBeCloseTo(2 - 2 * Math.cos((Math.PI * (k + 1)) / (n + 1)), 13);
    expect(norm(vector)).toBeCloseTo(1, 13);
    expect(maxNorm(vector.map((entry, i) => dot(matrix[i], vector) - value * entry))).toBeLessThan(1e-13);
  });
});
