// What it costs a whole method to be watched: the same file through the built library, and in a bare loop.
import { mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { median, ratio, shown, table } from './figures.mjs';

const ROUNDS = 3;
const METHOD = `export function* method({ x0, gradient }) {
  for (let x = x0; ; ) {
    const g = gradient(x);
    yield (x = x.map((v, i) => v - 1e-6 * g[i]));
  }
}`;
const objectiveText = (n) => `export const x0 = Array.from({ length: ${n} }, (_, i) => (i % 2 ? 1 : -1.2));
export function f(x) {
  let sum = 0;
  for (let i = 0; i + 1 < x.length; i++) sum += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2;
  return sum;
}
export function gradient(x) {
  const g = new Float64Array(x.length);
  for (let i = 0; i + 1 < x.length; i++) {
    const valley = x[i + 1] - x[i] ** 2;
    g[i] -= 400 * valley * x[i] + 2 * (1 - x[i]);
    g[i + 1] += 200 * valley;
  }
  return g;
}`;

function written(name, text) {
  mkdirSync('build/bench', { recursive: true });
  writeFileSync(`build/bench/${name}`, text);
  return resolve(`build/bench/${name}`);
}

export default async function benchOwnMethod() {
  const { runExperiment } = createRequire(import.meta.url)('../dist/index.js');
  const methodPath = written('descent.mjs', METHOD);
  const { method } = await import(pathToFileURL(methodPath));
  const rows = [];
  for (const [n, maxIterations] of [
    [2, 400_000],
    [10, 200_000],
    [100, 100_000],
    [1000, 20_000],
    [10_000, 2000],
  ]) {
    const path = written(`rosenbrock-${n}.mjs`, objectiveText(n));
    const { x0, gradient } = await import(pathToFileURL(path));
    const rounds = [];
    for (let round = 0; round < ROUNDS; round++) {
      const began = performance.now();
      const steps = method({ x0: Float64Array.from(x0), gradient });
      for (let k = 0; k < maxIterations; k++) steps.next();
      const bare = (performance.now() - began) / 1000;
      const wallOf = async (limit) => {
        const start = performance.now();
        const [result] = await runExperiment(path, {
          method: methodPath,
          maxIterations: limit,
          tolerance: 1e-300,
        });
        if (result.iterations !== limit) throw new Error(result.message);
        return { seconds: result.seconds, wall: (performance.now() - start) / 1000 };
      };
      const [long, short] = [await wallOf(maxIterations), await wallOf(1)];
      rounds.push([(1e6 * bare) / maxIterations, long.seconds / bare, (long.wall - short.wall) / bare]);
    }
    const [bare, charged, wall] = [0, 1, 2].map((k) => median(rounds.map((each) => each[k])));
    rows.push([n.toLocaleString('en'), shown(bare, 2), ratio(charged), ratio(wall)]);
  }
  const markdown = [
    'Gradient descent as a method file, on the chained Rosenbrock function with its gradient, against the same generator in a bare loop. ' +
      'The time on the clock includes f, which the bare loop never calls, and the trace; it leaves out starting the run. ' +
      `Medians of ${ROUNDS} turns.`,
    table(['n', 'Bare iteration (µs)', 'Reported `seconds`', 'Time on the clock'], rows),
  ].join('\n\n');
  console.log(markdown);
  return markdown;
}
