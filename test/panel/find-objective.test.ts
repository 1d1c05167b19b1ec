import { describe, expect, it } from 'vitest';
import { findObjective } from '../../src/editor/source/find-objective';

/** The line on which the CodeLens would go. */
function lineOf(source: string): number | undefined {
  const offset = findObjective(source);
  return offset === undefined ? undefined : source.slice(0, offset).split('\n').length;
}

describe('findObjective', () => {
  it.each([
    ['export const x0 = [1];\nexport function f(x) { return 1; }', 2],
    ['export const f = (x: number[]) => 1;\nexport const x0 = new Float64Array(2);', 1],
    ['export function x0() { return [1]; }\n\nexport default (x) => 1;', 3],
    ['export const x0: number[] = [1];\nexport const gradient = (x) => x;\nexport const loss = x => 1;', 3],
    ['const x0 = [1];\nfunction cost(x) { return 1; }\nexport { x0, cost as f };', 2],
    ['const x0 = [1];\nconst f = (x) => 1;\nmodule.exports = { x0, f };', 2],
    ['module.exports = {\n  x0: [1, 2],\n  f(x) { return 1; },\n};', 3],
    ['exports.x0 = [1];\nexports.objective = function (x) { return 1; };', 2],
    ['export default {\n  x0: [1, 2],\n  f: (x) => 1,\n};', 3],
    ['export function valueAndGradient(x: Float64Array, g: Float64Array) { return 1; }', 1],
    ['// No start.\nexport const f = (x) => x[0] ** 2;', 2],
    [
      'export const x0 = [1];\nexport const valueAndGradient = (x, g) => 1;\nexport const objective = (x) => 1;',
      3,
    ],
    ['export function f([a, b]) { return a * b; }', 1],
    ['export const x0 = 3;\nexport const f = (x: number) => x * x;', 2],
    ['export const x0 = { a: 1 };\nexport function cost({ a }: typeof x0) { return a; }', 2],
    ['export const x0 = { a: 1 };\nexport const g = (t) => t;\nexport const residuals = (p) => [p.a];', 3],
    ['export function residuals(p: number[]) { return p; }', 1],
    ["export const data = { file: 'a.csv', x: 0, y: 1 };\nexport const model = (t, p) => t;", 2],
    ['export const x0 = [1];\nexport const g = (t) => t;\nexport { data, model };\nfunction model() {}', 4],
    [
      'export const x0 = [1];\nexport const data = [];\nexport const model = () => 1;\nexport const f = g;',
      4,
    ],
  ])('finds the function in %j', (source, line) => {
    expect(lineOf(source)).toBe(line);
  });

  it.each([
    'export function f(name: string) { return name[0]; }',
    'export const f = (x: number) => x + 1;',
    'export const x0 = 12;\nexport function left(x) { return x - x0; }',
    'export const x0 = [1, 2];\nexport const y0 = [3, 4];',
    'const x0 = [1];\nfunction f(x: number[]) { return 1; }',
    '/* export const x0 = [1];\nexport function f(x: number[]) {} */',
    'export const sample = `\nexport const x0 = [1];\nexport function f(x: number[]) {}`;',
    'export const x0 = 12;\nexport const f = 35;',
    "export const data = { name: 'a' };\nexport function model(name: string) { return name; }",
    'export function residuals(report: Report) { return report.rest; }',
    'function cost(x, y) { return x * y; }',
    "export const objective = 'Ship on time';",
    'export default function sum(x: number[]) { const x0 = x[0]; return x0; }',
  ])('leaves %j alone', (source) => {
    expect(lineOf(source)).toBeUndefined();
  });
});
