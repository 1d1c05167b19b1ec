import { describe, expect, it } from 'vitest';
import { InputError } from '../../src/base/errors';
import { minimize } from '../../src/index';
import { faultOf, load, solve } from './workbench';

const file = (x0: string, f: string, rest = ''): string =>
  `export const x0 = ${x0};\nexport const f = ${f};\n${rest}`;
const rounded = (value: unknown): unknown =>
  JSON.parse(JSON.stringify(value, (_key, v: unknown) => (typeof v === 'number' ? +v.toFixed(5) + 0 : v)));

describe('the shape of x0', () => {
  it.each<[string, string, unknown, string[] | undefined]>([
    ['3', '(t) => (t + 2) ** 2', -2, ['t']],
    ['[3]', '(x: number) => (x + 2) ** 2', [-2], ['x']],
    ['[3]', '(x) => (x[0] + 2) ** 2', [-2], undefined],
    ['3', '([x]) => (x + 2) ** 2', -2, undefined],
    ['[0, 0]', '(u, v) => (u - 1) ** 2 + (u + v) ** 2', [1, -1], ['u', 'v']],
    ['[1, 1]', '(u, v) => (u > 0 ? (u - 2) ** 2 + v * v : 9)', [2, 0], ['u', 'v']],
    ['[0, 0]', '(...v) => (v[0] - 1) ** 2 + (v[1] - 2) ** 2', [1, 2], undefined],
    ['[0, 0]', '(x, k) => (x[0] - 1) ** 2 + (x[1] - 2) ** 2', [1, 2], undefined],
    [
      '[0, 0]',
      '(x, k) => { `${x}` + x; return (x[0] - 1) ** 2 + (x[1] - (k ?? 2)) ** 2; }',
      [1, 2],
      undefined,
    ],
    ['new Float64Array(2)', '(x) => x.concat(1).reduce((s, v) => s + (v - 1) ** 2, 0)', [1, 1], undefined],
    ['{ b: 0, a: 0 }', '({ a, b }) => (a - 1) ** 2 + (b - 2) ** 2', { a: 1, b: 2 }, ['b', 'a']],
    ['{ b: 0, a: 0 }', '(a, b) => (a - 1) ** 2 + (b - 2) ** 2', { a: 1, b: 2 }, ['b', 'a']],
    ['{ a: 0, b: 0 }', '(p, unused) => (p.a - 1) ** 2 + (p.b - 2) ** 2', { a: 1, b: 2 }, ['a', 'b']],
    ['{ a: 0 }', '(a) => (a + 1) ** 2', { a: -1 }, ['a']],
    ['[[0], [0]]', '([[a], [b]]) => (a - 1) ** 2 + (b - 2) ** 2', [[1], [2]], ['x[0][0]', 'x[1][0]']],
    [
      '() => ({ w: new Float32Array(2), at: [{ x: 0 }] })',
      '({ w, at }) => (w.subarray(1)[0] - 2) ** 2 + (w[0] - 1) ** 2 + (at[0].x - 3) ** 2',
      { w: [1, 2], at: [{ x: 3 }] },
      ['w[0]', 'w[1]', 'at[0].x'],
    ],
  ])('may be %s with %s', async (x0, f, parameters, names) => {
    const result = await solve(file(x0, f));
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'automatic', warnings: [] });
    expect(rounded(result.parameters)).toEqual(parameters);
    expect(result.names).toEqual(names);
  });

  it.each([
    [
      '{ a: 0, w: [0] }',
      '({ a, w }) => (a - 1) ** 2 + w[0] ** 2',
      '({ a, w }) => ({ w: [2 * w[0]], a: 2 * a - 2 })',
    ],
    ['[0, 0]', '(a, b) => (a - 1) ** 2 + b * b', '(a, b) => [2 * a - 2, 2 * b]'],
    ['0', '(x) => (x - 1) ** 2', '(x) => 2 * x - 2'],
    ['[0]', '(x) => (x - 1) ** 2', '(x) => [2 * x[0] - 2]'],
  ])('is that of a supplied gradient: %s', async (x0, f, gradient) => {
    const result = await solve(file(x0, f, `export const gradient = ${gradient};`));
    expect(result).toMatchObject({ status: 'converged', gradientSource: 'supplied' });
    expect(result.x[0]).toBeCloseTo(1, 8);
  });

  it('is kept by a typed start, and made by one where there is no x0', async () => {
    const named = file('{ a: 1, w: [2, 3] }', '({ a }) => a');
    expect([...(await load(named, { named: { 'w[1]': 9 } })).x0]).toEqual([1, 2, 9]);
    expect((await load(named, { x0: [4, 5, 6] })).value(Float64Array.of(7, 0, 0))).toBe(7);
    expect([...(await load(file('[1, 2]', '(a, b) => a * b'), { named: { b: 5 } })).x0]).toEqual([1, 5]);
    const made = await load('export const f = ({ at, w }) => at.x + w[0];', {
      named: { 'at.x': 1, 'w[0]': 2 },
    });
    expect(made.value(made.x0)).toBe(3);
    expect((await faultOf(load(named, { x0: [1] }))).message).toMatch(/1 number, but there are 3 variables/);
    expect((await faultOf(load(named, { named: { c: 1 } }))).message).toMatch(/"c".*a, w\[0\] and w\[1\]/);
  });

  it.each<[string, RegExp, number]>([
    [file('{ r: 1, h: 1 }', '({ radius }) => radius ** 2'), /reads radius, but x0 has r and h/, 2],
    [file('[1, 1]', '({ a, b }) => a * b'), /x0 is an array/, 2],
    [file('{ w: [1, 1] }', '({ w }) => w[2] ** 2'), /reads w\[2\].*w has 2 numbers/, 2],
    [file('{ at: { x: "1" } }', '() => 0'), /x0\.at\.x must be a finite number/, 1],
    [file('{ a: new Map() }', '() => 0'), /x0\.a .* not a Map/, 1],
    [file('[]; x0.push(x0)', '() => 0'), /contains itself/, 1],
    [
      file('{ a: 1, b: 1 }', '(p) => p.a * p.b', 'export const gradient = () => ({ a: 1 });'),
      /a number for b/,
      3,
    ],
  ])('is refused where it does not fit: %s', async (text, message, line) => {
    const fault = await faultOf(solve(text));
    expect(fault).toBeInstanceOf(InputError);
    expect(fault.message).toMatch(message);
    expect(fault.location?.line).toBe(line);
  });
});

describe('a file that exports nothing', () => {
  const SCRIPT =
    'const y = 2, lower = 5;\nfunction cost(x, y) { return (x - 1) ** 2 + (y - 2) ** 2; }\nlower + y;';

  it('has its only function run, from a start that is asked for', async () => {
    expect((await faultOf(load(SCRIPT))).remedy).toEqual({ kind: 'give-start' });
    for (const start of [{ x0: [0, 0] }, { named: { y: 0, x: 0 } }]) {
      const { x, names, gradientSource } = await solve(SCRIPT, {}, start);
      expect(rounded(Object.fromEntries(names!.map((name, i) => [name, x[i]])))).toEqual({ x: 1, y: 2 });
      expect(gradientSource).toBe('automatic');
    }
  });

  it('has the chosen one of several run, from its own x0', async () => {
    const text = `${SCRIPT}\nconst x0 = 1, other = (t) => (t + 4) ** 2;`;
    expect((await faultOf(load(text))).remedy).toMatchObject({ kind: 'choose-export' });
    expect((await solve(text, {}, { exportName: 'other' })).parameters).toBeCloseTo(-4, 8);
  });
});

describe('bounds', () => {
  const NAMED = (rest: string): string => file('{ a: 1, w: [2, 3] }', '({ a, w }) => a * w[0] * w[1]', rest);
  const FLAT = (rest: string): string => file('[1, 2, 3]', '(x) => x[0] * x[1] * x[2]', rest);
  const NO = Infinity;

  it.each([
    [FLAT('export const lower = 0, upper = [4, null, Infinity];'), [0, 0, 0], [4, NO, NO]],
    [FLAT('export const bounds = [[0, 1], null, [null, 5]];'), [0, -NO, -NO], [1, NO, 5]],
    [FLAT('export const bounds = [0, 9], fixed = [1];'), [0, 2, 0], [9, 2, 9]],
    [FLAT('export const fixed = [false, false, true];'), [-NO, -NO, 3], [NO, NO, 3]],
    [NAMED('export const lower = { w: 0 }, upper = { w: [null, 7] };'), [-NO, 0, 0], [NO, NO, 7]],
    [NAMED("export const bounds = { a: [0, 2], 'w[1]': [1, 4] };"), [0, -NO, 1], [2, NO, 4]],
    [NAMED('export const bounds = { w: [[0, 2], [1, 4]] };'), [-NO, 0, 1], [NO, 2, 4]],
    [NAMED('export const bounds = [[0, 1], [0, 2], [0, 3]];'), [0, 0, 0], [1, 2, 3]],
    [NAMED("export const fixed = ['w'];"), [-NO, 2, 3], [NO, 2, 3]],
    [file('[1, 2]', '(u, v) => u * v', "export const lower = { v: 0 }, fixed = 'u';"), [1, 0], [1, NO]],
    [file('1', '(u) => u', 'export const bounds = [0, 2];'), [0], [2]],
  ])('are read from %s', async (text, lower, upper) => {
    const { bounds, warnings } = await load(text);
    expect([[...bounds!.lower], [...bounds!.upper], warnings]).toEqual([lower, upper, []]);
  });

  it.each([
    [FLAT('export const lower = [0, 0];'), /lower has 2 entries, but x0 has 3 numbers/],
    [FLAT('export const bounds = [[0, 1], [0, 1]];'), /bounds has 2 entries/],
    [FLAT('export const bounds = [[0, 0, 0], [1, 1, 1]];'), /bounds\[0\] has 3 numbers/],
    [FLAT('export const upper = [1, NaN, 3];'), /upper\[1\] is NaN/],
    [FLAT("export const upper = [1, '2', 3];"), /upper\[1\] is the string "2"/],
    [FLAT('export const fixed = [3];'), /index 3/],
    [NAMED('export const bounds = { a: [2, 1] };'), /bounds of a cross/],
    [NAMED('export const bounds = { a: 2 };'), /bounds\.a is 2/],
    [NAMED('export const lower = { b: 0 };'), /lower names "b", which is no variable/],
    [NAMED('export const lower = { w: [0] };'), /lower\.w has 1 entry, but w has 2/],
    [NAMED("export const fixed = ['A'];"), /fixed names "A"/],
    [NAMED("export const fixed = ['a'], lower = 2;"), /a is fixed at 1, outside/],
  ])('are refused with their place: %s', async (text, message) => {
    const fault = await faultOf(load(text));
    expect(fault.message).toMatch(message);
    expect(fault.location?.line).toBe(3);
  });

  it.each([
    'export const lower = (text) => text.toLowerCase();',
    'export const lower = [[1, 0], [2, 3]];',
    'export const fixed = 0.25;',
    'export const fixed = [0.5, 2];',
    "export const fixed = ['rent'];",
    'export const bounds = { width: 3 };',
  ])('get only a warning where the name means something else: %s', async (text) => {
    const { bounds, warnings } = await load(FLAT(text));
    expect(bounds).toBeUndefined();
    expect(warnings).toEqual([expect.stringMatching(/^The export \w+ is ignored/)]);
  });

  it.each([
    ['lower', '[4, 5, 6]', 'lower[1]'],
    ['fixed', '[4, 5]', 'fixed[1]'],
    ['bounds', '[[4, 5, 6]]', 'bounds[0][1]'],
  ])('leave a file its own %s, which does not fit the variables', async (name, list, five) => {
    const text = file(
      '[0, 0]',
      `([u, v]) => (u - ${five}) ** 2 + (v + 1) ** 2`,
      `export const ${name} = ${list};`,
    );
    const { x, warnings } = await solve(text);
    expect(x).toEqual([expect.closeTo(5, 6), expect.closeTo(-1, 6)]);
    expect(warnings).toEqual([expect.stringContaining(`The export ${name} is ignored`)]);
  });
});

describe('what is meant for the solver but not read', () => {
  it.each([
    ['export const grad = () => [0];', /Call it gradient/],
    ['export const jac = () => [0];', /call it gradient/],
    ['export const hessian = () => [[2]];', /not supported/],
    ['export const tolerance = 1e-9;', /options = \{ tolerance: 1e-9 \}/],
    ['export const maximise = true;', /options = \{ maximize: true \}/],
    ['export const lower_bounds = [0];', /Call it lower/],
    ['const bounds = [[0, 1]];', /not exported/],
  ])('gets a warning: %s', async (text, warning) => {
    expect((await solve(file('[1]', '([x]) => x * x', text))).warnings).toEqual([
      expect.stringMatching(warning),
    ]);
  });

  it("does not include a file's own constants", async () => {
    const rest = 'export const sigma = 2, count = 3, likelihood = () => 1;\nconst lower = 1;';
    expect((await solve(file('[1]', '([x]) => (x + lower) ** 2', rest))).warnings).toEqual([]);
  });
});

describe('a result', () => {
  it('counts every call of f', () => {
    let calls = 0;
    const result = minimize(({ a, b }) => (calls++, (a - 1) ** 2 + (a * b - 2) ** 2), { a: 3, b: 3 });
    expect(result.parameters.b).toBeCloseTo(2, 6);
    expect(result.calls).toBe(calls);
    expect(calls).toBeGreaterThan(result.evaluations);
  });

  it('has the point at which f threw', async () => {
    const result = await solve(
      file('[4]', '([x]) => { if (x < 1) throw new Error(String(x)); return x * x; }'),
    );
    expect(result.message).toContain(`Error: ${result.faultPoint![0]}`);
  });
});
