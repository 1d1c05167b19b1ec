// Whole solves of a cheap function, where all the time is the solver's own.
import { loadEngine } from './engine.mjs';
import { median, processorSeconds, ratio, shown, table } from './figures.mjs';
import { findScipy, Peer } from './peers/peer.mjs';
import { rosenbrock } from './solver/javascript-peers.mjs';

const ROUNDS = 15;

export default async function benchCheap() {
  const { minimize } = await loadEngine('cheap', ['index']);
  const version = await findScipy();
  // On vectors this short, OpenBLAS's threads only slow SciPy down.
  const scipy = version && new Peer('python3', ['bench/peers/minimize.py'], { OPENBLAS_NUM_THREADS: '1' });
  const rows = [];
  for (const n of [2, 10, 30, 100, 300]) {
    const x0 = Array.from({ length: n }, (_, i) => (i % 2 ? 1 : -1.2));
    const solves = Math.ceil(300 / n);
    const ours = (options) => () => {
      let result;
      const seconds = processorSeconds(() => {
        for (let k = 0; k < solves; k++) result = minimize({ valueAndGradient: rosenbrock, x0 }, options);
      });
      if (result.status !== 'converged') throw new Error(`At n = ${n}: ${result.message}`);
      return { seconds: seconds / solves, iterations: result.iterations };
    };
    const turns = [
      ours({}),
      ours({ memory: 10 }),
      () => scipy?.ask?.('rosenbrock', x0, Math.ceil(solves / 4)),
    ];
    const results = turns.map(() => []);
    // The first rounds warm both up.
    for (let round = -5; round < ROUNDS; round++)
      for (const [k, turn] of turns.entries()) results[k][Math.max(0, round)] = (await turn()) ?? {};
    const [own, ten, peer] = results;
    const time = (runs) =>
      `${shown(1000 * median(runs.map(({ seconds }) => seconds)), 2)} (${runs[0].iterations ?? '–'})`;
    const against = (runs) => ratio(median(runs.map(({ seconds }, k) => own[k].seconds / seconds)));
    rows.push([n, time(own), time(ten), time(peer), against(ten), against(peer)]);
  }
  scipy?.close?.();
  const markdown = [
    'The chained Rosenbrock function with its gradient, from (−1.2, 1, …), with default options. Milliseconds of processor ' +
      `time when warm, and in brackets the iterations; medians of ${ROUNDS} turns. Ours includes checking the gradient and ` +
      `confirming the minimum. ${version ? `SciPy is ${version}, with f written in NumPy.` : 'SciPy is missing.'}`,
    table(['n', 'Default', 'Memory 10', "SciPy's L-BFGS-B", 'Default ÷ memory 10', 'Default ÷ SciPy'], rows),
  ].join('\n\n');
  console.log(markdown);
  return markdown;
}
