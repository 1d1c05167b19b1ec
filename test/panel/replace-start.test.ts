import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { replaceStart } from '../../src/editor/source/replace-start';

/** The file after the edit, and what the user is asked first. */
function insert(source: string, parameters: unknown = [1.5, -2], rest = {}) {
  const { replacements, doubts } = replaceStart(ts, 'f.ts', source, { parameters, ...rest });
  const text = replacements.reduceRight(
    (all, { from, to, text }) => all.slice(0, from) + text + all.slice(to),
    source,
  );
  return { text, doubts };
}
const edited = (source: string, x?: unknown) => insert(source, x).text;

describe('replaceStart', () => {
  it.each([
    ['export const x0 = [0, 0]; // start', 'export const x0 = [1.5, -2]; // start'],
    [
      'export const x0: number[] = [\n 0, // a; ]\n 0,\n]\nlet y',
      'export const x0: number[] = [\n 1.5, // a; ]\n -2,\n]\nlet y',
    ],
    ['const x0 = Array(2)\r\n  .fill(0), n = 2;', 'const x0 = [1.5, -2], n = 2;'],
    ['const x0 = new Array<number>(2).fill(0);', 'const x0 = [1.5, -2];'],
    ['const x0 = new Float64Array(2);', 'const x0 = Float64Array.from([1.5, -2]);'],
    ['const x0: () => number[] = () =>\n  [0, 0];', 'const x0: () => number[] = () =>\n  [1.5, -2];'],
    [
      'function x0(): number[] { return [0]; } let y;',
      'function x0(): number[] { return [1.5, -2]; } let y;',
    ],
    ['module.exports = { f, x0: [0, 0] };', 'module.exports = { f, x0: [1.5, -2] };'],
    ['exports.x0 = [0];', 'exports.x0 = [1.5, -2];'],
    [
      '// const x0 = [7];\nfunction f(x) { const x0 = x[0]; }\nconst x0 = [0];',
      '// const x0 = [7];\nfunction f(x) { const x0 = x[0]; }\nconst x0 = [1.5, -2];',
    ],
    ['export const f = () => 1;', 'export const f = () => 1;\n\nexport const x0 = [1.5, -2];\n'],
    ['module.exports = { f };\n', 'module.exports = { f };\n\nmodule.exports.x0 = [1.5, -2];\n'],
  ])('edits %j', (before, after) => {
    expect(edited(before)).toBe(after);
  });

  it.each([
    ['export const x0 = 3; // m', 0.25, 'export const x0 = 0.25; // m'],
    [
      'const x0: { a: number; b: number } = start();',
      { a: 1, b: 2 },
      'const x0: { a: number; b: number } = { a: 1, b: 2 };',
    ],
    ['const x0 = () => ({ a: 0 });', { a: 1 }, 'const x0 = () => ({ a: 1 });'],
    [
      'function x0(): { a: number } { return g(); }',
      { a: 1 },
      'function x0(): { a: number } { return { a: 1 }; }',
    ],
    ['const x0 = { b: 1, a: 2 };', { a: 3, b: 4 }, 'const x0 = { b: 4, a: 3 };'],
    ['const x0 = { w: new Float64Array(1) };', { w: [2] }, 'const x0 = { w: Float64Array.from([2]) };'],
    [
      'const x0 = {\n  k1: 1e3, // 1/s\n  centre: { x: -.5, y: [0, 1] }, /* 2 mm */\n};',
      { k1: -2, centre: { x: 1e-9, y: [7, 1e21] } },
      'const x0 = {\n  k1: -2, // 1/s\n  centre: { x: 1e-9, y: [7, 1e+21] }, /* 2 mm */\n};',
    ],
    ['function cost(a) { return a; }\n', [1], 'function cost(a) { return a; }\n\nconst x0 = [1];\n'],
  ])('writes the shape of %j', (before, start, after) => {
    expect(edited(before, start)).toBe(after);
  });

  const gIsFixed = { names: ['v', 'g'], bounds: { lower: [0, 9.8], upper: [Infinity, 9.8] } };
  it.each([
    ['x0 = { v: 2 * Math.PI, /* m/s */ g: G } as const;', 'x0 = { v: 7, /* m/s */ g: G } as const;'],
    ['x0 = { v: 1, g: 1.62 };', 'x0 = { v: 7, g: 1.62 };'],
    ['x0 = { drag: 0.1, v: -1, g: 9.8 } satisfies P;', 'x0 = { drag: 0.1, v: 7, g: 9.8 } satisfies P;'],
    ["x0 = Object.freeze({ 'v': 1 as Speed, g });", "x0 = Object.freeze({ 'v': 7 as Speed, g });"],
    ['x0 = { ...earth, v };', 'x0 = { ...earth, v: 7 };'],
    [
      'x0 = () => { const g = () => { return 1; }; return { v: 0, g: g() }; };',
      'x0 = () => { const g = () => { return 1; }; return { v: 7, g: g() }; };',
    ],
  ])('changes only the free values of %j, and asks nothing', (before, after) => {
    expect(insert(`const ${before}`, { v: 7, g: 9.8 }, gIsFixed)).toEqual({
      text: `const ${after}`,
      doubts: [],
    });
  });

  it.each(["['w']", "'w'", '[0, 1]', '[true, true, false]'])(
    'leaves what was fixed since, by %s',
    (fixed) => {
      const file = (wide) => `const x0 = { w: [5, 6], wide: ${wide} }; const fixed = ${fixed};`;
      const names = ['w[0]', 'w[1]', 'wide'];
      expect(insert(file(0), { w: [1, 2], wide: 3 }, { names }).text).toBe(file(3));
    },
  );

  it.each([
    [
      '{ w: Array(2).fill(0), /* kept */ k: 0 }',
      '{ w: [1, 2], /* kept */ k: 3 }',
      /w is computed by Array\(2\)/,
    ],
    [
      '{ w: new Float32Array([0, 0, 0]), k: 0 }',
      '{ w: new Float32Array([1, 2]), k: 3 }',
      /w has another shape/,
    ],
    ['{ w: [0, 0], rate: 0 }', '{ w: [1, 2], rate: 0 }', /no longer has k/],
    ['{ k: 0, ...others }', '{ w: [1, 2], k: 3 }', /takes values from elsewhere/],
    ['{ w: [0, 0], k: 2 /* m */ * 4 }', '{ w: [1, 2], k: 3 }', /k is computed/],
    ['() => start', '() => ({ w: [1, 2], k: 3 })', /x0 is computed by start/],
  ])('asks before it changes %j', (before, after, doubt) => {
    expect(insert(`const x0 = ${before};`, { w: [1, 2], k: 3 })).toEqual({
      text: `const x0 = ${after};`,
      doubts: [expect.stringMatching(doubt)],
    });
  });

  it('asks before it pastes many numbers', () => {
    const { doubts } = insert('export const f = () => 1;', Array(100_000).fill(1));
    expect(doubts).toEqual(['This writes 100,000 numbers into the file.']);
  });

  it('refuses a function that returns in several places', () => {
    expect(() => edited('function x0() { if (warm) return [1, 1]; return [0, 0]; }')).toThrow(
      /no single value/,
    );
  });

  it('wraps a long vector, and keeps every digit', () => {
    const x = Array.from({ length: 50 }, (_, i) => Math.sin(i) * 10 ** (i - 25));
    const text = edited('const x0 = [];', x);
    expect(Math.max(...text.split('\n').map((line) => line.length))).toBeLessThanOrEqual(100);
    expect(new Function(`${text} return x0;`)()).toEqual(x);
  });

  it.each(["import { x0 } from './start';", "export { x0 } from './start';", 'export const { x0 } = model;'])(
    'refuses to add a second x0 to %j',
    (source) => {
      expect(() => edited(source)).toThrow(/Copy the solution/);
    },
  );
});
