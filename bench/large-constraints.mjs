import { spawnSync } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadEngine } from './engine.mjs';
import { shown, table } from './figures.mjs';

/** Has the command tell its processor time and peak memory as it ends. */
const METER = `import { isMainThread } from 'node:worker_threads';
  import { peakBytes } from ${JSON.stringify(pathToFileURL(resolve('bench/peak.mjs')))};
  if (isMainThread) process.on('exit', () => console.error(JSON.stringify({ ...process.cpuUsage(), bytes: peakBytes() })));`;

/** The large problems of ../shared/constraints, through the built command line. */
export default async function largeConstraints() {
  const { listedProblems } = await loadEngine('large-constraints', ['../test/shared/constraint-trials']);
  const rows = listedProblems()
    .filter(({ group }) => group === 'large')
    .map(({ name, n, equalities, inequalities, best_f, other_f, slsqp_solved, ipopt_solved }) => {
      const meter = ['--import', `data:text/javascript,${encodeURIComponent(METER)}`];
      const words = ['dist/cli.js', 'minimize', `../shared/constraints/${name}.ts`, '--json'];
      const { stdout, stderr } = spawnSync(process.execPath, [...meter, ...words], {
        encoding: 'utf8',
        maxBuffer: 1e8,
      });
      const { status, f, evaluations } = JSON.parse(stdout);
      const { user, system, bytes } = JSON.parse(stderr.trim().split('\n').at(-1));
      const error = Math.min(...`${best_f};${other_f}`.split(';').map((known) => Math.abs(f / known - 1)));
      const peers = [slsqp_solved === '1' && 'SLSQP', ipopt_solved === '1' && 'Ipopt'].filter(Boolean);
      const size = [n, Number(equalities) + Number(inequalities)];
      const cost = [evaluations, shown((user + system) / 1e6, 1), shown(bytes / 1e6, 0)];
      return [name, ...size, status, error.toExponential(0), ...cost, peers.join(', ') || 'neither'];
    });
  const heads = [
    'Problem',
    'Variables',
    'Constraints',
    'Status',
    'Error in f',
    'Evaluations',
    'CPU (s)',
    'Peak (MB)',
    'Peers that solve it',
  ];
  const markdown = table(heads, rows);
  console.log(markdown);
  return markdown;
}
