// What `converged` means, on generated fits and on one problem of each kind that has fooled a minimiser.
import { describe, expect, it } from 'vitest';
import { solve as solveFile } from '../objective/workbench';
import { generatedFit, illConditioned, isStrictMinimum, padded, redundantFit } from './fit-population';
import { solve } from './problems';

it('calls a generated fit converged just where it ends on a minimum', () => {
  const fits = Array.from({ length: 240 }, (_, seed) => generatedFit(10_000 + seed));
  const ends = fits.map((fit) => ({ fit, ...solve(fit) })).filter(({ f }) => Number.isFinite(f));
  const wrong = ends.filter(({ fit, status, x }) => (status === 'converged') !== isStrictMinimum(fit, x));
  expect(wrong.map(({ fit, message }) => `${fit.name}: ${message}`)).toEqual([]);
  const stalled = ends.filter(({ status }) => status !== 'converged');
  expect(stalled.length).toBeGreaterThan(10);
  expect(Math.max(...stalled.map(({ evaluations }) => evaluations))).toBeLessThan(10_000);
  expect(ends.filter(({ fit, f }) => f <= fit.f(fit.truth)).length).toBeGreaterThan(0.8 * fits.length);
});

it('confirms the best fit of a curve with a redundant parameter, and tells of the symmetry', () => {
  const fits = Array.from({ length: 320 }, (_, seed) => redundantFit(seed));
  const ends = fits.map((fit) => ({ fit, ...solve(fit) })).filter(({ fit, f }) => f <= fit.least);
  expect(ends.length).toBeGreaterThan(0.95 * fits.length);
  const wrong = ends.filter(({ status, message }) => status !== 'converged' || !message.includes('symmetry'));
  expect(wrong.map(({ fit, message }) => `${fit.name}: ${message}`)).toEqual([]);
});

it('takes no hollow of rounding, far out on a runaway, for a minimum', () => {
  expect(solve(generatedFit(1003602))).toMatchObject({
    status: 'stalled',
    message: expect.stringMatching(/levels off/),
  });
});

it.each([32971, 97467])('takes no runaway of huge terms that cancel for a symmetry, in fit %i', (seed) => {
  const fit = generatedFit(seed);
  const { status, x } = solve(fit);
  expect(status === 'converged').toBe(isStrictMinimum(fit, x));
});

it('is as hard to fool on generated fits among sixty other variables', () => {
  const fits = Array.from({ length: 160 }, (_, seed) => generatedFit(20_000 + seed));
  const ends = fits.map((fit) => ({ fit, ...solve(padded(fit, 60)) })).filter(({ f }) => Number.isFinite(f));
  const wrong = ends.filter(
    ({ fit, status, x }) => (status === 'converged') !== isStrictMinimum(fit, x.slice(0, fit.x0.length)),
  );
  expect(wrong.map(({ fit, message }) => `${fit.name}: ${message}`)).toEqual([]);
  expect(ends.filter(({ status }) => status !== 'converged').length).toBeGreaterThan(5);
});

it.each([2000033, 2000118, 2000721, 2000753, 2001377])(
  'takes no spike or runaway among many variables for a minimum, in fit %i',
  (seed) => {
    const fit = generatedFit(seed);
    const { status, x } = solve(padded(fit, 60));
    expect(status === 'converged').toBe(isStrictMinimum(fit, x.slice(0, fit.x0.length)));
  },
);

it.each([32699, 40987, 58043])('leaves a level valley that turns to saddles beyond 0, in fit %i', (seed) => {
  const fit = generatedFit(seed);
  const { status, f } = solve(fit);
  expect(status).toBe('converged');
  expect(f).toBeLessThan(fit.f(fit.truth));
});

const run = (code) =>
  solveFile(`const list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i));
    const sum = (n, term) => list(n, term).reduce((a, b) => a + b, 0), noise = () => Math.random() - 0.5;
    ${code}`);
const logistic = (n, rows, row, label) => `
  const w = list(${n}, noise), X = list(${rows}, (k) => list(${n}, (j) => ${row})), y = X.map((row, k) => ${label});
  export const x0 = list(${n}, () => 0);
  export const f = (v) => sum(${rows}, (k) => Math.log1p(Math.exp((y[k] ? -1 : 1) * sum(${n}, (j) => X[k][j] * v[j]))));`;
const SEPARATED = 'sum(row.length, (j) => row[j] * w[j]) > 0';

describe('a runaway is named early, with the offer of other starts', () => {
  it.each([
    ['separated classes', logistic(3, 30, '4 * noise()', SEPARATED), /x\[\d\] → [+−]∞.* run off together/],
    ['separated classes in 60 variables', logistic(60, 150, '4 * noise()', SEPARATED), /run off together/],
    [
      'one separating column',
      logistic(8, 80, 'j === 7 ? +(k < 5) : noise()', 'k < 5 || noise() > 0'),
      /as x\[7\] → \+∞\./,
    ],
    [
      'data that never saturate',
      'export const x0 = { v: 1, k: 1 }, f = ({ v, k }) => sum(8, (t) => ((v * t) / (k + t) - 2 * t - 0.03 * t * t) ** 2);',
      /v → \+∞ and k → \+∞ run off together/,
    ],
    [
      'one curved valley among 60 variables',
      `const y = (k, t) => (k === 7 ? 2 + t + 0.05 * t * t : 3 * Math.exp(-t / 2) + 1 + Math.sin(k + t * t) / 100);
       export const x0 = list(60, () => 1);
       export const f = (x) => sum(20, (k) => sum(10, (t) => (x[3 * k] * Math.exp(-x[3 * k + 1] * t) + x[3 * k + 2] - y(k, t)) ** 2));`,
      /x\[21\] → −∞, x\[22\] → 0 and x\[23\] → \+∞/,
    ],
  ])('%s', async (_, code, cause) => {
    const result = await run(code);
    expect(result).toMatchObject({
      status: 'stalled',
      message: expect.stringMatching(cause),
      remedy: { kind: 'restarts' },
    });
    expect(result.evaluations).toBeLessThan(3000);
  });
});

describe('a symmetry stays converged, and is told', () => {
  it.each([
    [
      'a product',
      'export const x0 = [1, 1, 1], f = ([a, b, k]) => sum(20, (i) => (a * b * Math.exp(-k * i) - 6 * 0.8 ** i - Math.sin(i * i) / 20) ** 2);',
      /x\[0\] and x\[1\] can/,
    ],
    [
      'a ring',
      'export const x0 = [1, 2], f = ([a, b]) => (a * a + b * b - 1) ** 2;',
      /x\[0\] and x\[1\] can/,
    ],
    [
      'a valley that ends at a penalty',
      'export const x0 = [20, 3], f = ([a, b]) => 1 + (a + b - 3) ** 2 + Math.max(0, a - 10) ** 2;',
      /x\[0\] and x\[1\] can/,
    ],
    [
      'a factorisation in 90 variables',
      `const M = list(20, () => list(10, noise));
       export const x0 = list(90, noise);
       export const f = (x) => sum(20, (i) => sum(10, (j) => (sum(3, (k) => x[3 * i + k] * x[60 + 3 * j + k]) - M[i][j]) ** 2));`,
      /more can change together/,
    ],
  ])('%s', async (_, code, warning) => {
    const result = await run(code);
    expect(result).toMatchObject({
      status: 'converged',
      message: expect.stringMatching(/local minimum.*symmetry/),
    });
    expect(result.warnings).toEqual([expect.stringMatching(warning)]);
    expect(result.evaluations).toBeLessThan(1500);
  });
});

it.each([
  [
    'a cubic in years',
    'export const x0 = [0, 0, 0, 0], f = (p) => sum(60, (i) => (sum(4, (k) => p[k] * (1960 + i) ** k) - i - i ** 3 / 1e3 - Math.sin(i * i)) ** 2);',
  ],
  [
    'a line against timestamps',
    'export const x0 = [0, 0], f = ([a, b]) => sum(50, (i) => (a + b * (1.7e9 + 3600 * i) - i - Math.sin(i * i)) ** 2);',
  ],
  [
    'a singular root',
    'export const x0 = [3, -1, 0, 1], f = ([a, b, c, d]) => (a + 10 * b) ** 2 + 5 * (c - d) ** 2 + (b - 2 * c) ** 4 + 10 * (a - d) ** 4;',
  ],
  [
    'an f that throws a little way off',
    'export const x0 = [1.01], f = ([a]) => { if (a > 1.05) throw Error("no"); return (a - 1) ** 2 * (a < 0.9 ? 9 : 1); };',
  ],
])('confirms %s without a warning', async (_, code) => {
  const result = await run(code);
  expect(result, result.message).toMatchObject({ status: 'converged', warnings: [] });
  expect(result.faultPoint).toBeUndefined();
});

describe('a stepped f is solved on the scale at which it has a slope', () => {
  it.each([
    [
      'a table',
      'const table = list(2001, (i) => 20 / Math.sqrt(i / 100 + 0.005)); export const x0 = [1], f = ([g]) => table[Math.floor(100 * g)] + 0.1 * (g - 2) ** 2;',
      5.69,
    ],
    [
      'one rounded term beside a stiff one',
      'export const x0 = [1, 0], f = ([g, b]) => Math.round(2000 / Math.sqrt(g)) / 100 + 0.1 * (g - 2) ** 2 + 100 * (b - 3) ** 2;',
      5.69,
    ],
    [
      '60 rounded terms',
      'export const x0 = list(60, () => 1), f = (x) => sum(60, (i) => Math.round(2e4 / Math.sqrt(x[i])) / 1e3 + 0.1 * (x[i] - 2) ** 2);',
      5.69,
    ],
    [
      'an inner bisection',
      `const root = (v) => list(14, () => 0).reduce(([a, b]) => (((a + b) / 2) ** 3 + (a + b) / 2 < v ? [(a + b) / 2, b] : [a, (a + b) / 2]), [0, 10])[0];
       export const x0 = [1], f = ([a]) => (root(5 * a) - 2) ** 2 + 1e-3 * (a - 1) ** 2;`,
      1.99,
    ],
    [
      'a flight until it lands',
      `export const x0 = [0.3, 10];
       export function f([angle, speed]) {
         let [x, y, up] = [0, 0, speed * Math.sin(angle)];
         for (; y >= 0; x += 0.01 * speed * Math.cos(angle)) y += 0.01 * (up -= 0.0981);
         return 1e-4 * speed ** 4 - x;
       }`,
      Math.PI / 4,
    ],
  ])('%s', async (_, code, solution) => {
    const result = await run(code);
    expect(Math.abs(result.x[0] / solution - 1)).toBeLessThan(0.02);
    expect(result.gradientSource).toBe('differences');
  });
});

it.each([
  [
    'a penalty wall',
    'export const x0 = [3, 2], f = ([a, b]) => (a < 1 ? 1e10 : a * a + (b - 1) ** 2);',
    /jumps by about 1e10.*bounds/,
  ],
  [
    'text among the numbers',
    'export const x0 = { k: 1 }, f = ({ k }) => (k + "0.5" - 2) ** 2;',
    /both sides of k = 1/,
  ],
  [
    'a hole in the data',
    'export const x0 = [0], f = ([a]) => sum(3, (i) => (a - [1, 2][i]) ** 2);',
    /look at the data, not at x0/,
  ],
  [
    'a start outside the domain',
    'export const x0 = [-1], f = ([a]) => a - Math.log(a);',
    /Choose an x0 where f is finite/,
  ],
])('gives the real cause for %s', async (_, code, cause) => {
  const result = await run(code);
  expect(result.status).not.toBe('converged');
  expect(result.message).toMatch(cause);
});

it.each([
  ['Rastrigin', '20 + sum(2, (i) => x[i] ** 2 - 10 * Math.cos(2 * Math.PI * x[i]))'],
  ['Griewank', '1 + (x[0] ** 2 + x[1] ** 2) / 4000 - Math.cos(x[0]) * Math.cos(x[1] / Math.SQRT2)'],
  ['a well', '1 - Math.exp(-(x[0] ** 2) - 3 * x[1] ** 2)'],
])('keeps the automatic gradient where the terms of f cancel to 0: %s', async (_, f) => {
  const result = await run(`export const x0 = [0.13, -0.07], f = (x) => ${f};`);
  expect(result).toMatchObject({ status: 'converged', f: 0, gradientSource: 'automatic', warnings: [] });
});

it.each([
  ['along a parabola', [0, 1], '(x[1] - x[0] ** 2) * (x[1] - 2 * x[0] ** 2)'],
  ['along a parabola from the start', [0, 0], '(x[1] - x[0] ** 2) * (x[1] - 2 * x[0] ** 2)'],
  ['with a product of three zeros', [1, 0, 0, 0], '1 + x[0] ** 2 + x[1] * x[2] * x[3]'],
  ['between the axes', [0, 0, 1], 'x[0] ** 4 + x[1] ** 4 - 3 * (x[0] * x[1]) ** 2 + x[2] ** 2'],
])('is not fooled where f falls along no axis, but %s', async (_, x0, f) => {
  const result = await run(`export const x0 = [${x0}], f = (x) => ${f};`);
  expect(result.status).toBe(x0.some(Boolean) ? 'unbounded' : 'stalled');
});

it.each([3, 100])('confirms a Rayleigh quotient in %i variables that is least on an axis', async (n) => {
  const result = await run(
    `export const x0 = list(${n}, () => 1), f = (x) => sum(${n}, (i) => (i + 1) * x[i] ** 2) / sum(${n}, (i) => x[i] ** 2);`,
  );
  expect(result).toMatchObject({ status: 'converged', f: expect.closeTo(1, 12) });
});

it('takes a Lorentzian peak of no width for a plateau', async () => {
  const result = await run(
    'export const x0 = [2, 0.3], f = ([a, w]) => sum(6, (i) => (a / (1 + ((i - 2.5) / w) ** 2) + 1) ** 2);',
  );
  expect(result.status).not.toBe('converged');
});

it('lets a weight of 0 on its bound leave a rate without effect', async () => {
  const result = await run(
    'export const x0 = [1, 1], lower = [0, null], f = ([a, k]) => sum(6, (i) => (a / (1 + (k * i) ** 2) + 1) ** 2);',
  );
  expect(result).toMatchObject({
    status: 'converged',
    f: 6,
    warnings: [expect.stringMatching(/flat along/)],
  });
});

it('sees a plateau also where another variable is fixed or on a bound', async () => {
  const f = '([a, w, c, d]) => sum(6, (i) => (a / (1 + ((i - 2.5) / w) ** 2) + 1) ** 2) + c + d';
  const result = await run(
    `export const x0 = [2, 0.3, 1, 1], lower = [null, null, 0, null], fixed = [3], f = ${f};`,
  );
  expect(result).toMatchObject({ status: 'stalled', message: expect.stringMatching(/plateau/) });
});

it('accepts the tiny slope of a term that has saturated', async () => {
  const result = await run(
    `export const x0 = [1, 1], lower = [null, 1], f = ([a, k]) => 500 + (a - 2) ** 2 - Math.exp(-40 * k);
     export const gradient = ([a, k]) => [2 * (a - 2), 40 * Math.exp(-40 * k)];`,
  );
  expect(result.x[0]).toBeCloseTo(2, 6);
  expect(result.status).not.toBe('failed');
});

it('confirms a flat minimum that is blurred by rounding', async () => {
  const result = await run('export const x0 = 3, f = (x) => x ** 4 - 4 * x ** 3 + 6 * x ** 2 - 4 * x + 1;');
  expect(result).toMatchObject({ status: 'converged', x: [expect.closeTo(1, 3)] });
});

it('takes no start that is all but 0 for the size of a variable', async () => {
  const result = await run('export const x0 = [1e-13, 1e-13], f = ([a, b]) => (a + 2 * b - 3) ** 2;');
  expect(result).toMatchObject({ status: 'converged', warnings: [expect.stringMatching(/symmetry/)] });
});

it('finds the noise of one coarse term, beside a bound on which f is infinite', async () => {
  const result = await run(
    'export const x0 = [0.5], lower = 0, upper = 1, f = ([p]) => -3 * Math.log(p) - (1e7 - 3) * Math.log(1 - p);',
  );
  expect(result).toMatchObject({ status: 'converged', x: [expect.closeTo(3e-7, 11)] });
});

it.each([2, 5])('does not stop short in ill-conditioned least squares %i of 70 variables', (seed) => {
  const problem = illConditioned(seed, 70, 5.5);
  const { status, f } = solve(problem);
  expect([status, f / problem.least]).toEqual(['converged', expect.closeTo(1, 7)]);
});
