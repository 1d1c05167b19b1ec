// What running many small problems costs beyond their solves.
import { spawnSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { ratio, shown, table } from './figures.mjs';

const OBJECTIVE = 'build/bench/sweep.ts';
const SOURCE = `const a = 1;
export const x0 = [-1.2, 1];
export const f = ([x, y]: number[]) => 100 * (y - x * x) ** 2 + (a - x) ** 2;`;
const SCIPY = (runs) => `import numpy, resource
from scipy.optimize import minimize
for a in numpy.linspace(1, 2, ${runs}):
    minimize(lambda x: 100 * (x[1] - x[0] ** 2) ** 2 + (a - x[0]) ** 2, [-1.2, 1], method="L-BFGS-B")`;
const PEAK = `data:text/javascript,process.on('exit',()=>console.error('peak',process.resourceUsage().maxRSS))`;

function timed(command, words) {
  const began = performance.now();
  const { status, stderr } = spawnSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'ignore', 'pipe'],
  });
  const seconds = status === 0 ? (performance.now() - began) / 1000 : NaN;
  return { seconds, megabytes: Number(/peak (\d+)/.exec(stderr)?.[1]) / 1024 };
}

export default function benchmarkLaboratory() {
  mkdirSync('build/bench', { recursive: true });
  writeFileSync(OBJECTIVE, SOURCE);
  const rows = [[100], [1000], [1000, '--output', 'build/bench/sweep.json'], [10_000]].map(
    ([runs, ...flags]) => {
      const ours = timed(process.execPath, [
        '--import',
        PEAK,
        'dist/cli.js',
        'minimize',
        OBJECTIVE,
        '--set',
        `a=1..2:${runs}`,
        ...flags,
      ]);
      if (Number.isNaN(ours.seconds)) throw new Error('Not every run converged.');
      const peer = timed('python3', ['-c', SCIPY(runs)]);
      const name = runs.toLocaleString('en') + (flags.length > 0 ? ', saved as they come' : '');
      return [name, shown(ours.seconds, 1), ratio(ours.seconds / peer.seconds), shown(ours.megabytes, 0)];
    },
  );
  const markdown = [
    "A sweep of one constant in Rosenbrock's function, as a whole command. Each run loads the file afresh, takes automatic gradients and confirms its minimum. The peer is a Python loop over SciPy's L-BFGS-B, on one core.",
    table(['Runs', 'Time (s)', 'To SciPy', 'Peak memory (MB)'], rows),
  ].join('\n\n');
  console.log(markdown);
  return markdown;
}
