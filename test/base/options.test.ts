import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { checkOptions } from '../../src/base/check-options';
import { optionsPage } from '../../src/base/options-page';

it('keeps the options that are set', () => {
  expect(checkOptions({ memory: 3, mu: 0, check: false, seed: undefined, sigma: null }, 'a test')).toEqual({
    memory: 3,
    mu: 0,
    check: false,
  });
});

it.each([
  [{ max_iter: 5 }, 'there is no option "max_iter". Did you mean "maxIterations"?'],
  [{ toString: 5 }, 'there is no option "toString". The options are method, recipe'],
  [{ memory: 2.5 }, 'memory must be a whole number from 1 to 1000, not 2.5.'],
  [{ memory: '5' }, 'memory must be a whole number from 1 to 1000, not "5".'],
  [{ sigma: 1 }, 'sigma must be a number above 0 and below 1, not 1.'],
  [{ tolerance: NaN }, 'tolerance must be a number above 0 and below 1, not NaN.'],
  [{ recipe: 'fast' }, 'recipe must be one of tuned, paper, not "fast".'],
  [[], 'expected an object such as { memory: 5 }, not an array.'],
])('refuses %o', (given, cause) => {
  expect(() => checkOptions(given, 'a test')).toThrow(`In a test: ${cause}`);
});

it('has a page that is in step with the definitions (npm run manifest)', () => {
  expect(readFileSync('docs/options.md', 'utf8').replaceAll('\r\n', '\n')).toBe(optionsPage());
});
