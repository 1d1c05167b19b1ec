// The minimiser's own time, in turns with SciPy and liblbfgs.
import { execFileSync, spawnSync } from 'node:child_process';
import { loadEngine } from './engine.mjs';
import { median, ratio, shown, table } from './figures.mjs';
import { findScipy, Peer } from './peers/peer.mjs';
import { timeIterations } from './solver/chain.mjs';
import { againstJavaScript } from './solver/javascript-peers.mjs';

const MEMORY = 10;
const LIBLBFGS = 'build/bench/liblbfgs';

async function perIteration(engine) {
  const version = await findScipy();
  const scipy = version && new Peer('python3', ['bench/peers/minimize.py']);
  const compiled =
    spawnSync('cc', ['-O2', 'bench/peers/lbfgs.c', '-llbfgs', '-lm', '-o', LIBLBFGS]).status === 0;
  const rows = [];
  for (const [n, iterations, rounds] of [
    [10_000, 1000, 15],
    [1_000_000, 20, 5],
  ]) {
    const turns = [
      () => timeIterations(engine, 'aggmbfgs', n, MEMORY, iterations),
      () => timeIterations(engine, 'mlbfgs', n, MEMORY, iterations),
      async () => (scipy ? (await scipy.ask('iteration', n, MEMORY, iterations)).seconds : NaN),
      () => (compiled ? Number(execFileSync(LIBLBFGS, [n, MEMORY, iterations].map(String))) : NaN),
    ];
    const times = turns.map(() => []);
    for (let round = 0; round < rounds; round++)
      for (const [k, turn] of turns.entries()) times[k].push(await turn());
    const [ours, ...others] = times.map(median);
    rows.push([
      n.toLocaleString('en'),
      shown(1000 * ours, 3),
      ...others.map((time) => `${shown(1000 * time, 3)} (${ratio(ours / time)})`),
    ]);
  }
  scipy?.close();
  return [
    '### Time per iteration',
    `Milliseconds with memory ${MEMORY}, default options, the memory full, nothing aggregating and the objective's time left out; ` +
      `in brackets, AggMBFGS as a ratio to each. Medians of 15 and 5 turns. ${version ? `SciPy is ${version}.` : 'SciPy 1.12 or later is missing.'}` +
      (compiled ? '' : ' liblbfgs is missing.'),
    table(['n', 'AggMBFGS', 'M-LBFGS', "SciPy's L-BFGS-B", 'liblbfgs'], rows),
  ];
}

function growth(engine) {
  const rows = [100_000, 300_000, 1_000_000].map((n) => {
    const runs = [0, 1, 2].map(() =>
      JSON.parse(
        execFileSync(process.execPath, ['bench/solver/chain.mjs', engine.path, n, MEMORY, 30].map(String)),
      ),
    );
    const [seconds, bytes] = ['seconds', 'bytes'].map((field) => median(runs.map((run) => run[field])));
    return [n.toLocaleString('en'), shown((1e9 * seconds) / n, 1), shown(bytes / n, 0)];
  });
  return [
    '### Growth with the number of variables',
    'The same problem in a fresh process, medians of 3. Memory is the peak above the idle process.',
    table(['n', 'ns per variable and iteration', 'Bytes per variable'], rows),
  ];
}

export default async function benchSolver() {
  const engine = await loadEngine('solver', ['solve/solve', 'index']);
  const markdown = [...(await perIteration(engine)), ...growth(engine), ...againstJavaScript(engine)].join(
    '\n\n',
  );
  console.log(markdown);
  return markdown;
}
