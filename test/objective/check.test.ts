import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { EvaluationError } from '../../src/base/errors';
import { Random } from '../../src/base/random';
import { evaluate, solveProblem, problemFromFunctions } from './workbench';

interface Pair {
  f: (x: number[]) => number;
  gradient: (x: number[]) => number[];
}

const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);

/** f = Σ term(xᵢ) */
function separable(term: (v: number) => number, slope: (v: number) => number): Pair {
  return { f: (x) => sum(x.map(term)), gradient: (x) => x.map(slope) };
}

const rosenbrock: Pair = {
  f: (x) => sum(x.slice(1).map((next, i) => 100 * (next - x[i] ** 2) ** 2 + (1 - x[i]) ** 2)),
  gradient: (x) =>
    x.map(
      (v, i) =>
        (i > 0 ? 200 * (v - x[i - 1] ** 2) : 0) +
        (i < x.length - 1 ? -400 * v * (x[i + 1] - v * v) - 2 * (1 - v) : 0),
    ),
};
const bowl = separable(
  (v) => (v - 1) ** 2,
  (v) => 2 * (v - 1),
);

const SMOOTH: Record<string, Pair> = {
  rosenbrock,
  bowl,
  waves: separable(
    (v) => Math.sin(3 * v) + v * v,
    (v) => 3 * Math.cos(3 * v) + 2 * v,
  ),
  exponential: separable(
    (v) => Math.exp(v) - 2 * v,
    (v) => Math.exp(v) - 2,
  ),
};

const AWKWARD: Record<string, Pair> = {
  abs: separable(Math.abs, (v) => (v >= 0 ? 1 : -1)),
  hinge: separable(
    (v) => Math.max(0, 1 - v),
    (v) => (v < 1 ? -1 : 0),
  ),
  'dead zone': separable(
    (v) => Math.max(0, Math.abs(v) - 0.5) ** 2,
    (v) => 2 * Math.sign(v) * Math.max(0, Math.abs(v) - 0.5),
  ),
  largest: { f: (x) => Math.max(...x), gradient: (x) => x.map((_, i) => +(i === x.indexOf(Math.max(...x)))) },
  norm: { f: (x) => Math.hypot(...x), gradient: (x) => x.map((v) => v / Math.hypot(...x) || 0) },
  entropy: separable(
    (v) => v * Math.log(v),
    (v) => Math.log(v) + 1,
  ),
  root: separable(Math.sqrt, (v) => 0.5 / Math.sqrt(v)),
  edge: separable(
    (v) => v ** 1.5 - v,
    (v) => 1.5 * Math.sqrt(v) - 1,
  ),
  cliff: separable(
    (v) => (v < 0 ? 1e10 : (v - 1) ** 2),
    (v) => (v < 0 ? 0 : 2 * (v - 1)),
  ),
  quartic: separable(
    (v) => (v - 1) ** 4,
    (v) => 4 * (v - 1) ** 3,
  ),
  cubic: separable(
    (v) => v ** 3,
    (v) => 3 * v * v,
  ),
  ripples: separable(
    (v) => v * v + 1e-7 * Math.sin(1e7 * v),
    (v) => 2 * v + Math.cos(1e7 * v),
  ),
  cancellation: separable(
    (v) => (v + 1e4) ** 2 - 1e8 - 2e4 * v,
    (v) => 2 * v,
  ),
  'part single': separable(
    (v) => Math.fround((v - 1) ** 2 + 1) + 1e-3 * v * v,
    (v) => 2 * (v - 1) + 2e-3 * v,
  ),
  'single x': separable(
    (v) => (Math.fround(v) - 1.1) ** 2,
    (v) => 2 * (Math.fround(v) - 1.1),
  ),
};

/** Ways in which the same problem reaches us. Each gives the new pair and the new place of a point. */
const DISGUISES: Record<string, (pair: Pair) => [Pair, (v: number) => number]> = {
  none: (pair) => [pair, (v) => v],
  'tiny f': ({ f, gradient }) => [
    { f: (x) => 1e-30 * f(x), gradient: (x) => gradient(x).map((v) => 1e-30 * v) },
    (v) => v,
  ],
  offset: ({ f, gradient }) => [{ f: (x) => 1e8 + f(x), gradient }, (v) => v],
  single: ({ f, gradient }) => [
    { f: (x) => Math.fround(f(x)), gradient: (x) => gradient(x).map(Math.fround) },
    (v) => v,
  ],
  noise({ f, gradient }) {
    const random = new Random(7);
    return [{ f: (x) => f(x) + 1e-7 * random.normal(), gradient }, (v) => v];
  },
  'tiny x': (pair) => rescaled(pair, 1e-9, 0),
  'huge x': (pair) => rescaled(pair, 1e9, 0),
  'far x': (pair) => rescaled(pair, 1, 1e5),
};

function rescaled({ f, gradient }: Pair, unit: number, origin: number): [Pair, (v: number) => number] {
  const inner = (x: number[]): number[] => x.map((v) => (v - origin) / unit);
  return [
    { f: (x) => f(inner(x)), gradient: (x) => gradient(inner(x)).map((v) => v / unit) },
    (v) => origin + unit * v,
  ];
}

/** The audit's complaint about the gradient at a start, if any. */
function complaint(pair: Pair, x0: number[], seed = 1): string | undefined {
  const problem = problemFromFunctions(pair, x0.length, { seed });
  const { f, g } = evaluate(problem, x0);
  if (!Number.isFinite(f)) return undefined;
  try {
    problem.audit?.(Float64Array.from(x0), f, Float64Array.from(g));
    return undefined;
  } catch (error) {
    if (error instanceof EvaluationError) return error.message;
    throw error;
  }
}

function altered({ f, gradient }: Pair, index: number, change: (slope: number) => number): Pair {
  return { f, gradient: (x) => gradient(x).map((slope, i) => (i === index ? change(slope) : slope)) };
}

const RUNS = { seed: 1, numRuns: 200 };
const ordinary = fc.integer({ min: -2000, max: 2000 }).map((v) => v / 997);
const special = fc.constantFrom(0, 1, -1, 0.5, 1e-9, 1e-5, 1 + 1e-12, 1 - 1e-7, 0.5 + 1e-4);
const points = (value: fc.Arbitrary<number>): fc.Arbitrary<number[]> =>
  fc.constantFrom(2, 3, 30).chain((n) => fc.array(value, { minLength: n, maxLength: n }));
const disguises = fc.constantFrom(...Object.keys(DISGUISES));

describe('a right gradient', () => {
  it.each(Object.entries({ ...SMOOTH, ...AWKWARD }))('is not accused: %s', (_name, plain) => {
    const point = points(fc.oneof(ordinary, ordinary.map(Math.abs), special));
    const property = fc.property(disguises, point, fc.nat(), (disguise, x0, seed) => {
      // Ripples under the noise of f cannot be told from a wrong gradient.
      fc.pre(plain !== AWKWARD.ripples || !['offset', 'single', 'noise', 'far x'].includes(disguise));
      const [pair, place] = DISGUISES[disguise](plain);
      expect(complaint(pair, x0.map(place), seed)).toBeUndefined();
    });
    fc.assert(property, RUNS);
  });

  it.each(
    Object.entries({ ...SMOOTH, abs: AWKWARD.abs, quartic: AWKWARD.quartic, entropy: AWKWARD.entropy }),
  )('is not accused where the run ends: %s', (_name, plain) => {
    const property = fc.property(
      disguises,
      points(ordinary.map((v) => Math.abs(v) + 0.1)),
      (disguise, x0) => {
        const [pair, place] = DISGUISES[disguise](plain);
        const problem = problemFromFunctions(pair, x0.length, {});
        expect(solveProblem(problem, x0.map(place), { maxIterations: 500 }).message).not.toMatch(
          /does not match/,
        );
      },
    );
    fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 5 });
  });

  it('costs few evaluations to check, however many variables there are', () => {
    let calls = 0;
    const counting = { ...rosenbrock, f: (x: number[]) => (calls++, rosenbrock.f(x)) };
    const x0 = Array.from({ length: 10_000 }, (_, i) => Math.sin(i * i));
    expect(complaint(counting, x0)).toBeUndefined();
    expect(calls).toBeLessThan(100);
  });
});

describe('a wrong gradient', () => {
  const MISTAKES = {
    sign: (v: number) => -v,
    double: (v: number) => 2 * v,
    zero: () => 0,
    'a tenth': (v: number) => 1.1 * v,
  };

  it.each(Object.entries(MISTAKES))('is caught in the component that has it: %s', (_name, mistake) => {
    const pairs = fc.constantFrom(...Object.keys(SMOOTH));
    const property = fc.property(pairs, disguises, points(ordinary), fc.nat(), (name, disguise, x0, seed) => {
      const index = seed % x0.length;
      const slopes = SMOOTH[name].gradient(x0).map(Math.abs);
      // In single precision, a slope far below the others is lost in the rounding of f.
      fc.pre(slopes[index] > 0.02 * Math.max(1, ...slopes));
      const [pair, place] = DISGUISES[disguise](SMOOTH[name]);
      expect(complaint(altered(pair, index, mistake), x0.map(place), seed)).toContain(`component ${index}:`);
    });
    fc.assert(property, RUNS);
  });

  it.each([0, 4321, 9999])('is caught in component %i of 10,000', (index) => {
    const x0 = Array.from({ length: 10_000 }, (_, i) => (i % 2 ? 1 : -1.2));
    const message = complaint(
      altered(rosenbrock, index, (slope) => slope + 2),
      x0,
    );
    expect(message?.match(/component \d+/g)).toEqual([`component ${index}`]);
  });

  it.each([3, 500])('is caught where its value at the start happens to be right, n = %i', (n) => {
    const x0 = Array.from({ length: n }, (_, i) => (i === 2 ? 1 : 3));
    expect(
      complaint(
        altered(bowl, 2, (slope) => -slope),
        x0,
      ),
    ).toMatch(/near the start.*component 2:/);
  });

  it.each([3, 500])('is caught in a component a billionth of the others, n = %i', (n) => {
    const weight = (i: number): number => (i === 1 ? 1e-9 : 1 / n);
    const pair: Pair = {
      f: (x) => sum(x.map((v, i) => weight(i) * (v - 1) ** 2)),
      gradient: (x) => x.map((v, i) => 2 * weight(i) * (v - 1)),
    };
    expect(
      complaint(
        altered(pair, 1, (slope) => -slope),
        new Array<number>(n).fill(2),
      ),
    ).toContain('component 1:');
  });

  it('is caught where it is NaN', () => {
    expect(
      complaint(
        altered(bowl, 1, () => NaN),
        [2, 3],
      ),
    ).toContain('component 1: supplied NaN, measured +4');
  });

  it('is caught at the end where only that region has the fault', () => {
    const gradient = ([v]: number[]): number[] => [v > 5 ? 2 * (v - 1) : 2 * (v - 3)];
    const result = solveProblem(problemFromFunctions({ f: bowl.f, gradient }, 1, {}), [10]);
    expect(result.status).toBe('failed');
    expect(result.message).toMatch(/at the last point.*component 0:/);
  });

  it('is caught at the end in one component of 10,000', () => {
    const pair = altered(bowl, 777, (slope) => (slope > 8 ? slope : slope - 0.02));
    const result = solveProblem(problemFromFunctions(pair, 10_000, {}), new Array<number>(10_000).fill(10));
    expect(result.status).toBe('failed');
    expect(result.message).toMatch(/at the last point.*component 777:/);
  });

  it('has its worst components named first', () => {
    const message = complaint({ f: bowl.f, gradient: (x) => bowl.gradient(x).map((v) => v / 2) }, [2, 9, 4]);
    expect(message).toContain(
      'component 1: supplied +8, measured +16; component 2: supplied +3, measured +6; component 0',
    );
  });
});
