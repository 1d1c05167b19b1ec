import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { minimize } from '../../src/index';
import { load, solveProblem } from '../objective/workbench';
import { rosenbrock, separable } from './problems';

const solvers = ['aggmbfgs', 'mlbfgs', 'mbfgs', 'lbfgs'].flatMap((method) =>
  ['tuned', 'paper'].map((recipe) => ({ method, recipe })),
);

it.each(solvers)('$method, $recipe ends on the bound that holds Rosenbrock back', (options) => {
  const result = minimize({ ...rosenbrock(2), upper: [0.5, Infinity] }, options);
  expect(result).toMatchObject({ status: 'converged', activeBounds: [{ index: 0, side: 'upper' }] });
  expect(result.x[0]).toBe(0.5);
  expect(result.x[1]).toBeCloseTo(0.25, 4);
  expect(result.gradientNorm).toBeLessThan(1e-3);
});

describe('f is never called outside the box', () => {
  const tenths = (limit) => fc.integer({ min: -10 * limit, max: 10 * limit }).map((value) => value / 10);
  const variable = fc.record({
    start: tenths(3),
    centre: tenths(2),
    low: fc.oneof(tenths(1), fc.constant(-Infinity)),
    width: fc.constantFrom(0, 1e-9, 0.3, 2, Infinity),
  });
  const boxes = fc
    .constantFrom(1, 2, 5, 30, 60)
    .chain((n) => fc.array(variable, { minLength: n, maxLength: n }));
  const boxOf = (variables) => ({
    x0: variables.map(({ start }) => start),
    lower: variables.map(({ low }) => low),
    upper: variables.map(({ low, width }) => (low === -Infinity ? 1 : low) + width),
  });
  const TERMS = {
    bowl: [(v) => v * v + v ** 4, (v) => 2 * v + 4 * v ** 3],
    waves: [(v) => v * v + Math.sin(5 * v), (v) => 2 * v + 5 * Math.cos(5 * v)],
    tail: [(v) => -Math.exp(-v * v), (v) => 2 * v * Math.exp(-v * v)],
    kink: [Math.abs, Math.sign],
  };

  it('by any method, the review, the check, differences or restarts', () => {
    const choices = fc.record({
      solver: fc.constantFrom(...solvers),
      gradient: fc.constantFrom('best', 'differences'),
      restarts: fc.constantFrom(0, 2),
      term: fc.constantFrom(...Object.keys(TERMS)),
    });
    const property = fc.property(boxes, choices, (variables, { solver, term, ...options }) => {
      const { x0, lower, upper } = boxOf(variables);
      const [value, slope] = TERMS[term];
      const plain = separable(
        x0,
        (v, i) => value(v - variables[i].centre),
        (v, i) => slope(v - variables[i].centre),
      );
      let outside = 0;
      const watched = (call) => (x) => (
        (outside += +x.some((v, i) => !(v >= lower[i] && v <= upper[i]))),
        call(x)
      );
      const objective = { x0, lower, upper, f: watched(plain.f), gradient: watched(plain.gradient) };
      const result = minimize(objective, {
        ...solver,
        ...options,
        maxEvaluations: x0.length > 5 ? 150 : 1500,
      });
      expect(outside).toBe(0);
      if (term !== 'bowl' || result.status !== 'converged' || solver.recipe === 'paper') return;
      variables.forEach(({ centre }, i) =>
        expect(result.x[i]).toBeCloseTo(Math.min(Math.max(centre, lower[i]), upper[i]), 4),
      );
    });
    fc.assert(property, { seed: 1, numRuns: 150 });
  });

  it('nor is its traced copy', async () => {
    const loaded = await load(`export const x0 = [0, 0, 5], lower = 0, upper = 1;
      export function f(x) {
        if (x.some((v) => v < 0 || v > 1)) globalThis.wasOutside = true;
        return x.reduce((sum, v, i) => sum + (v > 0 ? v * Math.log(v) : 0) + (i - 1) * v, 0);
      }`);
    const result = solveProblem(loaded.problem({}), loaded.x0);
    expect(globalThis.wasOutside).toBeUndefined();
    expect(result.status).toBe('converged');
    [1, Math.exp(-1), Math.exp(-2)].forEach((value, i) => expect(result.x[i]).toBeCloseTo(value, 6));
  });
});

it('moves a start into the box, and says so', () => {
  const result = minimize({ x0: { a: -5, b: 0.5 }, lower: 0, f: ({ a, b }) => (a - 1) ** 2 + (b + 1) ** 2 });
  expect(result.warnings).toEqual(['The start was outside its bounds, and was moved in: a from -5 to 0.']);
  expect(result.parameters).toEqual({ a: expect.closeTo(1, 6), b: 0 });
});

it('keeps off a bound on which f is NaN, and still lands on the others', () => {
  const result = minimize({ x0: [0, 3], lower: 0, f: ([s, c]) => s * Math.log(s) + 9 * s + (c + 1) ** 2 });
  expect(result).toMatchObject({ status: 'converged', x: [expect.closeTo(Math.exp(-10), 9), 0] });
});

it('has no doubt about a start in the corner that holds it, or about a fixed variable', () => {
  expect(minimize({ x0: [0, 0], lower: 0, f: ([a, b]) => a + 2 * b })).toMatchObject({
    status: 'converged',
    warnings: [],
  });
  const fixed = minimize({ ...rosenbrock(2), fixed: [0] });
  expect(fixed).toMatchObject({ status: 'converged', warnings: [], x: [-1.2, expect.closeTo(1.44, 8)] });
});

describe('maximize', () => {
  it("reports the user's own f, in their words", () => {
    const result = minimize(([a]) => 3 - (a - 2) ** 2, [0], { maximize: true });
    expect(result).toMatchObject({
      status: 'converged',
      f: expect.closeTo(3, 12),
      x: [expect.closeTo(2, 6)],
    });
    expect(result.message).toMatch(/local maximum: f falls/);
  });

  it('is mentioned by an unbounded run', () => {
    expect(minimize(([a]) => 3 - a * a, [1]).message).toMatch(/no lower bound.*set the option maximize/);
    expect(minimize(([a]) => a * a, [1], { maximize: true }).message).toMatch(
      /no upper bound: it rose from 1 /,
    );
  });
});
