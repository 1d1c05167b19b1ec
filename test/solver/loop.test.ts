import { describe, expect, it } from 'vitest';
import { EvaluationError } from '../../src/base/errors';
import { minimizeProblem } from '../../src/solve/solve';
import { paperModification } from '../../src/solver/modification';
import { history, rosenbrock, separable, solve } from './problems';

const combinations = ['aggmbfgs', 'mlbfgs', 'mbfgs', 'lbfgs'].flatMap((method) =>
  ['tuned', 'paper'].flatMap((recipe) =>
    ['mals', 'armijo', 'wolfe'].map((lineSearch) => ({ method, recipe, lineSearch })),
  ),
);

it.each(combinations)('$method, $recipe, $lineSearch solves Rosenbrock', (options) => {
  const result = solve(rosenbrock(2), options);
  expect(result).toMatchObject({ status: 'converged', method: options.method, recipe: options.recipe });
  for (const entry of result.x)
    expect(Math.abs(entry - 1)).toBeLessThan(options.recipe === 'tuned' ? 1e-7 : 1e-3);
});

describe("the paper's recipe", () => {
  it('takes the steps that the printed formulas give', () => {
    // f = 2x² from 1: g = 4, d = −4, β = 1/L₀ = 1. The test fails at α = 1 and holds at α = 0.3.
    const parabola = separable(
      [1],
      (x) => 2 * x * x,
      (x) => 4 * x,
    );
    const [, first, second] = history(parabola, { recipe: 'paper' }).records;
    expect(first).toMatchObject({ step: 0.3, evaluations: 3 });
    expect(first.x[0]).toBeCloseTo(-0.2, 14);
    // ȳ = y + ‖g‖ s = 8 s, so W = 1/8 and L = 8; d = 0.1, and β = 0.08 / (8 × 0.01) = 1.
    expect(second.step).toBeCloseTo(1, 14);
    expect(second.x[0]).toBeCloseTo(-0.1, 14);
  });

  it('keeps the curvature positive where the printed ȳ would not', () => {
    expect(paperModification({ sy: -2, ss: 1, gradientNorm: 3 })).toBe(9);
    expect(paperModification({ sy: -2, ss: 1, gradientNorm: 0.25 })).toBe(2.25);
  });

  it('stops by its own rule, even far from the minimum', () => {
    const steep = separable(
      [30],
      (x) => Math.exp(x) - 2 * x,
      (x) => Math.exp(x) - 2,
    );
    const result = solve(steep, { stop: 'paper' });
    expect(result.status).toBe('converged');
    expect(result.x[0]).toBeGreaterThan(10);
    expect(result.x[0]).toBeLessThan(16.19);
  });
});

it('ends a quadratic of n variables in about n iterations', () => {
  const stiffness = (i) => 10 ** (i / 2);
  const result = solve(
    separable(
      Array(8).fill(1),
      (x, i) => (stiffness(i) * x * x) / 2,
      (x, i) => stiffness(i) * x,
    ),
    { stop: 'paper', tolerance: 1e-10 },
  );
  expect(result.status).toBe('converged');
  expect(result.iterations).toBeLessThanOrEqual(12);
});

it('records each iteration, and repeats exactly', () => {
  const { result, records } = history(rosenbrock(4), { memory: 3 });
  expect(records.map(({ iteration }) => iteration)).toEqual([...Array(result.iterations + 1).keys()]);
  expect(records[0]).toMatchObject({ action: 'none', pairs: 0, evaluations: 1 });
  expect(records.slice(1, 5).map(({ pairs }) => pairs)).toEqual([1, 2, 3, 3]);
  expect(records.at(-1)).toMatchObject({ f: result.f, gradientNorm: result.gradientNorm, x: result.x });
  expect(history(rosenbrock(4), { memory: 3 }).records.map(({ x }) => x)).toEqual(records.map(({ x }) => x));
});

describe('a run that is cut short', () => {
  it.each(['tuned', 'paper'])('keeps every evaluation budget and reports f of its x (%s)', (recipe) => {
    const problem = rosenbrock(2);
    for (let maxEvaluations = 1; maxEvaluations <= 60; maxEvaluations++) {
      let calls = 0;
      const result = solve({ ...problem, f: (x) => (calls++, problem.f(x)) }, { recipe, maxEvaluations });
      expect(calls).toBeLessThanOrEqual(maxEvaluations);
      expect(result).toMatchObject({ evaluations: calls, f: problem.f(result.x) });
      expect(result.f).toBeLessThanOrEqual(problem.f(problem.x0));
    }
  });

  it('says which limit it reached', () => {
    expect(solve(rosenbrock(2), { maxIterations: 3 })).toMatchObject({
      status: 'budget',
      iterations: 3,
      message: expect.stringMatching(/3 iterations with a steepest slope of .* Raise maxIterations/),
    });
    expect(solve(rosenbrock(2), { timeLimit: 1e-9 }).message).toMatch(/Raise timeLimit/);
  });

  it('is cancelled on request', () => {
    let seen = 0;
    const result = solve(
      rosenbrock(2),
      {},
      { onIteration: ({ iteration }) => (seen = iteration), cancelled: () => seen >= 5 },
    );
    expect(result).toMatchObject({ status: 'cancelled', iterations: 5 });
  });

  it('keeps its best point when f throws', () => {
    const problem = rosenbrock(2);
    const location = { file: 'f.ts', line: 3 };
    const f = (x) => {
      if (x[0] > 0) throw new EvaluationError('no', { location });
      return problem.f(x);
    };
    const result = solve({ ...problem, f });
    expect(result).toMatchObject({ status: 'failed', message: 'no', location, f: problem.f(result.x) });
    expect(result.f).toBeLessThan(5);
  });
});

it('carries on when the last check replaces a gradient that was wrong', () => {
  let target = 1;
  const problem = {
    value: ([x]) => (x - 3) ** 2,
    gradient: ([x], g) => (g[0] = 2 * (x - target)),
    audit: ([x]) => (x > 0.5 && target === 1 ? ((target = 3), 'replaced') : 'sound'),
  };
  expect(minimizeProblem(problem, [0], { stop: 'paper' }).x[0]).toBeCloseTo(3, 6);
});

it('refuses what it cannot run', () => {
  expect(() => solve(rosenbrock(2), { method: 'krylov' })).toThrow(/matrices only/);
  expect(() => solve(rosenbrock(2), { lineSearch: 'exact' })).toThrow(/matrices only/);
  expect(() => solve(rosenbrock(5001), { method: 'mbfgs' })).toThrow(/at most 5,000 variables/);
});
