import { expect, it } from 'vitest';
import { findMethod } from '../../src/editor/source/find-method';

it.each([
  ['const step = 0.5;\nexport function* method({ x0, f, gradient }) {}', 2],
  ['export async function method({ f, x0 }: Problem) {}', 1],
  ['export const method = function* (p) {\n  yield p.x0;\n};', 1],
  ['function *method(problem) { const { x0, f } = problem; }\nexport { method };', 1],
  ['module.exports = {\n  *method({ x0 }) {},\n};', 2],
  ["export const options = { recipe: 'paper' };\nexport const lineSearch = ({ f0, slope0, f }) => 1;", 2],
  ['exports.secant = ({ s, y }) => y;', 1],
  ['export function scaling(pair) { return pair.s[0] / pair.y[0]; }', 1],
  ["// A variant.\nexport const options = { method: 'mlbfgs', memory: 3 };", 2],
])('finds the method in %j', (source, line) => {
  expect(source.slice(0, findMethod(source) ?? 0).split('\n')).toHaveLength(line);
  expect(findMethod(source)).toBeDefined();
});

it.each([
  'export function secant(f, x0, x1) { return x0; }',
  'export const method = "GET";',
  'export function method(request) { return request.verb; }',
  'export const scaling = ({ width, height }) => width / height;',
  "export const options = { method: 'POST' };",
  "export const x0 = [1];\nexport const f = (x) => x[0];\nexport const options = { method: 'mlbfgs' };",
])('leaves %j alone', (source) => {
  expect(findMethod(source)).toBeUndefined();
});
