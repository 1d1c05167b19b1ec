// Σ (xᵢ − xᵢ₋₁)² + xᵢ⁴/4 from an irregular start: slow to converge, with steps that never depend on each other.
// Alone, it prints one run's figures from a fresh process: node chain.mjs ENGINE N MEMORY ITERATIONS
import { createRequire } from 'node:module';
import { peakBytes } from '../peak.mjs';

/** Our seconds per iteration once the memory is full, less the objective's. */
export function timeIterations({ minimizeProblem }, method, n, memory, iterations) {
  let inside = 0;
  const timed = (work) => (x, g) => {
    const began = performance.now();
    const result = work(x, g);
    inside += performance.now() - began;
    return result;
  };
  const problem = { value: timed(value), gradient: timed(gradient) };
  const marks = [];
  const x0 = Float64Array.from({ length: n }, (_, i) => Math.sin(i * i));
  const options = { method, memory, maxIterations: 2 * memory + iterations };
  const result = minimizeProblem(problem, x0, options, {
    onIteration: () => marks.push(performance.now() - inside),
  });
  if (result.status !== 'budget' || result.aggregations > 0)
    throw new Error(`The chain did not run as meant: ${result.message}`);
  return (marks.at(-1) - marks[2 * memory]) / iterations / 1000;
}

function value(x) {
  let f = 0;
  for (let i = 0; i < x.length; i++) f += (x[i] - (i > 0 ? x[i - 1] : 0)) ** 2 + (x[i] * x[i]) ** 2 / 4;
  return f;
}

function gradient(x, g) {
  for (let i = 0; i < x.length; i++) {
    g[i] =
      x[i] * x[i] * x[i] +
      2 * (x[i] - (i > 0 ? x[i - 1] : 0)) -
      (i + 1 < x.length ? 2 * (x[i + 1] - x[i]) : 0);
  }
}

if (process.argv[1].endsWith('chain.mjs')) {
  const [engine, ...sizes] = process.argv.slice(2);
  const loaded = createRequire(import.meta.url)(engine);
  const idle = peakBytes();
  const seconds = timeIterations(loaded, 'aggmbfgs', ...sizes.map(Number));
  console.log(JSON.stringify({ seconds, bytes: peakBytes() - idle }));
}
