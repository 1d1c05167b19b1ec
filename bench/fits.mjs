// Curve fits, in turns with SciPy's curve_fit. ONLY=groups, reading, large or careless measures one table.
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { loadEngine } from './engine.mjs';
import { median, ratio, shown, table } from './figures.mjs';
import { groups } from './fits/groups.mjs';
import { reading } from './fits/reading.mjs';
import { findScipy, Peer } from './peers/peer.mjs';

/** Each has four parameters, a start within about a third of them, and t from 0 to 10. */
const LARGE = {
  'Gaussian peak': {
    model: 'a * Math.exp(-(((t - m) / w) ** 2) / 2) + c',
    truth: { a: 3, m: 4.5, w: 0.8, c: 1 },
    x0: { a: 2, m: 5, w: 1, c: 0.7 },
  },
  'Damped wave': {
    model: 'a * Math.exp(-k * t) * Math.cos(w * t + p)',
    truth: { a: 2.5, k: 0.4, w: 3, p: 0.5 },
    x0: { a: 2, k: 0.3, w: 2.8, p: 0.3 },
  },
};
/** Of the made-up fits. The tests use lower ones. */
const SEEDS = [101, 102, 103, 104, 105, 106, 107, 108];

/** Writes the points, and an objective file that reads them. */
function writeLarge({ Random }, { model, truth, x0 }, count) {
  const names = Object.keys(x0).join(', ');
  const curve = new Function('t', `{ ${names} }`, `return ${model}`);
  const random = new Random(1);
  const points = new Float64Array(2 * count);
  for (let i = 0; i < count; i++) {
    points[i] = (10 * i) / count;
    points[count + i] = curve(points[i], truth) + 0.1 * random.normal();
  }
  const [data, objective] = ['points.bin', 'large-fit.ts'].map((name) => resolve('build/bench', name));
  writeFileSync(data, points);
  writeFileSync(
    objective,
    `import { readFileSync } from 'node:fs';
    const points = new Float64Array(readFileSync(${JSON.stringify(data)}).buffer);
    export const data = { x: points.subarray(0, ${count}), y: points.subarray(${count}) };
    export const x0 = ${JSON.stringify(x0)};
    export const model = (t, { ${names} }) => ${model};`,
  );
  return { data, objective };
}

async function large(engine, scipy) {
  const rows = [];
  for (const [name, fit] of Object.entries(LARGE)) {
    for (const [count, rounds] of [
      [100_000, 5],
      [1_000_000, 3],
    ]) {
      const { data, objective } = writeLarge(engine, fit, count);
      const [ours, theirs] = [[], []];
      for (let round = 0; round < rounds; round++) {
        ours.push(
          JSON.parse(execFileSync(process.execPath, ['bench/fits/large.mjs', engine.path, objective])),
        );
        theirs.push(scipy ? await scipy.ask('timed', fit.model, fit.x0, data) : { seconds: NaN });
      }
      const differs = (field) =>
        theirs[0][field]?.some((value, j) => !(Math.abs(value / ours[0][field][j] - 1) < 1e-3));
      if (ours[0].status !== 'converged' || differs('x') || differs('errors'))
        throw new Error(`The two fits of the ${name} differ.`);
      const [cold, warm, bytes] = ['seconds', 'warm', 'bytes'].map((field) =>
        median(ours.map((run) => run[field])),
      );
      const peer = median(theirs.map((run) => run.seconds));
      const timed = (seconds) => `${shown(1000 * seconds, 0)} (${ratio(seconds / peer)})`;
      rows.push([
        name,
        count.toLocaleString('en'),
        timed(cold),
        timed(warm),
        shown(1000 * peer, 0),
        shown(bytes / count, 0),
      ]);
    }
  }
  return [
    '### Many points',
    'Milliseconds from points in memory to four parameters with their errors, with `restarts: 0`; in brackets, as a ratio to ' +
      "`curve_fit`. A first fit is in a fresh process, as a run's is; `curve_fit` is always warm. Memory is the peak above the idle " +
      'process, with the points and the picture. Medians of 5 and 3 turns.',
    table(['Curve', 'Points', 'First fit', 'Warm', '`curve_fit`', 'Bytes per point'], rows),
  ];
}

async function careless(engine, scipy) {
  const { Compiler, CURVES, fileOf, loadObjective, madeFit, polished, solveObjective } = engine;
  const compiler = new Compiler(resolve('dist'));
  const path = resolve('build/bench/small-fit.ts');
  const counts = new Map();
  const searches = [];
  const fits = Object.keys(CURVES).flatMap((name) => SEEDS.map((seed) => madeFit(name, seed)));
  for (const fit of fits) {
    const best = polished(fit, Object.values(fit.truth));
    const judge = (solver, claimsSuccess, { x, f }) => {
      const isFalse = claimsSuccess && polished(fit, x) < f * (1 - 1e-4);
      const outcome = !claimsSuccess ? 2 : f <= best * (1 + 1e-4) ? 0 : isFalse ? 3 : 1;
      counts.set(solver, counts.get(solver) ?? [0, 0, 0, 0]).get(solver)[outcome]++;
    };
    const objective = await loadObjective(await compiler.compile({ path, unsaved: { [path]: fileOf(fit) } }));
    const [searched, alone] = [{}, { restarts: 0 }].map((options) => solveObjective(objective, options));
    judge('Default options', searched.status === 'converged', searched);
    judge('`restarts: 0`', alone.status === 'converged', alone);
    searches.push(searched.seconds - alone.seconds);
    const theirs = await scipy?.ask('fit', fit.model, fit.x0, fit.t, fit.y);
    if (theirs) judge('`curve_fit`', theirs.x !== undefined, theirs);
  }
  await compiler.dispose();
  return [
    '### Careless starts',
    `${fits.length} made-up fits of ${Object.keys(CURVES).length} curves (test/fit/population.ts). Half start from all ones, and half within a ` +
      "factor of 5 of the truth. The best minimum is the one that Levenberg and Marquardt's method reaches from the truth; a success is " +
      `false if that method goes on to a lower f. On one thread the search from other starts adds ${shown(median(searches), 2)} s ` +
      `in the median, and ${shown(Math.max(...searches), 2)} s at most.`,
    table(
      ['', 'Best minimum', 'Stopped elsewhere', 'No success claimed', 'False success'],
      [...counts].map(([solver, row]) => [solver, ...row]),
    ),
  ];
}

export default async function benchFits() {
  const engine = await loadEngine('fits', [
    'base/random',
    'data/read',
    'loader/compiler',
    'objective/load',
    'objective/minimize',
    '../test/fit/population',
  ]);
  const version = await findScipy();
  const scipy = version ? new Peer('python3', ['bench/peers/fit.py']) : undefined;
  const parts = [];
  for (const part of [groups, reading, large, careless])
    if ((process.env.ONLY ?? part.name) === part.name) parts.push(...(await part(engine, scipy)));
  scipy?.close();
  const markdown = [version ? `SciPy is ${version}.` : 'SciPy is missing.', ...parts].join('\n\n');
  console.log(markdown);
  return markdown;
}
