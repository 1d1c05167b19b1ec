import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadEngine } from '../engine.mjs';
import { geometricMean, ratio } from '../figures.mjs';

/** Objective files, and in expected.csv their minima and SciPy's counts. */
const FOLDER = '../shared/bounds';

export default async function () {
  const { Compiler, loadObjective, minimizeProblem } = await loadEngine('bounds', [
    'loader/compiler',
    'objective/load',
    'solve/solve',
  ]);
  const list = resolve(FOLDER, 'expected.csv');
  if (!existsSync(list)) return `${FOLDER} is missing.`;
  const compiler = new Compiler(resolve('dist'));
  const runs = [];
  for (const line of readFileSync(list, 'utf8').trim().split('\n').slice(1)) {
    const [name, , least, hasSeveral, scipy] = line.split(',');
    const { x0, problem } = await loadObjective(
      await compiler.compile({ path: resolve(FOLDER, `${name}.ts`) }),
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
  return (
    `Of ${runs.length} problems, ${runs.filter(({ isRight }) => isRight).length} converge to a minimum with default options, ` +
    `and ${runs.filter(({ isLeast }) => isLeast).length} to the least one known. On the ${compared.length} that SciPy solved, ` +
    `we take ${ratio(geometricMean(compared.map(({ share }) => share)))} its evaluations. ` +
    `The best is ${named(compared[0])}, and the worst ${named(compared.at(-1))}.`
  );
}
