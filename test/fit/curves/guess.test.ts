import { describe, expect, it } from 'vitest';
import { Random } from '../../../src/base/random';
import { CURVES, polynomial } from '../../../src/fit/curves/curves';
import { guessStart } from '../../../src/fit/curves/guess';
import { objectiveText } from '../../../src/fit/curves/objective-text';
import { exportsOf, generatedCase, misfit } from './generated-curves';

const curveNamed = (name) => CURVES.find((curve) => curve.name === name);
const guess = (name, x, y) => guessStart(curveNamed(name), Float64Array.from(x), Float64Array.from(y));

describe('a guessed start, as the written file has it', () => {
  it.each([...CURVES, polynomial(4)])('leaves under 10% of what a $name curve explains', (curve) => {
    const random = new Random(1);
    for (let trial = 0; trial < 6; trial++) {
      const { x, y, truth } = generatedCase(curve, random);
      const { model, x0 } = exportsOf(
        objectiveText({ file: 'd.csv', x: 0, y: 1 }, curve, guessStart(curve, x, y)),
      );
      const mean = y.reduce((sum, value) => sum + value) / y.length;
      const [noise, total] = [misfit(x, y, truth), misfit(x, y, () => mean)];
      expect(misfit(x, y, (at) => model(at, x0))).toBeLessThan(noise + 0.1 * (total - noise));
    }
  });

  it('counts years from near the first, and has short numbers', () => {
    const years = Array.from({ length: 20 }, (_, k) => 2001 + k);
    const { origin, x0 } = guess(
      'exponential',
      years,
      years.map((year) => 5 * 1.2 ** (year - 2000)),
    );
    expect(origin).toBe(2000);
    expect(x0.rate).toBeCloseTo(Math.log(1.2), 1);
    expect(String(x0.rate).length).toBeLessThan(6);
  });

  it.each([
    ['line', [2, 2, 2], /Every x is 2/],
    ['power', [-1, 1, 2], /needs an x of 0 or more/],
    ['polynomial', [1, 2, 2], /too few different values of x/],
  ])('refuses a %s on %j', (name, x, cause) => expect(() => guess(name, x, [1, 2, 3])).toThrow(cause));
});

it('keeps the names of the file and its columns as text', () => {
  const data = {
    file: "./a'; throw 1; '\\.csv",
    x: '`${process.exit(1)}` */ \u2028\u202e',
    y: "\n'); throw 2; // µ 😀",
    decimal: ',',
  };
  const text = objectiveText(data, CURVES[0], { x0: { slope: 1, intercept: 0 }, origin: 0 });
  expect(exportsOf(text).data).toEqual(data);
  expect(text).not.toMatch(/[\u2028\u202e]/);
});
