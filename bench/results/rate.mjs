import { table } from '../figures.mjs';

const N = 8;
/** Distances from the minimum, a factor of 1e20 apart. */
const MARKS = [1e-2, 1e-22, 1e-42, 1e-62, 1e-82];

/** Rosenbrock's function in u = x − 1. With its minimum at 0, rounding does not hide the rate. */
const valley = (u, i) => u[i + 1] - 2 * u[i] - u[i] ** 2;
const rosenbrock = {
  value: (u) => u.slice(0, -1).reduce((sum, entry, i) => sum + 100 * valley(u, i) ** 2 + entry ** 2, 0),
  gradient(u, g) {
    g.fill(0);
    for (let i = 0; i < N - 1; i++) {
      g[i] += 2 * u[i] - 400 * valley(u, i) * (1 + u[i]);
      g[i + 1] += 200 * valley(u, i);
    }
  },
};

export function convergenceRate({ minimizeProblem }) {
  const stages = (method, lineSearch, memory) => {
    const errors = [];
    const options = { method, lineSearch, memory, recipe: 'paper', tolerance: 1e-100 };
    minimizeProblem(rosenbrock, Array(N).fill(-1), options, {
      onIteration: (_, u) => errors.push(Math.hypot(...u)),
    });
    const reached = MARKS.map((mark) => errors.findIndex((error) => error <= mark));
    return reached.slice(1).map((at, k) => (at < 0 ? NaN : at - reached[k]));
  };
  const runs = [
    ['AggMBFGS', 'aggmbfgs', 'armijo', N],
    ['MBFGS', 'mbfgs', 'armijo', N],
    ['M-LBFGS', 'mlbfgs', 'armijo', N],
    ['AggMBFGS', 'aggmbfgs', 'mals', N],
    ['MBFGS', 'mbfgs', 'mals', N],
    ['M-LBFGS', 'mlbfgs', 'mals', N],
    ['AggMBFGS', 'aggmbfgs', 'armijo', 5],
  ].map(([label, method, search, memory]) => ({
    label,
    search,
    memory: method === 'mbfgs' ? 'full' : memory,
    counts: stages(method, search, memory),
  }));
  const [unit, , limited, modified, , , short] = runs.map(({ counts }) => counts);
  const speedsUp = (counts) => counts.at(-1) <= counts[0] / 2;
  return {
    claims: [
      [
        'AggMBFGS converges superlinearly, and M-LBFGS linearly',
        speedsUp(unit) && !speedsUp(limited)
          ? `Held with memory n${speedsUp(short) ? '' : ', not with less'}${speedsUp(modified) ? '' : '; needs unit steps, which MALS does not take'}`
          : 'Did not hold',
        `Iterations for each further factor of 1e20 in the error: ${unit.join(', ')} against ${limited.join(', ')}. With MALS: ${modified.join(', ')}.`,
      ],
    ],
    markdown: [
      '## The local rate',
      `Rosenbrock's function with n = ${N}, shifted so that its minimum is at 0, and the paper's recipe. Cells are the iterations that ‖x − x*‖ took from one mark to the next, starting at ${MARKS[0]}. ` +
        'A linear rate takes as many each time, and a superlinear one ever fewer.',
      table(
        ['Method', 'Line search', 'Memory', ...MARKS.slice(1).map((mark) => `to ${mark.toExponential()}`)],
        runs.map(({ label, search, memory, counts }) => [
          label,
          search,
          memory,
          ...counts.map((count) => (Number.isNaN(count) ? '–' : count)),
        ]),
      ),
    ],
  };
}
