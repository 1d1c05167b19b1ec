import { expect, it } from 'vitest';
import { functionAt } from '../../src/editor/source/function-at';

const TWO = 'function square(v) {\n  return v * v;\n}\n';

// The cursor is at ‸.
it.each([
  [`${TWO}function cost(x, y) {\n  const inner = () => ‸1;\n}`, 'cost'],
  [`‸${TWO}function cost(x, y) {}`, 'square'],
  [`${TWO}function cost(x)\r\n{\r\n  return 1;\r\n}‸`, 'cost'],
  [`${TWO}‸const größe = (x: number): number => x;`, 'größe'],
  [`${TWO}const cost: (x: number) => number = x =>\n  x\n  + 1;‸`, 'cost'],
  [`${TWO}const cost = function own(x) { // export }\n‸};`, 'cost'],
  [`${TWO}‸\nfunction cost(x) {}`, undefined],
  [`${TWO}const scale = (1 + ‸2) * 3;`, undefined],
  [`${TWO}const x0 = () => [‸1];`, undefined],
  [`${TWO}export function f(x) { ‸}`, undefined],
  [`‸${TWO}module.exports = { f };`, undefined],
])('in %j finds %s', (marked, name) => {
  expect(functionAt(marked.replace('‸', ''), marked.indexOf('‸'))).toBe(name);
});
