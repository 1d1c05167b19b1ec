import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parseValues, valueText } from '../../src/experiment/values';

it.each([
  ['3', 3],
  ['3,5, 10', [3, 5, 10]],
  ['3,', [3]],
  ['3..1', [3, 2, 1]],
  ['0..0.3:4', [0, 0.1, 0.2, 0.3]],
  ['-0.1..0.2:4', [-0.1, 0, 0.1, 0.2]],
  ['1e-2..1e2:5log', [0.01, 0.1, 1, 10, 100]],
  ['true,steel,"1,2",../a.ts', [true, 'steel', '1,2', '../a.ts']],
  ['process.exit()', 'process.exit()'],
])('reads %s', (text, values) => expect(parseValues(text, '--set')).toEqual(values));

it.each([
  ['0..1.5', /number of steps/],
  ['0..1:5log', /cannot have log steps/],
  ['1..5:1', /at least 2 steps/],
  ['1..x', /is no range/],
  ['1,,2', /empty entry/],
  ['1..1e12', /1,000,000,000,000 runs/],
])('refuses %s', (text, cause) => expect(() => parseValues(text, '--set')).toThrow(cause));

it('reads back any value that it writes', () => {
  const text = fc.string().filter((each) => !(each.includes('"') && each.includes("'")));
  const value = fc.oneof(
    text,
    fc.boolean(),
    fc.double({ noNaN: true }).map((each) => each + 0),
  );
  fc.assert(
    fc.property(value, (each) => void expect(parseValues(valueText(each), '')).toBe(each)),
    { seed: 1, numRuns: 500 },
  );
});
