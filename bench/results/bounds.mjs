import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { geometricMean, ratio } from '../figures.mjs';

/** `boundsFolder` holds objective files, and in expected.csv their minima and SciPy's counts. */
export async function withBounds({ Compiler, loadObjective, minimizeProblem, boundsFolder }) {
  const list = resolve(boundsFolder, 'expected.csv');
  if (!existsSync(list)) return { markdown: [] };
  const compiler = new Compiler(resolve('dist'));
  const runs = [];
  for (const line of readFileSync(list, 'utf8').trim().split('\n').slice(1)) {
    const [name, , least, hasSeveral, scipy] = line.split(',');
    const { x0, problem } = await loadObjective(
      await compiler.compile({ path: resolve(boundsFolder, `${name}.ts`) }),
    );
    const solve = (options) => minimizeProblem(problem(options), x0, options);
    const { status, f } = solve({});
    const isLeast = Math.abs(f - least) <= 1e-7 * Math.max(1, Math.abs(least));
    const share = scipy && solve({ stop: 'paper' }).evaluations / scipy;
    runs.push({
      name,
      isLeast,
      isRight: status === 'converged' && (isLeast || hasSeveral === 'true'),
      share,
    });
  }
  await compiler.dispose();
  const compared = runs.filter(({ share }) => share).sort((a, b) => a.share - b.share);
  const named = ({ name, share }) => `${name} (${ratio(share)})`;
  return {
    markdown: [
      '## Bounds',
      `Of ${runs.length} problems with bounds, most of them from CUTEst, ${runs.filter(({ isRight }) => isRight).length} converge to a minimum with default options, ` +
        `and ${runs.filter(({ isLeast }) => isLeast).length} to the least one known. On the ${compared.length} that a recorded run of SciPy 1.17's L-BFGS-B with memory 10 solved, ` +
        `we take ${ratio(geometricMean(compared.map(({ share }) => share)))} its evaluations, as a geometric mean under the paper's stopping rule and with our default memory. ` +
        `The best is ${named(compared[0])}, and the worst ${named(compared.at(-1))}.`,
    ],
  };
}
