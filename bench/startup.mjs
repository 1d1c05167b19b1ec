// How long a small problem keeps its user waiting: the whole command, and the engine's share of a click in the editor.
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { loadEngine } from './engine.mjs';
import { median, ratio, shown, table } from './figures.mjs';

const TURNS = 9;
/** In milliseconds: time for the threads to get ready, as they do between two clicks. */
const PAUSE = 600;
const OBJECTIVE = resolve('examples/rosenbrock.ts');
const SCIPY = `from scipy.optimize import minimize, rosen
print(minimize(rosen, [-1.2, 1], method="L-BFGS-B"))`;

const COMMANDS = {
  '`aggmbfgs minimize`': [process.execPath, 'dist/cli.js', 'minimize', OBJECTIVE],
  'Python with SciPy': ['python3', '-c', SCIPY],
  'Node, doing nothing': [process.execPath, '-e', ''],
};

/** NaN if the command fails, as it does where SciPy is missing. */
function secondsOf([command, ...words]) {
  // These would slow the start of Node, and NumPy's kernels.
  const unset = { NODE_EXTRA_CA_CERTS: undefined, OPENBLAS_CORETYPE: undefined, OPENBLAS_L2_SIZE: undefined };
  const start = performance.now();
  try {
    execFileSync(command, words, { env: { ...process.env, ...unset }, stdio: 'ignore' });
    return (performance.now() - start) / 1000;
  } catch {
    return NaN;
  }
}

function wholeProcess() {
  const turns = Array.from({ length: TURNS }, () => Object.values(COMMANDS).map(secondsOf));
  const medians = Object.keys(COMMANDS).map((_, k) => median(turns.map((turn) => turn[k])));
  const [ours, python] = medians;
  if (Number.isNaN(ours)) throw new Error('aggmbfgs minimize failed.');
  const rows = Object.keys(COMMANDS).map((name, k) => [
    name,
    shown(medians[k], 3),
    ratio(medians[k] / python),
  ]);
  return table(['Process', 'Time (s)', 'To Python'], rows);
}

async function secondsToFirstPoint(runner) {
  const start = performance.now();
  let first;
  const request = { kind: 'minimize', path: OBJECTIVE, overrides: {} };
  const onEvent = (_, { kind }) => kind === 'trace' && (first ??= performance.now());
  const [{ outcome }] = await runner.start([request], { onEvent }).runs;
  if (outcome.result?.status !== 'converged') throw new Error('The run did not converge.');
  return (first - start) / 1000;
}

async function firstPoint() {
  const { createRunner } = await loadEngine('startup', ['run/runner']);
  const [cold, warm] = [[], []];
  for (let turn = 0; turn < TURNS; turn++) {
    const runner = createRunner(resolve('dist'));
    cold.push(await secondsToFirstPoint(runner));
    runner.warmUp();
    await sleep(PAUSE);
    warm.push(await secondsToFirstPoint(runner));
    await runner.dispose();
  }
  const rows = [
    ['No thread has started', shown(median(cold), 3)],
    ['The threads are waiting', shown(median(warm), 3)],
  ];
  return table(['From the request to the first point', 'Time (s)'], rows);
}

export default async function benchmarkStartup() {
  const markdown = [
    `Rosenbrock's function of two variables, from TypeScript with its automatic gradient. SciPy runs L-BFGS-B with differences. Medians of ${TURNS} turns, with NODE_EXTRA_CA_CERTS unset.`,
    wholeProcess(),
    await firstPoint(),
  ].join('\n\n');
  console.log(markdown);
  return markdown;
}
