import { expect, it } from 'vitest';
import { applies, effectiveOptions, resolveOptions } from '../../src/base/resolve-options';
import { largestEigenvalue, minimize } from '../../src/index';

const bowl = ([x]) => (x - 1) ** 2;

it.each([
  [{}, 3, { memory: 10, lineSearch: 'wolfe', stop: 'tuned' }],
  [{}, 40, { memory: 40 }],
  [{ recipe: 'paper' }, 40, { memory: 5, lineSearch: 'mals', stop: 'paper' }],
  [{ recipe: 'paper', method: 'lbfgs', memory: undefined }, 40, { memory: 5, lineSearch: 'wolfe' }],
])('resolves %j for %i variables', (given, size, expected) => {
  expect(resolveOptions(given, size)).toMatchObject(expected);
});

it.each([
  [{ mu: 2 }, /option mu has no effect.* mals, and this run uses wolfe/],
  [{ mu: 2, lineSearch: 'armijo' }, /option mu has no effect/],
  [{ method: 'mbfgs', memory: 3 }, /option memory has no effect/],
  [{ count: 3 }, /option count has no effect: it is for matrices/],
])('warns that %j has no effect', (options, warning) => {
  expect(minimize(bowl, [0], options).warnings).toEqual([expect.stringMatching(warning)]);
});

it('points from sigma to near for a matrix', () => {
  expect(largestEigenvalue([[2]], { sigma: 0.5 }).warnings).toEqual([expect.stringMatching(/sigma.*--near/)]);
});

it("takes a run's complete options again without a warning", () => {
  for (const given of [{}, { recipe: 'paper', mu: 2 }, { method: 'mbfgs' }]) {
    const stored = effectiveOptions(resolveOptions(given, 1), 'objective');
    const [first, again] = [given, stored].map((options) => ({
      ...minimize(bowl, [0], options),
      seconds: 0,
    }));
    expect(again).toEqual({ ...first, warnings: [] });
  }
  expect(applies('sigma', { recipe: 'paper' }, 'objective')).toBe(true);
});
