import { describe, expect, it } from 'vitest';
import { BOWL, example, FORMS, laboratory } from './running';

const { file, race, run } = laboratory();
const bowl = file(BOWL);
const rosenbrock = example('rosenbrock.ts');

describe.each(Object.entries(FORMS))('as a %s', (form, text) => {
  it('is traced, counted and stopped by the paper’s rule', async () => {
    const { status, iterations, evaluations, trace, x, options } = await run(bowl, text);
    // 2⁻²⁰ is the first power below the tolerance. A generator never asks about its last iterate.
    expect([status, iterations, options.stop]).toEqual(['converged', 20, 'paper']);
    expect(evaluations).toBe(form.includes('generator') ? 20 : 21);
    expect([...trace.f]).toEqual([...Array(21).keys()].map((k) => 9 / 4 ** k));
    expect(x).toEqual([1 + 3 / 2 ** 20, 1 - 3 / 2 ** 20]);
  });

  it('takes restarts, on one budget', async () => {
    const { starts, evaluations, trace } = await run(bowl, text, { restarts: 3 });
    expect(starts.map(({ status }) => status)).toEqual(Array(4).fill('converged'));
    expect(evaluations).toBe(starts.reduce((sum, start) => sum + start.evaluations, 0));
    expect(trace.f.length).toBe(21);
  });

  it('fits, with standard errors', async () => {
    const line = file(`export const x0 = { level: 0 };
      export const residuals = ({ level }) => [1, 2, 6].map((y) => (level - y) / 2);`);
    const { status, x, standardErrors } = await run(line, text);
    expect(status).toBe('converged');
    expect(x[0]).toBeCloseTo(3, 5);
    expect(standardErrors[0]).toBeCloseTo(Math.sqrt(7 / 3), 5);
  });

  it('keeps to the limits', async () => {
    expect(await run(bowl, text, { maxIterations: 5 })).toMatchObject({ status: 'budget', f: 9 / 4 ** 5 });
    expect(await run(bowl, text, { maxEvaluations: 7 })).toMatchObject({ status: 'budget', evaluations: 7 });
  });
});

describe('what a method pays for', () => {
  it('counts f and the gradient at one point once, in any order, and its searches too', async () => {
    const text = `export function* method({ x0, f, gradient, search }) {
      f(x0); f([0, 0]); gradient(x0); gradient([0, 0]); f(x0);
      yield [3, -1];
      const d = gradient(x0).map((v) => -v / 2);
      const step = search(x0, d);
      const x = x0.map((v, i) => v + step * d[i]);
      f(x); gradient(x);
      yield x;
    }`;
    const { trace, gradientEvaluations, status, x } = await run(bowl, text);
    expect([...trace.evaluations]).toEqual([0, 2, 3]);
    expect([gradientEvaluations, status, x]).toEqual([3, 'stalled', [2.5, -0.5]]);
  });

  it('pays the time of f only if it asks for f', async () => {
    // The objective's clock jumps by a minute in each call of f.
    const slow = file(`const now = performance.now.bind(performance);
      let jumps = 0;
      globalThis.performance.now = () => now() + 60_000 * jumps;
      setInterval(() => {}, 1000);
      export const x0 = [4];
      export const f = ([a]) => (jumps++, a * a / 2);
      export const gradient = ([a]) => [a];`);
    const minutes = async (text) => Math.floor((await run(slow, text)).seconds / 60);
    const once = await minutes('export function* method() {}');
    expect(await minutes(FORMS.generator)).toBe(once);
    expect(
      await minutes(
        FORMS.generator.replace('gradient })', 'f, gradient })').replace('const g', 'f(x); const g'),
      ),
    ).toBe(once + 20);
  });
});

it('follows a function that does not yield where rounding hides the fall in f', async () => {
  const high = file(BOWL.replace('=> (a', '=> 1e10 + (a'));
  expect(await run(high, FORMS.function)).toMatchObject({ status: 'converged', iterations: 20 });
});

it('may keep and change the vectors that it gets and yields', async () => {
  const text = `export function* method({ x0: x, gradient, lower }) {
    lower.fill(100);
    for (;;) { const g = gradient(x); gradient(x).fill(NaN); g.forEach((v, i) => (x[i] -= v / 2)); yield x; }
  }`;
  expect(await run(bowl, text)).toMatchObject({ status: 'converged', iterations: 20 });
});

it('sees −f under maximize, its bounds, and no slope in a fixed variable', async () => {
  const hill = file(`export const x0 = { a: 4, b: -2, c: 7 };
    export const lower = { a: 2 }, fixed = ['c'], options = { maximize: true };
    export const f = ({ a, b, c }) => c - (a - 1) ** 2 - (b - 1) ** 2;`);
  const [result] = await race(hill, example('methods/barzilai-borwein.ts'));
  expect(result).toMatchObject({ status: 'converged', parameters: { a: 2, b: expect.closeTo(1), c: 7 } });
  expect(result.trace.f.at(-1)).toBeCloseTo(6);
});

it.each(['paper', 'tuned'])('is stalled if it ends early, and no review helps it on (%s)', async (stop) => {
  for (const text of ['export function* method() { yield [2, 2]; }', 'export const method = () => [2, 2];'])
    expect(await run(bowl, text, { stop })).toMatchObject({
      status: 'stalled',
      x: [2, 2],
      message: expect.stringContaining('ended before'),
    });
  const idle = await run(bowl, 'export function* method() { for (;;) yield [1.01, 1]; }', {
    stop,
    maxIterations: 500,
  });
  expect([idle.status === 'converged', idle.x]).toEqual([false, [1.01, 1]]);
});

it('gets no credit for a linear fit that we could solve without it', async () => {
  const line = file('export const x0 = [0];\nexport const residuals = ([level]) => [level - 1, level - 2];');
  expect(await run(line, 'export function* method() {}', { stop: 'tuned' })).toMatchObject({
    status: 'stalled',
    x: [0],
  });
});

it('is refused where there are constraints, though a scaling is not', async () => {
  const limited = file(`${BOWL}\nexport const constraints = ([a, b]) => ({ sum: [a + b, '>=', 4] });`);
  const parts = file('export const scaling = () => 1, lineSearch = () => NaN;');
  const [whole, partial] = await race(limited, [file(FORMS.generator), parts]);
  expect(whole).toMatchObject({ status: 'refused', message: expect.stringContaining('constraints') });
  expect(partial).toMatchObject({
    status: 'converged',
    x: [expect.closeTo(2), expect.closeTo(2)],
    warnings: [expect.stringContaining('lineSearch')],
  });
});

it('has a saddle told from a minimum by the tuned rule', async () => {
  const saddle = file(
    'export const x0 = [1, 0];\nexport const f = ([a, b]) => (a * a - b * b) / 2 + b ** 4;',
  );
  expect((await run(saddle, FORMS.generator, { stop: 'tuned', maxIterations: 2000 })).status).not.toBe(
    'converged',
  );
  const { status, reviewEvaluations, x } = await run(bowl, FORMS.generator, { stop: 'tuned' });
  expect([status, reviewEvaluations > 0, x]).toEqual([
    'converged',
    true,
    [expect.closeTo(1, 7), expect.closeTo(1, 7)],
  ]);
});

it('draws seeded random numbers, and starts afresh in each run', async () => {
  const method = file('let calls = 0;\nexport function* method() { yield [++calls, Math.random()]; }');
  const runs = await race(bowl, method, { seed: [1, 2], tolerance: [1e-6, 1e-7] });
  const [a, b, c] = runs.map(({ x }) => x);
  expect(runs.map(({ x }) => x[0])).toEqual([1, 1, 1, 1]);
  expect([a[1] === b[1], a[1] === c[1]]).toEqual([true, false]);
});

it('races the templates and a solver from npm, all by one rule', async () => {
  const names = [
    'barzilai-borwein.ts',
    'conjugate-gradients.ts',
    'nonmonotone-search.ts',
    'modified-secant.ts',
    'numeric-bfgs.js',
  ];
  for (const problem of [rosenbrock, 'CHNROSNB']) {
    const runs = await race(problem, ['aggmbfgs', ...names.map((name) => example(`methods/${name}`))]);
    expect(runs.map(({ status, options }) => `${status} ${options.stop}`)).toEqual(
      Array(6).fill('converged paper'),
    );
    for (const { f } of runs) expect(f).toBeLessThan(1e-4);
  }
});

describe('the shared rule', () => {
  const stops = async (text, options, more) =>
    (await race(bowl, ['aggmbfgs', file(text)], options, more)).map((each) => each.options.stop);
  const whole = FORMS.generator;

  it('is the paper’s with its recipe in a file, and otherwise ours', async () => {
    expect(await stops("export const options = { recipe: 'pa' + 'per' };")).toEqual(['paper', 'paper']);
    expect(await stops('export const scaling = () => 1;')).toEqual(['tuned', 'tuned']);
    const constants = { chosen: ['tuned', 'paper'] };
    expect(
      await stops("const chosen = 'tuned';\nexport const options = { recipe: chosen };", {}, { constants }),
    ).toEqual(Array(4).fill('paper'));
  });

  it('follows the option stop, wherever that is given', async () => {
    expect(await stops(whole, { stop: 'tuned' })).toEqual(['tuned', 'tuned']);
    expect(await stops(whole, {}, { settings: { stop: 'tuned' } })).toEqual(['tuned', 'tuned']);
    expect(await stops(`${whole}\nexport const options = { stop: 'tuned' };`)).toEqual(['tuned', 'tuned']);
    expect(await stops("export const options = { stop: 'paper' };")).toEqual(['paper', 'paper']);
  });
});
