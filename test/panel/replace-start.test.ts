import { describe, expect, it } from 'vitest';
import { replaceStart } from '../../src/editor/source/replace-start';

function edited(source: string, x: unknown = [1.5, -2]): string {
  const { from, to, text } = replaceStart(source, x);
  return source.slice(0, from) + text + source.slice(to);
}

describe('replaceStart', () => {
  it.each([
    ['export const x0 = [0, 0]; // start', 'export const x0 = [1.5, -2]; // start'],
    [
      'export const x0: number[] = [\n 0, // a; ]\n 0,\n]\nlet y',
      'export const x0: number[] = [1.5, -2]\nlet y',
    ],
    ['const x0 = Array(2)\r\n  .fill(0), n = 2;', 'const x0 = [1.5, -2], n = 2;'],
    ['const x0 = new Array<number>(2).fill(0);', 'const x0 = [1.5, -2];'],
    ['const x0 = new Float64Array(2);', 'const x0 = Float64Array.from([1.5, -2]);'],
    ['const x0: () => number[] = () =>\n  [0, 0];', 'const x0: () => number[] = () => [1.5, -2];'],
    [
      'function x0(): number[] { return [0]; } let y;',
      'function x0(): number[] {\n  return [1.5, -2];\n} let y;',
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
      'function x0(): { a: number } {\n  return { a: 1 };\n}',
    ],
    ['const x0 = { b: 1, a: 2 };', { a: 3, b: 4 }, 'const x0 = { a: 3, b: 4 };'],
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
