// Each test of a minimum by itself, at points where its answer is known.
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { gradientsCancel, isAtCorner, measureCorner } from '../../src/diagnose/corner';
import { measureCurvature, weakestDirection } from '../../src/diagnose/curvature';
import { lookAlongLines } from '../../src/diagnose/lines';
import { Neighbourhood } from '../../src/diagnose/neighbourhood';
import { profile } from '../../src/diagnose/profile';
import { Relaxation } from '../../src/diagnose/relaxation';
import { measureNoise } from '../../src/diagnose/roughness';
import { isStationary } from '../../src/diagnose/stationarity';
import { Vectors } from '../../src/linalg/vectors';
import { Workspace } from '../../src/linalg/workspace';
import { Budget } from '../../src/solver/budget';
import { weakWolfe } from '../../src/solver/line-search/weak-wolfe';
import { strongWolfe } from '../../src/solver/line-search/wolfe';
import { ProblemWalk } from '../../src/solver/problem-walk';

const { abs, sign, exp, round } = Math;

/** Runs a test around x, for a function that returns f and then its gradient. */
function at(x, evaluate, test) {
  return Workspace.borrow((space) => {
    const problem = { value: (p) => evaluate(p)[0], gradient: (p, g) => g.set(evaluate(p).slice(1)) };
    const run = new ProblemWalk(problem, x, new Vectors(space, x.length), new Budget({}));
    run.start();
    run.f0 += 1;
    const around = new Neighbourhood(run, new Random(1));
    around.enter({ x: run.x, f: run.f, gradient: run.gradient }, new Float64Array(x.length).fill(1));
    return test(around, measureCurvature(around).hessian);
  });
}

const bowl = ([a, b]) => [(a - 1) ** 2 + 3 * (a - b) ** 2, 2 * (a - 1) + 6 * (a - b), 6 * (b - a)];
/** Least at (1, 1), with an edge along a = b. */
const crease = ([a, b]) => [3 * abs(a - b) + abs(a - 1), 3 * sign(a - b) + sign(a - 1), 3 * sign(b - a)];

it('measures a Hessian', () =>
  expect(at([2, 5], bowl, (_, { rows }) => rows.flatMap((row) => [...row]))).toEqual(
    [8, -6, -6, 6].map((entry) => expect.closeTo(entry, 7)),
  ));

it('finds a weak direction among many variables', () => {
  const chain = (x) => {
    const mean = x.reduce((a, b) => a + b) / x.length;
    return [x.reduce((sum, v) => sum + (v - mean) ** 2, 0), ...x.map((v) => 2 * (v - mean))];
  };
  expect(at(Array(60).fill(1), chain, (around) => weakestDirection(around, 60).ratio)).toBeLessThan(1e-2);
});

it('calls a point stationary only close to the minimum', () =>
  expect(
    [1e-9, 1e-4].map((gap) => at([1 + gap, 1], bowl, (around) => isStationary(around, 1e-6, false))),
  ).toEqual([true, false]));

it('relaxes to the minimum', () =>
  at([2, 5], bowl, (around, hessian) => {
    expect(new Relaxation(around).run(hessian, () => 1e-20, 20)).toBe(true);
    expect([...around.walk.x]).toEqual([expect.closeTo(1, 9), expect.closeTo(1, 9)]);
  }));

it.each([
  ['nothing at a minimum', bowl, { inert: [], degenerate: [] }],
  ['a variable with no effect', ([a]) => [(a - 1) ** 2, 2 * (a - 1), 0], { inert: [1] }],
  [
    'a lower point',
    ([a, b]) => [(a - 1) ** 2 + (b - 1) ** 3, 2 * (a - 1), 3 * (b - 1) ** 2],
    { lower: { f: expect.closeTo(-1e-3, 9) } },
  ],
  [
    'steps',
    ([a, b]) => [round(100 * a) / 100 + b * b, 0, 2 * b],
    { obstacle: { kind: 'steps', height: expect.closeTo(0.01, 4) } },
  ],
])('sees %s along the axes', (_, evaluate, found) =>
  expect(at([1, 1], evaluate, lookAlongLines)).toMatchObject(found),
);

it.each([
  ['rises', (a) => [(a - 1) ** 2 / 100, (a - 1) / 50]],
  ['level', () => [0, 0]],
  ['falls', (a) => [(a - 2) ** 2 / 100, (a - 2) / 50]],
  ['runaway', (a) => [1 / a ** 4, -4 / a ** 5]],
])('follows a curved valley that %s', (kind, floor) => {
  const evaluate = ([a, b]) => [
    1 + floor(a)[0] + (b - a * a) ** 2,
    floor(a)[1] - 4 * a * (b - a * a),
    2 * (b - a * a),
  ];
  const valley = { variable: 0, tangent: Float64Array.of(1, 2), curvature: 8, kind: 'valley' };
  const shape = at([1, 1], evaluate, (around, hessian) =>
    profile(
      { around, relaxation: new Relaxation(around), hessian, isSimple: true, held: [], evaluations: 100 },
      valley,
      true,
    ),
  );
  expect(shape.kind).toBe(kind);
});

it('measures noise, and finds none in a smooth f', () => {
  const random = new Random(2);
  const noise = at(
    [1, 1],
    (x) => bowl(x).with(0, bowl(x)[0] + 1e-6 * random.normal()),
    (around) => measureNoise(around),
  );
  expect(Math.log10(noise / 8e-6)).toBeCloseTo(0, 0);
  expect(at([2, 5], bowl, (around) => measureNoise(around))).toBeLessThan(1e-12);
});

it('tells a corner from a curve and from a jump', () => {
  const wall = ([a, b]) => (a < 1 ? [9, 0, 0] : [a + b, 1, 1]);
  expect([crease, bowl, wall].map((f) => at([1, 1], f, (around) => isAtCorner(around, 1e-9)))).toEqual([
    true,
    false,
    false,
  ]);
});

it('follows an edge to where the gradients cancel', () =>
  at([2, 2], crease, (around) => {
    expect(gradientsCancel(around, measureCorner(around))).toBe(true);
    expect([...around.walk.x]).toEqual([expect.closeTo(1, 7), expect.closeTo(1, 7)]);
  }));

describe('the Wolfe conditions', () => {
  /** For lines whose minimum is at any scale: f's fall as a share of the first slope's promise, and the last slope over the first. */
  const outcomes = (search, curve) =>
    [1e-6, 1e-3, 0.3, 1, 7, 1e3, 1e6].map((scale) => {
      const along = (step) => curve(step / scale - 1).map((entry, order) => entry / scale ** order);
      const [f, slope] = along(0);
      let last;
      const step = search(
        { f, noise: 0, value: (trial) => along((last = trial))[0], slope: () => along(last)[1] },
        { slope },
      );
      expect(last).toBe(step);
      return { decrease: (along(step)[0] - f) / (step * slope), flatness: along(step)[1] / slope };
    });
  const CURVES = [
    (t) => [t * t, 2 * t],
    (t) => [t ** 6, 6 * t ** 5],
    (t) => [exp(9 * t) - 9 * t, 9 * exp(9 * t) - 9],
  ];

  it.each([0.9, 0.1])('hold strongly, with c₂ = %d', (c2) => {
    for (const { decrease, flatness } of CURVES.flatMap((curve) => outcomes(strongWolfe(c2), curve))) {
      expect(decrease).toBeGreaterThanOrEqual(1e-4);
      expect(abs(flatness)).toBeLessThanOrEqual(c2);
    }
  });

  it('hold weakly, also across a corner', () => {
    for (const { decrease, flatness } of [...CURVES, (t) => [abs(t), sign(t)]].flatMap((curve) =>
      outcomes(weakWolfe, curve),
    )) {
      expect(decrease).toBeGreaterThanOrEqual(1e-4);
      expect(flatness).toBeLessThanOrEqual(0.5);
    }
  });
});
