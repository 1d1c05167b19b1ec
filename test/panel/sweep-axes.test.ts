import { expect, it } from 'vitest';
import { constantAxes, optionAxes } from '../../src/editor/commands/sweep-axes';
import { planRuns } from '../../src/experiment/plan';
import { parseValues } from '../../src/experiment/values';

it.each([
  ['1_000', [250, 500, 1000, 2000, 4000]],
  ['1', [1, 2, 4]],
  ['true', [false, true]],
  ["'a, b'", 'a, b'],
  ['-0.5', expect.arrayContaining([-0.25, -0.5, -0.75])],
  ['2e-7', expect.arrayContaining([2e-8, 2e-7, 2e-6])],
])('proposes values around the constant %s', (value, expected) => {
  const [{ proposal }] = constantAxes(new Map([['f.ts', `const c = ${value};`]]));
  expect(parseValues(proposal, '')).toEqual(expected);
});

it('names a constant by its file where two files have it', () => {
  const sources = new Map([
    ['/lab/f.ts', 'const step = 1, load = 2;'],
    ['/lab/mine.ts', 'const step = 3;'],
  ]);
  expect(constantAxes(sources).map(({ name }) => name)).toEqual(['f.ts:step', 'load', 'mine.ts:step']);
});

it.each(['minimize', 'eig'] as const)('proposes only values that an option takes: %s', (kind) => {
  const proposed = optionAxes(kind === 'eig').filter(({ proposal }) => proposal);
  expect(proposed.length).toBeGreaterThan(10);
  for (const { name, proposal } of proposed) {
    const options = { [name]: parseValues(proposal, name) };
    expect(planRuns([{ kind, path: 'f', overrides: {} }], { options }).length, name).toBeGreaterThan(1);
  }
});
