// Where aggregation pays: small problems, whose memory can hold as many pairs as there are variables.
import { resolve } from 'node:path';
import { geometricMean, ratio, table } from '../figures.mjs';

const PRELUDE = `const list = (n, entry) => Array.from({ length: n }, (_, i) => entry(i));
  const sum = (n, term) => list(n, term).reduce((a, b) => a + b, 0);`;

const WRITTEN = {
  'A portfolio with penalties': `
    const loadings = list(12, () => list(3, () => Math.random() - 0.3)), returns = list(12, () => Math.random() / 10);
    export const x0 = list(12, () => 1 / 12);
    export const f = (w) =>
      sum(3, (k) => sum(12, (i) => loadings[i][k] * w[i]) ** 2) / 10 + sum(12, (i) => w[i] ** 2 / 100 - returns[i] * w[i]) +
      1e4 * ((sum(12, (i) => w[i]) - 1) ** 2 + sum(12, (i) => Math.min(0, w[i]) ** 2));`,
  'A low-pass filter': `
    const band = [...list(60, (i) => [i / 60, 1]), ...list(120, (i) => [1.3 + i / 66, 0])];
    export const x0 = list(31, () => 0);
    export const f = (h) => sum(180, (j) => (sum(31, (k) => h[k] * Math.cos(k * band[j][0])) - band[j][1]) ** 2);`,
  'The brachistochrone': `
    export const x0 = list(99, (i) => (i + 1) / 100), lower = 1e-9;
    export function f(inner) {
      const y = [0, ...inner, 1];
      return sum(100, (i) => Math.hypot(0.02, y[i + 1] - y[i]) / (Math.sqrt(y[i]) + Math.sqrt(y[i + 1])));
    }`,
};
const FROM_CUTEST = ['CHNROSNB', 'CHNRSNBM', 'ERRINROS', 'ERRINRSM'];
const CHOICES = [{ memory: 10 }, {}, { method: 'mlbfgs' }];

export async function fullMemory({ Compiler, loadObjective, minimizeProblem, cutestProblem, asProblem }) {
  const compiler = new Compiler(resolve('dist'));
  const problems = [];
  for (const [name, code] of Object.entries(WRITTEN)) {
    const path = resolve('objective.ts');
    problems.push({
      name,
      ...(await loadObjective(await compiler.compile({ path, unsaved: { [path]: PRELUDE + code } }))),
    });
  }
  await compiler.dispose();
  for (const name of FROM_CUTEST) {
    const instance = cutestProblem(name);
    problems.push({ name, x0: instance.x0, problem: () => asProblem(instance) });
  }
  const runs = problems.map(({ x0, problem }) =>
    CHOICES.map((options) => minimizeProblem(problem(options), x0, options)),
  );
  const cell = ({ evaluations, status }) =>
    status === 'converged' ? evaluations : `${evaluations} (${status})`;
  const means = CHOICES.map((_, k) =>
    ratio(geometricMean(runs.map((row) => row[k].evaluations / row[0].evaluations))),
  );
  return {
    markdown: [
      '## Where aggregation pays',
      'From 10 to 100 variables the default memory is n, and AggMBFGS then forgets nothing, where M-LBFGS still drops its oldest pair. ' +
        'Cells are evaluations to `converged` with default options. They include the review of the minimum, which takes about 4n up to 50 variables. The first three problems are our own.',
      table(
        ['Problem', 'n', 'AggMBFGS, memory 10', 'AggMBFGS, memory n', 'M-LBFGS, memory n'],
        [
          ...problems.map(({ name, x0 }, i) => [name, x0.length, ...runs[i].map(cell)]),
          ['**Geometric mean**', '', ...means],
        ],
      ),
    ],
  };
}
