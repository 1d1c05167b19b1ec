import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { planRuns } from '../../src/experiment/plan';
import { runJson } from '../../src/experiment/result-json';
import { suiteProblems } from '../../src/experiment/suite';
import { createRunner } from '../../src/run/runner';
import { scratchFolder } from './scratch';

const { folder, write } = scratchFolder();
const runner = createRunner(resolve('dist'));
afterAll(() => runner.dispose());

async function runAll(requests, onEvent = () => {}, settings = {}) {
  const events = [];
  const batch = runner.start(requests, {
    surround: async () => ({ settings }),
    onBegin: ({ index }) => events.push({ kind: 'begin', index }),
    onEvent(_, event) {
      if (event.kind !== 'files') events.push(event);
      onEvent(event, batch);
    },
    onEnd({ index }) {
      events.push({ kind: 'end', index });
      onEvent(events.at(-1), batch);
    },
  });
  return { runs: (await batch.runs).map((each) => each.stored()), events };
}

async function run({ settings, ...request }, onEvent) {
  const { runs, events } = await runAll([{ kind: 'minimize', overrides: {}, ...request }], onEvent, settings);
  return { ...runs[0], result: runs[0].outcome.result, events: events.slice(1) };
}

const minimize = (text, rest = {}, onEvent) => run({ path: write('objective.ts', text), ...rest }, onEvent);
const parabola = (body) =>
  `export const x0 = [3];\nexport function f(x: number[]) {\n  ${body}\n  return x[0] ** 2;\n}`;
const ROSENBROCK = readFileSync('examples/rosenbrock.ts', 'utf8');

it('sends the start, every record with the path, and the result', async () => {
  const { result, events, trace } = await minimize(ROSENBROCK);
  expect(events[0]).toMatchObject({
    kind: 'started',
    x0: [-1.2, 1],
    hash: expect.stringMatching(/^[0-9a-f]{64}$/),
  });
  expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic' });
  expect([...trace.iteration]).toEqual([...Array(result.iterations + 1).keys()]);
  expect([trace.f.at(-1), trace.gradientNorm.at(-1), trace.x1.at(-1), trace.x2.at(-1)]).toEqual([
    result.f,
    result.gradientNorm,
    ...result.x,
  ]);
});

it('loses no record of a run that outpaces the host', async () => {
  const { result, trace } = await minimize('export const x0 = [0]; export const f = (x) => x[0];', {
    overrides: { recipe: 'paper' },
  });
  expect(result.iterations).toBe(100_000);
  expect(trace.iteration.every((iteration, i) => iteration === i)).toBe(true);
  expect(trace.iteration).toHaveLength(100_001);
});

it("lets the file's options override settings, and overrides both", async () => {
  const text = `${parabola('')}\nexport const options = { method: 'mlbfgs', memory: 2 };`;
  const { events } = await minimize(text, {
    settings: { method: 'lbfgs', memory: 9, mu: 2 },
    overrides: { memory: 4, mu: undefined },
  });
  expect(events[0].options).toMatchObject({ seed: 1, method: 'mlbfgs', memory: 4, lineSearch: 'wolfe' });
});

describe('an objective cannot take the host with it', () => {
  const endless = parabola('while (x[0] < 1) {}');

  it('by looping until Stop', async () => {
    const { result, trace } = await minimize(
      endless,
      {},
      (event, handle) => event.kind === 'trace' && event.trace.iteration.at(-1) === 1 && handle.stop(),
    );
    expect(result).toMatchObject({ status: 'cancelled', x: [2], f: 4, iterations: 1 });
    expect([...trace.f]).toEqual([9, 4]);
  });

  it('by looping until the time limit in its file', async () => {
    const { result } = await minimize(`${endless}\nexport const options = { timeLimit: 1 };`);
    expect(result).toMatchObject({ status: 'budget', message: expect.stringMatching(/endless loop/) });
  });

  it('by looping while it loads', async () => {
    const { outcome } = await minimize('for (;;) {}', { overrides: { timeLimit: 0.1 } });
    expect(outcome).toMatchObject({ reason: 'budget', message: expect.stringMatching(/still loading/) });
  });

  it.each(['process.exit(0)', 'process.abort()', 'process.kill(process.pid)', 'throw new Error("process")'])(
    'by %s',
    async (call) => {
      const { result } = await minimize(parabola(`if (x[0] < 1) ${call};`));
      expect(result).toMatchObject({
        status: 'failed',
        message: expect.stringMatching(/process/),
        location: { line: 3 },
        x: [2],
      });
    },
  );

  it('by throwing from a timer', async () => {
    const { outcome } = await minimize(
      `setTimeout(() => { throw new Error('late'); });\nawait new Promise(() => {});\n${parabola('')}`,
    );
    expect(outcome).toMatchObject({ kind: 'none', message: expect.stringMatching(/late/) });
  });

  it.each([
    ['many objects', 'kept.push(new Array(1e6).fill(0.5))'],
    ['one array', 'kept.push(0.5)'],
    ['typed arrays', 'kept.push(new Float64Array(1e7).fill(1))'],
  ])('by filling the memory with %s', async (_, statement) => {
    const text = `${parabola(`const kept: unknown[] = []; while (x[0] < 1) ${statement};`)}\nexport const gradient = (x) => [2 * x[0]];`;
    expect((await minimize(text)).result).toMatchObject({
      status: 'failed',
      message: expect.stringMatching(/memory/),
      x: [2],
    });
  });

  it("and is not blamed for the host's own memory", async () => {
    const marker = JSON.stringify(`${folder}/host-has-grown`);
    const wait = `while (x[0] < 1 && !fs.existsSync(${marker})) Atomics.wait(cell, 0, 0, 10);`;
    const text = `import fs from "fs"; const cell = new Int32Array(new SharedArrayBuffer(4));\n${parabola(wait)}`;
    let hog;
    const { result } = await minimize(text, {}, (event) => {
      if (hog || event.kind !== 'trace' || event.trace.iteration.at(-1) !== 1) return;
      hog = [];
      setTimeout(() => hog.push(new Uint8Array(1.2 * 2 ** 30).fill(1)), 50);
      setTimeout(() => setTimeout(() => write('host-has-grown', ''), 200), 60);
    });
    expect([result.status, hog.length]).toEqual(['converged', 1]);
  });

  it('by flooding the log', async () => {
    const { events } = await minimize(
      `for (let i = 0; i < 20000; i++) console.log('line', i);\n${parabola('')}`,
    );
    const lines = events.filter(({ kind }) => kind === 'log').map(({ text }) => text);
    const leftOut = lines
      .flatMap((line) => /([\d,]+) messages? left out/.exec(line)?.[1].replace(',', '') ?? [])
      .map(Number);
    expect(lines[0]).toBe('line 0');
    expect(leftOut.length).toBeGreaterThan(0);
    expect(lines.length - leftOut.length + leftOut.reduce((a, b) => a + b)).toBe(20000);
  });
});

it('samples f on a grid and along a slice', async () => {
  const path = write('plane.ts', 'export const f = (x: number[]) => x[0] + 100 * x[1];');
  const request = { kind: 'minimize', path, start: { x0: [2, 1] }, overrides: {} };
  const grid = await runner.sampleLandscape({
    request,
    region: { kind: 'grid', x1: [0, 1], x2: [2, 3] },
  });
  expect([grid.values[0], grid.values[grid.size - 1], grid.values.at(-1)]).toEqual([200, 201, 301]);
  const slice = await runner.sampleLandscape({
    request,
    region: { kind: 'slice', start: [2, 1], solution: [0, 1] },
  });
  slice.t.forEach((t, i) => expect(slice.values[i]).toBeCloseTo(100 + 2 * t, 10));
});

describe('a suite', () => {
  async function suite(problems, { starts, ...options } = {}, onEvent) {
    const requests = planRuns(suiteProblems(problems, { starts }), { options });
    const { runs, events } = await runAll(requests, onEvent);
    const turns = events.flatMap(({ kind, index }) => (index === undefined ? [] : `${kind} ${index}`));
    return { rows: runs.map(runJson), turns };
  }
  const method = ['aggmbfgs', 'mlbfgs'];

  it('goes on after a problem that hangs, fails, does not compile or lacks its data', async () => {
    write(
      'mine/a-hangs.ts',
      `${parabola('while (x[0] < 1) {}')}\nexport const options = { timeLimit: 0.2 };`,
    );
    write('mine/b-broken.ts', 'export const x0 = [;');
    write('mine/c-exits.js', 'export const x0 = [1]; export const f = () => process.exit(1);');
    write('mine/d-good.ts', parabola(''));
    write('mine/imported.ts', 'export const data = [1];');
    const { rows } = await suite([`${folder}/mine`, 'DMN15333LS', 'hilberta']);
    expect(rows.map(({ name, status, skipped }) => [name, skipped ? 'skipped' : status])).toEqual([
      ['a-hangs.ts', 'budget'],
      ['b-broken.ts', 'failed'],
      ['c-exits.js', 'failed'],
      ['d-good.ts', 'converged'],
      ['DMN15333LS', 'skipped'],
      ['HILBERTA', 'converged'],
    ]);
    expect(rows.at(-1)).toMatchObject({
      n: 2,
      paper: { iterations: 13, evaluations: 48, aggregations: 10 },
    });
  });

  it.each([
    ['paper', 'random', {}, true],
    ['paper', 'random', { memory: 5, seed: 7 }, true],
    ['tuned', 'random', { stop: 'paper' }, undefined],
    ['paper', 'standard', {}, undefined],
    ['paper', 'random', { stop: 'tuned' }, undefined],
    ['paper', 'random', { memory: 9 }, undefined],
  ])(
    "tells the paper's own experiment from others: %s, %s, %o",
    async (recipe, starts, overrides, expected) => {
      const { rows } = await suite(['HILBERTA'], { recipe, starts, ...overrides });
      expect(rows[0].asInPaper).toBe(expected);
    },
  );

  it('runs problems side by side, and reports them in order', async () => {
    const marker = JSON.stringify(`${folder}/second-has-run`);
    const header = 'import fs from "node:fs";';
    write('pair/a.ts', `${header} while (!fs.existsSync(${marker})); ${parabola('')}`);
    write('pair/b.ts', `${header} fs.writeFileSync(${marker}, ""); ${parabola('')}`);
    const { rows } = await suite([`${folder}/pair`], { threads: 2 });
    expect(rows.map(({ name, status }) => `${name} ${status}`)).toEqual(['a.ts converged', 'b.ts converged']);
  });

  it('runs methods one at a time, and lets each go first in turn, since their times are compared', async () => {
    const { turns, rows } = await suite(['HILBERTA', 'ARGLINA'], { method });
    expect(turns).toEqual([0, 1, 3, 2].flatMap((index) => [`begin ${index}`, `end ${index}`]));
    expect(rows.map(({ label }) => label)).toEqual(['AggMBFGS', 'M-LBFGS', 'AggMBFGS', 'M-LBFGS']);
  });

  it('keeps its rows when stopped', async () => {
    const stop = ({ kind, index }, batch) => kind === 'end' && index === 1 && batch.stop();
    const { rows } = await suite(['HILBERTA', 'CURLY30'], { method }, stop);
    expect(rows).toMatchObject([{ method: 'aggmbfgs' }, { method: 'mlbfgs' }]);
  });

  it('gives each method the same random start', async () => {
    const startValues = async (starts) =>
      (await suite(['HILBERTA'], { starts, method, maxIterations: 0 })).rows.map(({ f }) => f);
    const [first, second] = await startValues('random');
    expect(await startValues('standard')).toEqual([10.5, 10.5]);
    expect(first).toBe(second);
    expect(first).not.toBe(10.5);
  });

  it('makes the restarts that are asked for', async () => {
    const evaluations = async (restarts) => (await suite(['HILBERTA'], { restarts })).rows[0].evaluations;
    expect(await evaluations(20)).toBeGreaterThan(20 + (await evaluations(0)));
  });

  it('starts each run afresh, whatever the last one left in its thread', async () => {
    const text = 'globalThis.loads = (globalThis.loads ?? 0) + 1;';
    const path = write(
      'leaves.ts',
      `${text} export const x0 = [3]; export const f = ([x]) => x * x + loads;`,
    );
    const { rows } = await suite([path], { seed: [1, 2, 3], threads: 1 });
    expect(rows.map(({ f }) => f)).toEqual([1, 1, 1]);
  });

  it('refuses an unknown name before it runs anything', () => {
    expect(() => suiteProblems(['HILBERTA', 'CURLY40'])).toThrow(/CURLY40.*Did you mean CURLY10/);
  });
});

describe.each(['aggmbfgs', 'mlbfgs'])('%s with default options reaches the true minimum', (method) => {
  it.each(readdirSync('examples/badly-scaled').filter((name) => name !== 'fit.ts'))('of %s', async (name) => {
    const path = resolve('examples/badly-scaled', name);
    const { solution } = await import(path);
    const { result } = await run({ path, overrides: { method } });
    expect(result.status).toBe('converged');
    // Sorted, because the two decays can swap places.
    const sorted = (list) => list.toSorted((a, b) => a - b);
    sorted(result.x).forEach((entry, i) => expect(entry / sorted(solution)[i]).toBeCloseTo(1, 4));
  });
});
