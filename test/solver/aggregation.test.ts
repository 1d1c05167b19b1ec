import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { Vectors } from '../../src/linalg/vectors';
import { Workspace } from '../../src/linalg/workspace';
import { DisplacementAggregation } from '../../src/solver/memory/aggregation';
import { ConjugateForm } from '../../src/solver/memory/conjugate-form';
import { DenseMemory } from '../../src/solver/memory/dense-memory';
import { IdentityMatrix } from '../../src/solver/memory/initial-matrix';
import { LimitedMemory } from '../../src/solver/memory/limited-memory';
import { PaperForm } from '../../src/solver/memory/paper-form';
import { paperModification } from '../../src/solver/modification';
import { history, rosenbrock, solve } from './problems';

const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);
const combination = (weights, vectors) =>
  vectors[0].map((_, i) =>
    dot(
      weights,
      vectors.map((vector) => vector[i]),
    ),
  );

/** The pairs (s, ȳ) of a run of full MBFGS on Rosenbrock's function, with the paper's recipe. */
function realPairs(n) {
  const problem = rosenbrock(n);
  const points = history(problem, { method: 'mbfgs', recipe: 'paper' }).records.map(({ x }) => x);
  return points.slice(1).map((next, k) => {
    const g = problem.gradient(points[k]);
    const s = combination([1, -1], [next, points[k]]);
    const y = combination([1, -1], [problem.gradient(next), g]);
    const theta = paperModification({ sy: dot(s, y), ss: dot(s, s), gradientNorm: Math.hypot(...g) });
    return { s, y: combination([1, theta], [y, s]) };
  });
}

/** The textbook's update, W ← (I − ρ s yᵀ) W (I − ρ y sᵀ) + ρ s sᵀ. */
function denseUpdate(W, { s, y }) {
  const [S, Y, rho] = [Matrix.columnVector(s), Matrix.columnVector(y), 1 / dot(s, y)];
  const V = Matrix.eye(s.length).sub(Y.mmul(S.transpose()).mul(rho));
  return V.transpose().mmul(W).mmul(V).add(S.mmul(S.transpose()).mul(rho));
}

/** Gives the pairs to a memory, and reports for each what it did and how far its W is from the textbook's. */
function feed(pairs, makeMemory) {
  const n = pairs[0].s.length;
  const vectors = new Vectors(new Workspace(), n);
  const memory = makeMemory(vectors, new IdentityMatrix(vectors));
  const [unit, column] = [vectors.create(), vectors.create()];
  let dense = Matrix.eye(n);
  return pairs.map((pair) => {
    const report = {};
    memory.incoming.s.set(pair.s);
    memory.incoming.y.set(pair.y);
    memory.incoming.sy = dot(pair.s, pair.y);
    memory.add(report);
    dense = denseUpdate(dense, pair);
    const W = Array.from({ length: n }, (_, i) => {
      unit.fill(0)[i] = -1;
      memory.descend(unit, column);
      return [...column];
    });
    return { ...report, count: memory.count, error: new Matrix(W).sub(dense).norm() / dense.norm() };
  });
}

const aggregating = (Form, capacity) => (vectors, initial) =>
  new LimitedMemory(
    vectors,
    capacity,
    initial,
    new DisplacementAggregation(vectors, capacity, new Form(vectors, initial)),
  );
const worst = (steps) => Math.max(...steps.map(({ error }) => error));

describe('with memory n, W equals that of dense MBFGS at every step of a real run', () => {
  it.each([
    [PaperForm, 4, 2e-8],
    [PaperForm, 8, 1e-6],
    [PaperForm, 16, 3e-4],
    [ConjugateForm, 4, 2e-13],
    [ConjugateForm, 8, 4e-13],
    [ConjugateForm, 15, 2e-12],
    [ConjugateForm, 16, 2e-12],
    [ConjugateForm, 31, 1e-10],
  ])('%o, n = %i', (Form, n, accuracy) => {
    const steps = feed(realPairs(n), aggregating(Form, n));
    expect(steps.slice(n).map(({ action }) => action)).toEqual(steps.slice(n).map(() => 'aggregated'));
    expect(worst(steps)).toBeLessThan(accuracy);
  });

  it('and so does the dense memory, but not one that drops pairs', () => {
    const pairs = realPairs(8);
    expect(worst(feed(pairs, (vectors, initial) => new DenseMemory(vectors, initial)))).toBeLessThan(1e-12);
    const dropping = feed(pairs, (vectors, initial) => new LimitedMemory(vectors, 8, initial));
    expect(worst(dropping.slice(0, 8))).toBeLessThan(1e-12);
    expect(worst(dropping)).toBeGreaterThan(0.1);
  });
});

it('with memory n, puts off what would take n³ operations until it has n + 1 pairs, and loses nothing', () => {
  // The steps keep to 20 of the 40 variables, so most of them are dependent.
  const padded = (vector) => [...vector, ...Array(20).fill(0)];
  const pairs = realPairs(20)
    .slice(0, 60)
    .map(({ s, y }) => ({ s: padded(s), y: padded(y) }));
  const steps = feed(pairs, aggregating(ConjugateForm, 40));
  const full = steps.findIndex(({ count }) => count === 40);
  expect(new Set(steps.slice(20, full + 1).map(({ action }) => action))).toEqual(new Set(['added']));
  expect(new Set(steps.slice(full + 1).map(({ action }) => action))).toEqual(new Set(['aggregated']));
  expect(worst(steps)).toBeLessThan(1e-10);
});

// At n = 150 the steps are screened by their sketches first.
describe.each([
  [PaperForm, 12, 1e-7],
  [ConjugateForm, 12, 1e-11],
  [PaperForm, 150, 1e-7],
  [ConjugateForm, 150, 1e-11],
])('%o, n = %i', (Form, n, accuracy) => {
  const stored = realPairs(n).slice(20, 26);

  it.each([0, 1, 2, 3, 4, 5])('aggregates pair %i of a real run when a new step makes it dependent', (j) => {
    const random = new Random(j);
    const from = stored.slice(j);
    const s = combination(
      from.map(() => 0.5 + random.uniform()),
      from.map((pair) => pair.s),
    );
    const y = s.map((entry) => entry * (100 + 400 * random.uniform()));
    const last = feed([...stored, { s, y }], aggregating(Form, 8)).at(-1);
    expect(last).toMatchObject({ action: j === 5 ? 'replaced' : 'aggregated', pair: j, count: 6 });
    expect(last.dependence).toBeLessThan(1e-8);
    expect(last.error).toBeLessThan(accuracy);
  });

  it('adds independent steps, then drops the oldest', () => {
    expect(feed(stored, aggregating(Form, 4)).map(({ action }) => action)).toEqual([
      'added',
      'added',
      'added',
      'added',
      'dropped',
      'dropped',
    ]);
  });
});

it('rejects steps that are parallel only in length, where the short part carries the curvature', () => {
  const pairs = [
    { s: [1, 1e-9], y: [1, 1e9] },
    { s: [1, 0], y: [1, 0] },
  ];
  expect(feed(pairs, aggregating(ConjugateForm, 5)).at(-1)).toMatchObject({ action: 'rejected', count: 2 });
});

it("rejects an aggregation in the paper's form that would give the pair no curvature", () => {
  const pairs = [
    { s: [1, 0, 1e-5], y: [-1, 0, 2e5] },
    { s: [1, 1, 0], y: [1, 2, 0] },
    { s: [0, 1, 0], y: [0, 3, 0] },
  ];
  expect(feed(pairs, aggregating(PaperForm, 2)).at(-1)).toMatchObject({
    action: 'rejected',
    pair: 0,
    count: 2,
  });
});

it.each([8, 16])(
  'with memory n = %i on Rosenbrock, AggMBFGS keeps pace with MBFGS and M-LBFGS does not',
  (n) => {
    const [aggregated, full, limited] = ['aggmbfgs', 'mbfgs', 'mlbfgs'].map((method) =>
      solve(rosenbrock(n), { method, recipe: 'paper', memory: n }),
    );
    expect([aggregated.status, full.status, limited.status]).toEqual(['converged', 'converged', 'converged']);
    expect(Math.abs(aggregated.iterations / full.iterations - 1)).toBeLessThan(0.15);
    expect(aggregated.iterations).toBeLessThan(limited.iterations / 2);
    expect(aggregated.aggregations).toBe(aggregated.iterations - n);
    expect(limited.aggregations).toBe(0);
  },
);
