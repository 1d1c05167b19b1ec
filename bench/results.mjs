// Runs the paper's experiments and the comparison with SciPy, and writes docs/results.md.
import { existsSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { loadEngine } from './engine.mjs';
import { hardware } from './figures.mjs';
import { withBounds } from './results/bounds.mjs';
import { againstScipy, paperExperiment } from './results/cutest.mjs';
import { matrixExperiment } from './results/matrices.mjs';
import { fullMemory } from './results/memory.mjs';
import { convergenceRate } from './results/rate.mjs';
import { badlyScaled } from './results/scaling.mjs';
import { verdicts } from './results/verdicts.mjs';

const { values: folders } = parseArgs({
  options: {
    data: { type: 'string', default: '../shared/cutest/data' },
    matrices: { type: 'string', default: '../shared/matrices/paper' },
    bounds: { type: 'string', default: '../shared/bounds' },
    nist: { type: 'string', default: '../shared/fits/nist.json' },
  },
});
const engine = await loadEngine('results', [
  'index',
  'run/runner',
  'solve/solve',
  'problems/names',
  'matrix/read',
  'eigen/solve',
  'loader/compiler',
  'objective/load',
  'problems/catalogue',
  'problems/definition',
  '../test/solver/fit-population',
]);
const context = {
  ...engine,
  runner: engine.createRunner(resolve('dist')),
  dataFolder: existsSync(folders.data) ? resolve(folders.data) : undefined,
  matrixFolder: folders.matrices,
  boundsFolder: folders.bounds,
  nistFile: folders.nist,
};

const parts = [];
for (const part of [
  verdicts,
  againstScipy,
  fullMemory,
  withBounds,
  badlyScaled,
  paperExperiment,
  matrixExperiment,
  convergenceRate,
])
  parts.push(await part(context));
await context.runner.dispose();

const claims = [
  ['Claim', 'Verdict', 'Evidence'],
  ['---', '---', '---'],
  ...parts.flatMap((part) => part.claims ?? []),
];
const page = [
  '# Results',
  'This page is written by `npm run results -- --data DIR --matrices DIR --bounds DIR --nist FILE`, which takes about ten minutes. These hold the ' +
    "DMN problems' measurements, the paper's matrices, problems with bounds and NIST's fits; without them those rows are left out. " +
    `It ran on ${hardware()}. Counts repeat exactly, except where a run meets its time limit.`,
  "## The paper's claims",
  claims.map((cells) => `| ${cells.join(' | ')} |`).join('\n'),
  'Where its text is wrong or silent is in [Methods](methods.md#where-the-paper-is-wrong-or-silent).',
  ...parts.flatMap((part) => part.markdown),
];
writeFileSync('docs/results.md', `${page.join('\n\n')}\n`);
console.log('Wrote docs/results.md.');
