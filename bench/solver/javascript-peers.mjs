// Whole solves against the npm packages that a JavaScript user would otherwise take.
import { createRequire } from 'node:module';
import { buildSync } from 'esbuild';
import { median, ratio, shown, table } from '../figures.mjs';

const require = createRequire(import.meta.url);
/** Every solver must bring the gradient's norm below this. It is fmin's fixed threshold. */
const ACCURACY = 1e-5;
const ROUNDS = 9;

export function rosenbrock(x, g) {
  let f = 0;
  g.fill(0);
  for (let i = 0; i + 1 < x.length; i++) {
    const valley = x[i + 1] - x[i] ** 2;
    f += 100 * valley ** 2 + (1 - x[i]) ** 2;
    g[i] -= 400 * valley * x[i] + 2 * (1 - x[i]);
    g[i + 1] += 200 * valley;
  }
  return f;
}

function optional(load) {
  try {
    return load();
  } catch {
    return undefined;
  }
}

function solvers({ minimize }) {
  const numeric = optional(() => require('numeric'));
  const fmin = optional(() => {
    // Its own entry point does not load in Node.
    const outfile = `${process.cwd()}/build/bench/fmin.cjs`;
    buildSync({
      entryPoints: ['node_modules/fmin/index.js'],
      outfile,
      bundle: true,
      format: 'cjs',
      logLevel: 'silent',
    });
    return require(outfile);
  });
  const withNumeric = (x0) => {
    const g = [...x0];
    const gradient = (x) => (rosenbrock(x, g), [...g]);
    const accurate = (_iteration, _x, _f, slope) => numeric.norm2(slope) <= ACCURACY;
    return numeric.uncmin((x) => rosenbrock(x, g), x0, 1e-16, gradient, 1e5, accurate).solution;
  };
  return {
    ours: (x0) => minimize({ valueAndGradient: rosenbrock, x0 }).x,
    numeric: numeric && withNumeric,
    fmin: fmin && ((x0) => fmin.conjugateGradient(rosenbrock, x0, { maxIterations: 1e6 }).x),
  };
}

export function againstJavaScript(engine) {
  const all = Object.values(solvers(engine));
  const rows = [2, 100, 300].map((n) => {
    const times = all.map(() => []);
    for (let round = 0; round < ROUNDS; round++) {
      all.forEach((solve, k) => {
        const [began, g] = [performance.now(), Array(n)];
        const x = solve?.(Array(n).fill(0));
        const elapsed = performance.now() - began;
        if (x) rosenbrock(x, g);
        times[k].push(x && Math.hypot(...g) <= ACCURACY ? elapsed : NaN);
      });
    }
    const [ours, ...theirs] = times.map(median);
    const cells = theirs.map((time, k) =>
      !all[k + 1]
        ? 'not installed'
        : time
          ? `${shown(time, 2)} (${ratio(ours / time)})`
          : 'did not get there',
    );
    return [n, shown(ours, 2), ...cells];
  });
  return [
    '### Whole solves in JavaScript',
    `The chained Rosenbrock function from 0, with its gradient, to ‖g‖₂ ≤ ${ACCURACY} or better. Medians of ${ROUNDS}, in ms, and ours ` +
      'as a ratio to each. Ours is the library with default options, so it includes checking the gradient and confirming the minimum.',
    table(['n', 'Ours', '`numeric.uncmin`', '`fmin.conjugateGradient`'], rows),
  ];
}
