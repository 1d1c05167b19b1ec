import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { rosenbrock, separable, solve, transformed } from './problems';

const { exp, log, abs } = Math;
const distance = (x, solution) => Math.max(...x.map((entry, i) => abs(entry - (solution[i] ?? solution))));

function expectMinimum(problem, solution, accuracy = 1e-5, options = {}) {
  const result = solve(problem, options);
  expect(result.status, result.message).toBe('converged');
  expect(distance(problem.inner?.(result.x) ?? result.x, solution)).toBeLessThan(accuracy);
  return result;
}

describe('the tuned rule finds the minimum', () => {
  it.each([1e-200, 1e-10, 1e10, 1e200])(
    'with f in units of %d',
    (factor) => void expectMinimum(transformed(rosenbrock(2), { factor }), 1),
  );
  it.each([1e6, -1e12, 1e15])(
    'with %d added to f',
    (offset) => void expectMinimum(transformed(rosenbrock(2), { offset }), 1),
  );
  it.each([2, 60])('with 1e9 added to each of %i variables', (n) => {
    expectMinimum(transformed({ ...rosenbrock(n), x0: Array(n).fill(0) }, { origin: 1e9 }), 1, 1e-3);
  });

  it('in any units of f and of each variable, from any start', () => {
    const power = (limit) => fc.integer({ min: -limit, max: limit }).map((exponent) => 10 ** exponent);
    const start = fc.integer({ min: -20, max: 20 }).map((entry) => entry / 10);
    const cases = fc.record({
      factor: power(30),
      units: fc.tuple(power(12), power(12)),
      x0: fc.tuple(start, start),
    });
    const property = fc.property(
      cases,
      ({ x0, ...how }) => void expectMinimum(transformed({ ...rosenbrock(2), x0 }, how), 1),
    );
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  it('of many variables of very different sizes', () => {
    const bowl = separable(
      Array(200).fill(0),
      (x) => (x - 1) ** 2,
      (x) => 2 * (x - 1),
    );
    expectMinimum(transformed(bowl, { units: bowl.x0.map((_, i) => 10 ** ((i % 13) - 6)) }), 1);
  });

  it.each([0, 1e-15, 1e-12, 1e-8, 1e-4])(
    'from %d beside it',
    (gap) => void expectMinimum({ ...rosenbrock(2), x0: [1 + gap, 1] }, 1, 1e-7),
  );
  it.each([30, 300])(
    'down a steep wall from %d',
    (start) =>
      void expectMinimum(
        separable(
          [start],
          (x) => exp(x) - 2 * x,
          (x) => exp(x) - 2,
        ),
        Math.LN2,
        1e-9,
      ),
  );

  it.each([40, 1e9])('when trial steps leave the domain (%d x − 2 log x)', (slope) => {
    expectMinimum(
      separable(
        [0.5],
        (x) => slope * x - 2 * log(x),
        (x) => slope - 2 / x,
      ),
      2 / slope,
      1e-7 / slope,
    );
  });

  it('of a narrow well far from 0', () => {
    const well = separable(
      [1, 1],
      (x) => -exp(-x * x),
      (x) => 2 * x * exp(-x * x),
    );
    expectMinimum(transformed(well, { origin: 1.7e9, units: [150, 150] }), 0);
  });

  it('close to a barrier', () => {
    expectMinimum(
      separable(
        [0, 0],
        (x) => -x - 1e-5 * log(1 - x),
        (x) => -1 + 1e-5 / (1 - x),
      ),
      1 - 1e-5,
      1e-9,
    );
  });

  it('of a function computed in single precision, or with noise', () => {
    const { f, ...rest } = rosenbrock(2);
    const random = new Random(1);
    expectMinimum({ ...rest, f: (x) => Math.fround(1 + f(x)) }, 1, 1e-3);
    expectMinimum({ ...rest, f: (x) => f(x) + 1e-6 * random.uniform() }, 1, 1e-2);
  });

  it('that is very flat', () =>
    void expectMinimum(
      separable(
        [3],
        (x) => 5 + (x - 1) ** 4,
        (x) => 4 * (x - 1) ** 3,
      ),
      1,
      1e-3,
    ));

  it.each([2, 100])('beyond a saddle point that a symmetric start leads to (n = %i)', (n) => {
    const wells = separable(
      Array(n).fill(0),
      (x, i) => (i === 1 ? (x * x - 1) ** 2 : (i + 1) * (x - 1) ** 2),
      (x, i) => (i === 1 ? 4 * x * (x * x - 1) : 2 * (i + 1) * (x - 1)),
    );
    expectMinimum({ ...wells, inner: (x) => x.map(abs) }, 1);
  });

  it('beyond an inflection', () =>
    void expectMinimum(
      separable(
        [1],
        (x) => x ** 3 + x ** 4,
        (x) => 3 * x ** 2 + 4 * x ** 3,
      ),
      -0.75,
    ));
  it('from far out on a plateau', () =>
    void expectMinimum(
      separable(
        [10],
        (x) => 1 - exp(-x * x),
        (x) => 2 * x * exp(-x * x),
      ),
      0,
    ));
});

describe('it does not call converged', () => {
  it.each([
    [
      'a wall',
      separable(
        [3],
        (x) => (x < 1 ? Infinity : x * x),
        (x) => 2 * x,
      ),
      'stalled',
      /edge of its domain/,
    ],
    [
      'the edge of a domain',
      separable(
        [2],
        (x) => Math.sqrt(x),
        (x) => 0.5 / Math.sqrt(x),
      ),
      'stalled',
      /edge of its domain/,
    ],
    [
      'a fading exponential',
      separable(
        [0],
        (x) => exp(-x),
        (x) => -exp(-x),
      ),
      'stalled',
      /levels off/,
    ],
    [
      '1 + a fading exponential',
      separable(
        [0],
        (x) => 1 + exp(-x),
        (x) => -exp(-x),
      ),
      'stalled',
      /levels off/,
    ],
    [
      '1/x',
      separable(
        [1],
        (x) => 1 / x,
        (x) => -1 / x ** 2,
      ),
      'stalled',
      /levels off/,
    ],
    [
      'a flat start',
      separable(
        [40],
        (x) => -exp(-x * x),
        (x) => 2 * x * exp(-x * x),
      ),
      'stalled',
      /flat/,
    ],
    [
      'a plane',
      separable(
        [0, 0],
        (x) => x,
        () => 1,
      ),
      'unbounded',
      /no lower bound/,
    ],
    [
      'a cubic',
      separable(
        [1],
        (x) => x ** 3,
        (x) => 3 * x * x,
      ),
      'unbounded',
      /no lower bound/,
    ],
    [
      '−log x',
      separable(
        [1],
        (x) => -log(x),
        (x) => -1 / x,
      ),
      'unbounded',
      /no lower bound/,
    ],
    [
      '−exp x',
      separable(
        [1],
        (x) => -exp(x),
        (x) => -exp(x),
      ),
      'unbounded',
      /no lower bound/,
    ],
    [
      'an infinite start',
      separable(
        [0],
        (x) => 1 / x,
        (x) => -1 / x ** 2,
      ),
      'failed',
      /f is Infinity at the start/,
    ],
    [
      'an infinite first gradient',
      separable([1, 0], Math.sqrt, (x) => 0.5 / Math.sqrt(x)),
      'failed',
      /Component 1 of the gradient/,
    ],
  ])('%s', (_, problem, status, message) => {
    const result = solve(problem);
    expect(result).toMatchObject({ status, message: expect.stringMatching(message), f: problem.f(result.x) });
    expect(result.x.every(Number.isFinite)).toBe(true);
    expect(result.iterations).toBeLessThan(2000);
  });

  it('a start at a maximum', () => {
    const result = solve(
      separable(
        [0],
        (x) => (x * x - 9) ** 2,
        (x) => 4 * x * (x * x - 9),
      ),
    );
    expect(result).toMatchObject({
      status: 'stalled',
      iterations: 0,
      warnings: [expect.stringMatching(/stationary.*no minimum/)],
    });
  });
});

describe('it warns of a minimum that is not alone', () => {
  it('with an unused variable', () => {
    const result = expectMinimum(
      separable(
        [3, 5],
        (x, i) => (i ? 0 : (x - 1) ** 2),
        (x, i) => (i ? 0 : 2 * (x - 1)),
      ),
      [1, 5],
    );
    expect(result.warnings).toEqual([expect.stringMatching(/flat along x\[1\]/)]);
  });

  it('in a level valley', () => {
    const result = solve({
      x0: [3, 5],
      f: ([a, b]) => (a + b - 1) ** 2,
      gradient: ([a, b]) => [2 * (a + b - 1), 2 * (a + b - 1)],
    });
    expect(result).toMatchObject({
      status: 'converged',
      warnings: [expect.stringMatching(/poorly determined/)],
    });
  });

  it.each([[[-1.2, 1]], [[1, 1]]])('and of nothing at an ordinary one, from %j', (x0) =>
    expect(solve({ ...rosenbrock(2), x0 }).warnings).toEqual([]),
  );
});
