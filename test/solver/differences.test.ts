// The tuned rule with a gradient that is only estimated, as in the library.
import { expect, it } from 'vitest';
import * as arrhenius from '../../examples/badly-scaled/arrhenius';
import * as largeOffset from '../../examples/badly-scaled/large-offset';
import * as thermistor from '../../examples/badly-scaled/thermistor';
import { minimize } from '../../src/index';
import { rosenbrock } from './problems';

it.each(Object.entries({ arrhenius, largeOffset, thermistor }))('finds the minimum of %s', (_, objective) => {
  const { status, x, gradientSource } = minimize(objective);
  expect([status, gradientSource]).toEqual(['converged', 'differences']);
  x.forEach((entry, i) => expect(entry / objective.solution[i]).toBeCloseTo(1, 4));
});

it.each([
  [
    'a crease that differences round off',
    ([a, b]) => 10 * Math.abs(b - a * a) + (1 - a) ** 2,
    /no minimum is confirmed/,
  ],
  ['a valley under a constant that swallows it', (x) => rosenbrock(2).f(x) - 1e12, /Take the constant out/],
])('does not call converged %s', (_, f, message) => {
  expect(minimize(f, [-1.2, 1])).toMatchObject({
    status: 'stalled',
    message: expect.stringMatching(message),
  });
});
