import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { distance, evaluate, solveProblem, problemFromFunctions } from './workbench';

type F = (x: number[]) => number;

const random = new Random(3);
const valley: F = ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2;
const bowl: F = ([a, b]) => (a - 1) ** 2 + 3 * (b - 1) ** 2 + (a - 1) * (b - 1);
const refuse = (): never => {
  throw new RangeError('outside the domain');
};

describe('the slope from differences', () => {
  it.each<[string, (v: number) => number, number, number, number]>([
    ['a smooth f', Math.exp, 1, Math.E, 1e-9],
    ['a steep f', Math.exp, 600, Math.exp(600), 1e-7],
    ['a tiny unit of x, from 0', (v) => Math.exp(1e12 * v), 0, 1e12, 1e-7],
    ['a huge unit of x, from 0', (v) => Math.exp(1e-12 * v), 0, 1e-12, 1e-6],
    ['an x that is nearly 0', Math.exp, 1e-40, 1, 1e-6],
    ['an x far from 0', (v) => Math.sin(v - 1e9), 1e9, 1, 1e-7],
    ['a narrow well far from 0', (v) => -Math.exp(-((v - 1e9) ** 2)), 1e9 + 1, 2 / Math.E, 1e-6],
    ['an offset in f', (v) => 1e10 + Math.sin(v), 1, Math.cos(1), 1e-3],
    ['single precision', (v) => Math.fround(Math.exp(v)), 1, Math.E, 1e-4],
    ['three decimals', (v) => Number((v * v).toFixed(3)), 1.5, 3, 1e-2],
    ['noise', (v) => Math.exp(v) + 1e-6 * random.normal(), 1, Math.E, 1e-3],
    ['a pole close by', Math.log, 1e-12, 1e12, 1e-7],
    ['an edge close by', (v) => Math.log(v - 1), 1 + 2 ** -30, 2 ** 30, 1e-6],
    ['a point on the edge', (v) => (v < 1 ? NaN : Math.exp(v)), 1, Math.E, 1e-6],
    ['an edge that throws', (v) => (v > 1 ? refuse() : Math.exp(v)), 1, Math.E, 1e-6],
    ['a cliff', (v) => (v < 0 ? 1e10 : Math.exp(v)), 0, 1, 1e-6],
    ['a kink close by', (v) => Math.abs(v - 1), 1 + 1e-7, 1, 1e-6],
    ['a plateau', (v) => Math.max(0, v - 2), 1, 0, 0],
    ['an unused variable', () => 5, 1, 0, 0],
  ])('is accurate with %s', (_name, f, x, slope, tolerance) => {
    const { g } = evaluate(problemFromFunctions({ f: ([v]) => f(v) }, 1, {}), [x]);
    expect(Math.abs(g[0] - slope)).toBeLessThanOrEqual(tolerance * Math.abs(slope));
  });

  it('takes about two evaluations a variable once the steps are known', () => {
    let calls = 0;
    const f: F = (x) => (calls++, x.reduce((sum, v, i) => sum + (i + 1) * Math.cosh(v - 1), 0));
    const result = solveProblem(problemFromFunctions({ f }, 50, {}), new Array<number>(50).fill(0));
    expect(result.status).toBe('converged');
    expect(calls / (50 * result.gradientEvaluations)).toBeLessThan(3.5);
  });
});

describe('a run on differences', () => {
  it.each<[string, F, number[], number[], number]>([
    ['a valley', valley, [-1.2, 1], [1, 1], 1e-7],
    ['a tiny f', (x) => 1e-40 * valley(x), [-1.2, 1], [1, 1], 1e-7],
    ['mixed units', ([a, b]) => valley([a * 1e8, b / 1e8]), [-1.2e-8, 1e8], [1e-8, 1e8], 1e-6],
    ['tiny units from 0', ([a, b]) => valley([a * 1e9, b * 1e9]), [0, 0], [1e-9, 1e-9], 1e-6],
    ['huge units from 0', ([a, b]) => valley([a / 1e9, b / 1e9]), [0, 0], [1e9, 1e9], 1e-6],
    ['an offset', (x) => 1e8 + bowl(x), [5, -3], [1, 1], 1e-3],
    ['single precision', (x) => Math.fround(1 + bowl(x)), [5, -3], [1, 1], 2e-3],
    ['noise', (x) => bowl(x) + 1e-8 * random.normal(), [5, -3], [1, 1], 2e-3],
    ['a start at the minimum', valley, [1, 1], [1, 1], 1e-7],
    ['a start next to it', valley, [1 + 1e-9, 1], [1, 1], 1e-7],
    ['a minimum near the edge', ([v]) => 1e9 * v - Math.log(v), [1], [1e-9], 1e-6],
  ])('converges with %s', (_name, f, x0, solution, tolerance) => {
    const result = solveProblem(problemFromFunctions({ f }, x0.length, {}), x0);
    expect(result, result.message).toMatchObject({ status: 'converged', gradientSource: 'differences' });
    const ratios = result.x.map((value, i) => value / solution[i]);
    expect(
      distance(
        ratios,
        solution.map(() => 1),
      ),
    ).toBeLessThan(tolerance);
  });
});
