import { expect, it } from 'vitest';
import { constantAt, constantsIn } from '../../src/editor/source/constants';

const SOURCE = `const load = 1e3, span: number = 2 * load; // const hidden = 1
export const shape = 'box, hollow'
const stiff = (load + 1) / 2
export const x0 = [1], area = (r: number): number => r, next = n => n, σ = -0.2;
export function f(x) { const local = 3; return span * x[0]; }`;

it('lists the top-level constants that may hold a plain value', () => {
  expect(constantsIn(SOURCE).map(({ name, value }) => `${name}: ${value}`)).toEqual([
    'load: 1e3',
    'span: 2 * load',
    "shape: 'box, hollow'",
    'stiff: (load + 1) / 2',
    'σ: -0.2',
  ]);
});

it.each([
  ['const load', 'load'],
  ['e3', 'load'],
  ['2 * load', 'span'],
  ['pan * x', 'span'],
  ['hollow', 'shape'],
  ['local', undefined],
])('finds the constant at %j', (text, name) => {
  expect(constantAt(SOURCE, SOURCE.indexOf(text))?.name).toBe(name);
});
