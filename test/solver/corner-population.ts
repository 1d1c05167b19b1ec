// Generated objectives with corners. The least value comes from a linear programme, or is planted.
import { Matrix, solve as solveLinear } from 'ml-matrix';
import { solve as solveProgramme } from 'yalps';
import { Random } from '../../src/base/random';
import { generatedFit, derivative } from './fit-population';

const list = (count, entry) => Array.from({ length: count }, (_, i) => entry(i));
const dot = (a, b) => a.reduce((sum, entry, i) => sum + entry * b[i], 0);

/** A loss of the residuals r is Σ max(below × r, above × r), or with `largest` the greatest such term. */
const LOSSES = {
  'absolute values': () => ({ below: -1, above: 1 }),
  quantile: (above) => ({ below: above - 1, above }),
  'largest error': () => ({ below: -1, above: 1, largest: true }),
  hinge: () => ({ below: 0, above: 1 }),
};

/** The loss of residuals(x), whose Jacobian has the rows slopes(x). */
function lossOf({ below, above, largest }, residuals, slopes) {
  const terms = (x) => residuals(x).map((r) => Math.max(below * r, above * r));
  return {
    f: (x) => terms(x).reduce((a, b) => (largest ? Math.max(a, b) : a + b)),
    gradient(x) {
      const [r, rows, g] = [residuals(x), slopes(x), list(x.length, () => 0)];
      const sizes = r.map(Math.abs);
      for (const j of largest ? [Math.max(0, sizes.indexOf(Math.max(...sizes)))] : r.keys())
        for (let i = 0; i < g.length; i++) g[i] += (r[j] > 0 ? above : r[j] < 0 ? below : 0) * rows[j][i];
      return g;
    },
  };
}

/** The x at which the loss of rows × x − y is least, with each |xᵢ| at most `limit`. */
function linearProgramme({ below, above, largest }, rows, y, limit = 1e3) {
  const [constraints, variables] = [{}, {}];
  const add = (variable, row, entry) => ((variables[variable] ??= {})[row] = entry);
  rows.forEach((row, j) => {
    const excess = largest ? 'excess' : `excess${j}`;
    add(excess, 'loss', 1);
    for (const [k, slope] of [below, above].entries()) {
      constraints[`${j}.${k}`] = { max: slope * y[j] };
      add(excess, `${j}.${k}`, -1);
      for (const sign of [1, -1])
        row.forEach((entry, i) => add(`${sign}x${i}`, `${j}.${k}`, sign * slope * entry));
    }
  });
  for (const name of Object.keys(variables).filter((each) => !each.startsWith('excess'))) {
    constraints[name] = { max: limit };
    add(name, name, 1);
  }
  const model = { direction: 'minimize', objective: 'loss', constraints, variables };
  const solution = solveProgramme(model, { precision: 1e-10, maxPivots: 1e5 });
  if (solution.status !== 'optimal') throw new Error(`The linear programme is ${solution.status}.`);
  const values = Object.fromEntries(solution.variables);
  return rows[0].map((_, i) => (values[`1x${i}`] ?? 0) - (values[`-1x${i}`] ?? 0));
}

function drawn(seed, stream, kinds) {
  const random = new Random(seed, stream);
  const [kind, make] = Object.entries(kinds)[seed % Object.keys(kinds).length];
  return {
    kind,
    make,
    u: (low, high) => low + (high - low) * random.uniform(),
    normal: () => random.normal(),
  };
}

/** The same problem with each variable, and f, in units up to 1000 times smaller or larger. */
function inUnits({ f, gradient, x0, solution, lower, upper, isMinimum }, u) {
  const [units, factor] = [x0.map(() => 10 ** u(-3, 3)), 10 ** u(-3, 3)];
  const [inner, outer] = [(x) => units.map((unit, i) => x[i] / unit), (x) => x.map((v, i) => v * units[i])];
  return {
    f: (x) => factor * f(inner(x)),
    gradient: (x) => gradient(inner(x)).map((slope, i) => (factor * slope) / units[i]),
    x0: outer(x0),
    least: factor * f(solution),
    isMinimum: (x) => isMinimum?.(inner(x)),
    ...(lower && { lower: outer(lower), upper: outer(upper) }),
  };
}

/** A linear model from zeros: by turns a polynomial, and columns that are random and correlated. */
export function linearCorner(seed, { size = 0, bounded = false } = {}) {
  const { kind, make, u, normal } = drawn(seed, 11, LOSSES);
  const loss = make(u(0.1, 0.9));
  const n = size || Math.floor(u(2, 9));
  const [count, isPolynomial, common] = [
    Math.floor(n * u(2.5, 4) + u(0, 40)),
    n <= 6 && u(0, 3) < 1,
    u(0, 2),
  ];
  let rows = list(count, (j) => {
    const shared = common * normal();
    return list(n, (i) => (isPolynomial ? ((2 * j) / count) ** i : i === 0 ? 1 : shared + normal()));
  });
  const [truth, noise] = [list(n, normal), 10 ** u(-2, 0)];
  let y = rows.map((row) => dot(row, truth) + (noise * normal()) / u(0.1, 1));
  if (kind === 'hinge') {
    rows = rows.map((row, j) => row.map((entry) => (y[j] > 0 === u(0, 1) > 0.2 ? -entry : entry)));
    y = y.map(() => -1);
  }
  const limit = bounded ? u(0.3, 1) : undefined;
  const problem = {
    ...lossOf(
      loss,
      (x) => rows.map((row, j) => dot(row, x) - y[j]),
      () => rows,
    ),
    x0: list(n, () => 0),
    solution: linearProgramme(loss, rows, y, limit),
    ...(limit && { lower: list(n, () => -limit), upper: list(n, () => limit) }),
  };
  return { name: `${seed}: ${kind} in ${n}`, ...inUnits(problem, u) };
}

/**
 * A curve from fit-population.ts. Its residuals at the truth are those that a linear programme leaves of its
 * linearisation, which makes the truth a minimum. There may be others, which `isMinimum` tells by another programme.
 */
export function curvedCorner(seed) {
  const { kind, make, u } = drawn(seed, 12, Object.fromEntries(Object.entries(LOSSES).slice(0, 3)));
  const loss = make(u(0.1, 0.9));
  const { model, names, t, y, x0, truth } = generatedFit(Math.floor(seed / 3));
  const atEach = (code) => {
    const term = new Function('t', `[${names}]`, `return ${code}`);
    return (p) => t.map((each) => term(each, p));
  };
  const [curve, slopes] = [atEach(model), atEach(`[${names.map((name) => derivative(model, name))}]`)];
  /** The least residuals of the linearisation at p, within a share `limit` of p, and the step to them. */
  const linearised = (p, data, limit) => {
    const gaps = curve(p).map((value, j) => data[j] - value);
    const scale = Math.hypot(...gaps);
    const rows = slopes(p).map((row) => row.map((slope, i) => (slope * p[i]) / scale));
    const step = linearProgramme(
      loss,
      rows,
      gaps.map((gap) => gap / scale),
      limit,
    );
    return { step, residuals: rows.map((row, j) => scale * dot(row, step) - gaps[j]) };
  };
  const { residuals } = linearised(truth, y);
  const data = curve(truth).map((value, j) => value - residuals[j]);
  const { f, gradient } = lossOf(loss, (p) => curve(p).map((value, j) => value - data[j]), slopes);
  const isMinimum = (p) => lossOf(loss, () => linearised(p, data, 1e-3).residuals).f(p) > f(p) * (1 - 1e-7);
  return { name: `${seed}: ${kind} of ${model}`, f, gradient, x0, least: f(truth), isMinimum };
}

/**
 * A bowl and some curved terms cⱼ, which vanish at a planted point. The bowl's slope there is −Σ λⱼ ∇cⱼ, with
 * multipliers that the corners can balance. Fewer terms than variables leave a smooth valley along the corners.
 */
const PLANTED = {
  'an exact penalty on equalities': { below: -1, above: 1, bend: 0.1 },
  'an exact penalty on inequalities': { below: 0, above: 1, bend: 1 },
  'a lasso': { below: -1, above: 1, bend: 0, onAxes: true },
};

export function plantedCorner(seed, { size = 0 } = {}) {
  const {
    kind,
    make: { below, above, bend, onAxes },
    u,
    normal,
  } = drawn(seed, 13, PLANTED);
  const n = size || Math.floor(u(2, 9));
  const [count, weight] = [Math.floor(u(1, n + 1)), 10 ** u(0, 2)];
  const solution = list(n, (i) => (onAxes && i < count ? 0 : 2 * normal()));
  const normals = list(count, (j) => list(n, (i) => (onAxes ? Number(i === j) : normal())));
  // Small enough multipliers keep the Lagrangian convex, so that the planted point is the lowest minimum.
  const multipliers = list(count, () => u(0.9 * below + 0.05, 0.9 * above) / (bend && below ? count : 1));
  const tilt = list(n, (i) => -normals.reduce((sum, row, j) => sum + multipliers[j] * row[i], 0));
  const mixing = list(2 * n, () => list(n, () => normal() / Math.sqrt(n)));
  const offset = (x) => x.map((value, i) => value - solution[i]);
  const terms = (x) => normals.map((row) => dot(row, offset(x)) + bend * dot(offset(x), offset(x)));
  const slopes = (x) => normals.map((row) => offset(x).map((d, i) => row[i] + 2 * bend * d));
  const corners = lossOf({ below: weight * below, above: weight * above }, terms, slopes);
  const bowlSlope = (x) => {
    const d = offset(x);
    const mixed = mixing.map((row) => 2 * dot(row, d));
    return d.map((own, i) =>
      mixing.reduce((sum, row, k) => sum + mixed[k] * row[i], tilt[i] + (2 * own) / 5),
    );
  };
  const problem = {
    x0: list(n, () => 0),
    solution,
    f(x) {
      const d = offset(x);
      return mixing.reduce(
        (sum, row) => sum + dot(row, d) ** 2,
        1 + dot(tilt, d) + dot(d, d) / 5 + corners.f(x),
      );
    },
    gradient(x) {
      const own = bowlSlope(x);
      return corners.gradient(x).map((slope, i) => slope + own[i]);
    },
    // As many curved terms as variables vanish at a second point too. It is a minimum if they can hold the bowl there.
    isMinimum: (x) =>
      count === n &&
      below < 0 &&
      terms(x).every((term) => Math.abs(term) < 1e-7) &&
      solveLinear(new Matrix(slopes(x)).transpose(), Matrix.columnVector(bowlSlope(x)))
        .abs()
        .max() < weight,
  };
  return { name: `${seed}: ${kind} in ${n}`, ...inUnits(problem, u) };
}

/** At the minimum: within 1e-6 of the least value, or where that is 0, within 1e-12 of the start's. */
export function isAtMinimum({ f, x0, least, isMinimum }, result) {
  return (
    result.f - least <= 1e-6 * Math.abs(least) + 1e-12 * Math.abs(least ? 0 : f(x0)) ||
    !!isMinimum?.(result.x)
  );
}
