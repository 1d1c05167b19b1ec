import { readdirSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadEngine } from '../engine.mjs';
import { table } from '../figures.mjs';
import { findScipy, Peer } from '../peers/peer.mjs';

const FOLDER = 'examples/badly-scaled';

/** SciPy's defaults on the same f and the same exact gradient. */
async function solveWithScipy(scipy, problem, x0) {
  let answer = await scipy.ask('defaults', [...x0]);
  while (answer.x) {
    const [x, g] = [Float64Array.from(answer.x), new Float64Array(x0.length)];
    const f = problem.value(x);
    if (Number.isFinite(f)) problem.gradient(x, g);
    // As text, which can carry NaN and Infinity.
    answer = await scipy.ask(String(f), Array.from(g, String));
  }
  return answer;
}

export default async function () {
  const { Compiler, loadObjective, minimizeProblem } = await loadEngine('scaling', [
    'loader/compiler',
    'objective/load',
    'solve/solve',
  ]);
  const version = await findScipy();
  const scipy = version && new Peer('python3', ['bench/peers/minimize.py']);
  const compiler = new Compiler(resolve('dist'));
  const rows = [];
  for (const name of readdirSync(FOLDER).filter((file) => file !== 'fit.ts')) {
    const compiled = await compiler.compile({ path: resolve(FOLDER, name) });
    const { x0, problem } = await loadObjective(compiled);

    const truth = /solution = \[(.*)\]/.exec(compiled.text)[1].split(',').map(Number);
    const gap = (x, y) => Math.max(...x.map((entry, i) => Math.abs(entry / y[i] - 1)));
    // Also in sorted order, because the two decays can swap places.
    const sorted = (list) => list.toSorted((a, b) => a - b);
    const error = (x) => Math.min(gap(x, truth), gap(sorted(x), sorted(truth))).toExponential(0);
    const ours = minimizeProblem(problem({}), x0, {});
    const theirs = scipy && (await solveWithScipy(scipy, problem({}), x0));
    rows.push([
      name,
      ours.status,
      error(ours.x),
      ours.evaluations,
      ...(theirs
        ? [theirs.success ? 'success' : 'failure', error(theirs.solution), theirs.evaluations]
        : ['missing', '', '']),
    ]);
  }
  scipy?.close();
  await compiler.dispose();
  return table(
    ['Problem', 'Ours says', 'Error', 'Evaluations', `SciPy ${version ?? ''} says`, 'Error', 'Evaluations'],
    rows,
  );
}
