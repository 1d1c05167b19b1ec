import { createRequire } from 'node:module';
import { table } from '../figures.mjs';

const { minimize } = createRequire(import.meta.url)('../../dist/index.js');

const N = 8;
/** Distances from the minimum, a factor of 1e20 apart. */
const MARKS = [1e-2, 1e-22, 1e-42, 1e-62, 1e-82];
const RUNS = [
  ['aggmbfgs', 'armijo', N],
  ['mbfgs', 'armijo'],
  ['mlbfgs', 'armijo', N],
  ['aggmbfgs', 'mals', N],
  ['mbfgs', 'mals'],
  ['mlbfgs', 'mals', N],
  ['aggmbfgs', 'armijo', 5],
];

/** Rosenbrock's function in u = x − 1. With its minimum at 0, rounding does not hide the rate. */
const valley = (u, i) => (i >= 0 && i < N - 1 ? u[i + 1] - 2 * u[i] - u[i] ** 2 : 0);
const rosenbrock = {
  x0: Array(N).fill(-1),
  f: (u) => u.slice(0, -1).reduce((sum, entry, i) => sum + 100 * valley(u, i) ** 2 + entry ** 2, 0),
  gradient: (u) =>
    u.map(
      (entry, i) => 200 * valley(u, i - 1) + (i < N - 1 ? 2 * entry - 400 * valley(u, i) * (1 + entry) : 0),
    ),
};

export default function convergenceRate() {
  const rows = RUNS.map(([method, lineSearch, memory]) => {
    const errors = [];
    const onIteration = (_, u) => errors.push(Math.hypot(...u));
    minimize(rosenbrock, { method, lineSearch, memory, recipe: 'paper', tolerance: 1e-100, onIteration });
    const reached = MARKS.map((mark) => errors.findIndex((error) => error <= mark));
    return [
      method,
      lineSearch,
      memory ?? 'full',
      ...reached.slice(1).map((at, k) => (at < 0 ? '–' : at - reached[k])),
    ];
  });
  return table(
    ['Method', 'Line search', 'Memory', ...MARKS.slice(1).map((mark) => `to ${mark.toExponential()}`)],
    rows,
  );
}
