// The cost of an automatic gradient, in plain evaluations of f.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadEngine } from './engine.mjs';
import { median } from './figures.mjs';

const FOLDER = resolve('build/bench-autodiff');
const ROUNDS = 15;

const rosenbrock = (n, stride) => `
  export const x0 = Array.from({ length: ${n} }, (_, i) => (i % 2 ? 1 : -1.2));
  export function f(x) {
    let sum = 0;
    for (let i = 0; i < x.length - 1; i += ${stride}) sum += 100 * (x[i + 1] - x[i] ** 2) ** 2 + (1 - x[i]) ** 2;
    return sum;
  }`;

const fit = (model, addLoss) => `
  const t = Array.from({ length: 10000 }, (_, i) => i / 2000);
  const y = t.map((t, i) => 2.5 * Math.exp(-1.3 * t) + 0.5 + 0.05 * Math.sin(i * i));
  export const x0 = [2, 1, 0.4];
  export function f([a, b, c]) {
    let sum = 0;
    for (let i = 0; i < t.length; i++) {
      const r = ${model} - y[i];
      ${addLoss};
    }
    return sum;
  }`;

const logistic = `
  const rows = Array.from({ length: 2000 }, (_, i) => Array.from({ length: 20 }, (_, j) => Math.sin(i * j + i + j)));
  export const x0 = new Array(20).fill(0.1);
  export function f(w) {
    let sum = 0;
    for (const row of rows) {
      let z = 0;
      for (let j = 0; j < row.length; j++) z += w[j] * row[j];
      sum += Math.log1p(Math.exp(-z));
    }
    return sum;
  }`;

const EXPONENTIAL = 'a * Math.exp(-b * t[i]) + c';
const CASES = {
  'Rosenbrock, n = 10,000': rosenbrock(10_000, 1),
  'Exponential fit, 10,000 points': fit(EXPONENTIAL, 'sum += r * r'),
  'Parabola fit, 10,000 points': fit('(a * t[i] + b) * t[i] + c', 'sum += r * r'),
  'Logistic regression, 2,000 × 20': logistic,
  'Huber fit, 10,000 points, whose branches change at every point': fit(
    EXPONENTIAL,
    'sum += Math.abs(r) < 0.1 ? (r * r) / 2 : 0.1 * (Math.abs(r) - 0.05)',
  ),
  'The same, with a branch that must be recorded again': fit(
    EXPONENTIAL,
    'if (Math.abs(r) < 0.1) { sum += (r * r) / 2; continue; } sum += 0.1 * (Math.abs(r) - 0.05)',
  ),
};

/** Microseconds a call, over about 20 ms of calls. */
function time(work) {
  const start = performance.now();
  let calls = 0;
  do for (let k = 0; k < 4; k++) work(calls++);
  while (performance.now() - start < 20);
  return (1000 * (performance.now() - start)) / calls;
}

/** The plain f is the file itself, imported by Node. The two are timed in turns, at the same points. */
async function measure(path, loaded) {
  const { f } = await import(pathToFileURL(path));
  const points = [0, 1, 2, 3].map((k) => loaded.x0.map((value, i) => value + 0.01 * Math.sin(k + i)));
  const arrays = points.map((point) => Array.from(point));
  const problem = loaded.problem({});
  const g = new Float64Array(loaded.x0.length);
  const valueAndGradient = (k) => {
    problem.value(points[k % 4]);
    problem.gradient(points[k % 4], g);
  };
  let sum = 0;
  const rounds = Array.from({ length: ROUNDS }, () => [
    time((k) => (sum += f(arrays[k % 4]))),
    time(valueAndGradient),
  ]);
  if (problem.gradientSource !== 'automatic' || !Number.isFinite(sum))
    throw new Error(`${path} was not differentiated.`);
  return [median(rounds.map(([plain]) => plain)), median(rounds.map(([, both]) => both))];
}

export default async function benchmarkAutodiff() {
  mkdirSync(FOLDER, { recursive: true });
  const { Compiler, loadObjective, minimizeProblem } = await loadEngine('autodiff', [
    'loader/compiler',
    'objective/load',
    'solve/solve',
  ]);
  const compiler = new Compiler(resolve('dist'));
  let count = 0;
  const prepare = async (text) => {
    const path = `${FOLDER}/objective-${count++}.mjs`;
    writeFileSync(path, text);
    return [path, await loadObjective(await compiler.compile({ path }))];
  };
  const objectives = [];
  for (const text of [...Object.values(CASES), rosenbrock(100_000, 2)]) objectives.push(await prepare(text));
  await compiler.dispose();

  const lines = [
    '| Objective | f (µs) | f and automatic gradient (µs) | Ratio |',
    '| --- | ---: | ---: | ---: |',
  ];
  for (const [k, name] of Object.keys(CASES).entries()) {
    const [plain, both] = await measure(...objectives[k]);
    lines.push(`| ${name} | ${plain.toFixed(1)} | ${both.toFixed(0)} | ${(both / plain).toFixed(1)} |`);
  }
  const [, large] = objectives.at(-1);
  const problem = large.problem({});
  const { status, seconds, iterations } = minimizeProblem(problem, large.x0, {});
  lines.push(
    '',
    `Extended Rosenbrock, n = 100,000, ${problem.gradientSource} gradient: ${status} in ${seconds.toFixed(2)} s ` +
      `and ${iterations} iterations, with the tracing and the gradient's checks.`,
  );
  const markdown = lines.join('\n');
  console.log(markdown);
  return markdown;
}
