import { describe, expect, it } from 'vitest';
import { minimize } from '../../src/index';
import { ConvexHull } from '../../src/linalg/hull';
import { solve as solveFile } from '../objective/workbench';
import { curvedCorner, isAtMinimum, linearCorner, plantedCorner } from '../solver/corner-population';
import { solve } from '../solver/problems';

const run = (x0, f, rest = '', options = {}) =>
  solveFile(
    `const { abs, max, exp, hypot } = Math, list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i));
     export const x0 = ${JSON.stringify(x0)}, f = (x) => ${f}; ${rest}`,
    options,
  );

it.each([
  ['linear fits', linearCorner, 0.97],
  ['linear fits with bounds', (seed) => linearCorner(seed, { bounded: true }), 0.9],
  ['exact penalties and lassos', plantedCorner, 0.9],
  ['curved fits', (seed) => curvedCorner(7 * seed + 6), 0.8],
])('converges on generated %s, and never falsely', (_, generate, share) => {
  const problems = Array.from({ length: 36 }, (_, seed) => generate(seed));
  const ends = problems.map((problem) => ({ problem, ...solve(problem, { maxEvaluations: 20_000 }) }));
  const converged = ends.filter(({ status }) => status === 'converged');
  expect(converged.filter((end) => !isAtMinimum(end.problem, end)).map((end) => end.problem.name)).toEqual(
    [],
  );
  expect(converged.length).toBeGreaterThanOrEqual(share * ends.length);
  expect(ends.map(({ evaluations }) => evaluations).sort((a, b) => a - b)[18]).toBeLessThan(1500);
});

it('takes a supplied gradient at a corner on a bound for right, and a wrong one there for wrong', () => {
  const problems = Array.from({ length: 8 }, (_, seed) => linearCorner(seed, { bounded: true }));
  const statuses = problems.map(
    ({ f, gradient, x0, lower, upper }) => minimize({ f, gradient, x0, lower, upper }).status,
  );
  expect(new Set(statuses)).toEqual(new Set(['converged']));
  const wrong = { x0: [0], lower: 0, f: ([x]) => (x - 1) ** 2, gradient: ([x]) => [2 * (x + 1)] };
  expect(minimize(wrong).message).toMatch(/does not match/);
});

it('confirms the best cubic for the largest error against exp', async () => {
  const error =
    'max(...list(201, (k) => abs(x.reduce((sum, c, i) => sum + c * (k / 100 - 1) ** i, -exp(k / 100 - 1)))))';
  const result = await run([0, 0, 0, 0], error);
  expect(result).toMatchObject({ status: 'converged', message: expect.stringMatching(/at a corner/) });
  expect(result.f).toBeCloseTo(0.005528, 6);
});

it.each([
  ['from the corner itself', [0, 0], 'abs(x[0]) + abs(x[1])', [0, 0]],
  ['from a corner that is no minimum', [0, 0], 'abs(x[0] - x[1]) + (x[0] + x[1] - 2) ** 2 / 9', [1, 1]],
  ['along a curved crease', [-1.2, 1], '10 * abs(x[1] - x[0] ** 2) + (1 - x[0]) ** 2', [1, 1]],
  ['at the tip of a cone', [3, 1], 'hypot(x[0] - 1, x[1] - 2) + x[0] / 2', [1, 2]],
  ['past a saddle on a crease', [2, 0], 'abs(x[0]) + (x[1] ** 2 - 1) ** 2', [0, 1]],
  ['past an inflection on a crease', [2, 1], 'abs(x[0] - x[1]) + x[1] ** 3 + x[1] ** 4', [0.75, 0.75]],
  ['beside a corner', [2, 1], 'abs(x[0] - 1) / 10 + (x[0] - 3) ** 2 + abs(x[1] - 1) ** 2', [2.95, 1]],
  ['in small units', [1, 1], 'abs(1e7 * x[0] - 2) + abs(1e7 * (x[0] + x[1]) - 5)', [2e-7, 3e-7]],
])('finds a minimum %s', async (_, x0, f, sizes) => {
  const { status, message, x } = await run(x0, f);
  expect(status, message).toBe('converged');
  sizes.forEach((size, i) => expect(Math.abs(Math.abs(x[i]) - size)).toBeLessThan(1e-4 * (size || 1)));
});

it('finds a maximum at a corner', async () => {
  const result = await run([0, 0], '5 - max(abs(x[0] - 1), abs(x[0] + x[1] - 3))', '', { maximize: true });
  expect(result).toMatchObject({
    f: expect.closeTo(5, 9),
    message: expect.stringMatching(/maximum, at a corner/),
  });
});

it.each([
  ['a median of an even count', [9, 9], 'abs(x[0] - 1) + abs(x[0] - 2) + abs(x[1])', 1],
  ['a hinge loss of separable classes', [0, 0], 'max(0, 1 - x[0] - 2 * x[1]) + max(0, 1 + x[0] - x[1])', 0],
])('says that %s is not alone', async (_, x0, f, least) => {
  const result = await run(x0, f);
  expect(result).toMatchObject({ status: 'converged', f: expect.closeTo(least, 9) });
  expect(result.warnings.join()).toMatch(/flat along x\[0\]/);
});

it.each([
  ['a runaway along a crease', [1, 0], '1 + abs(x[1] - 1) + exp(-x[0])'],
  ['a runaway along a slanted crease', [1, 0], '1 + abs(x[0] - x[1]) + exp(-x[0] - x[1])'],
  ['a runaway along a curved crease', [1, 2], '1 + abs(x[0] * x[1] - 1) + x[0] ** 2'],
  ['an endless edge', [1, 0], '3 * abs(x[0] - x[1]) - x[0]'],
])('does not call %s converged', async (_, x0, f) => {
  const { status, message } = await run(x0, f);
  expect(status, message).toMatch(/stalled|unbounded/);
});

it("is not held by the stationary points of Nesterov's creased chain", async () => {
  const chain = 'abs(x[0] - 1) / 4 + abs(x[1] - 2 * abs(x[0]) + 1) + abs(x[2] - 2 * abs(x[1]) + 1)';
  for (let k = 0; k < 8; k++) {
    const { status, f } = await run([-0.7 - k / 9, Math.sin(k), Math.cos(3 * k)], chain);
    expect(status === 'converged', `start ${k}`).toBe(f < 1e-9);
  }
});

describe('the shortest vector in a convex hull', () => {
  const shortest = (points, rays = []) => {
    const hull = new ConvexHull(2);
    points.forEach((point, cost) => hull.addPoint(Float64Array.from(point), cost));
    rays.forEach((ray) => hull.addRay(Float64Array.from(ray)));
    return [...hull.shortest, hull.cost];
  };
  const near = (...values) => values.map((value) => expect.closeTo(value, 14));

  it('lies on a face', () =>
    expect(
      shortest([
        [1, 1],
        [-3, 1],
      ]),
    ).toEqual(near(0, 1, 0.25)));
  it('forgets a point that has lost its weight', () =>
    expect(
      shortest([
        [0, 5],
        [1, 1],
        [-1, 1],
      ]),
    ).toEqual(near(0, 1, 1.5)));
  it('is 0 where the points surround it', () =>
    expect(
      shortest([
        [1, 1],
        [-1, 1],
        [0, -2],
      ]),
    ).toEqual(near(0, 0, 1)));
  it('uses a ray only if that helps', () => {
    expect(shortest([[2, 1]], [[-1, 0]])).toEqual(near(0, 1, 0));
    expect(shortest([[2, 1]], [[1, 0]])).toEqual(near(2, 1, 0));
  });
});
