import { expect, it } from 'vitest';
import { BOWL, example, laboratory } from './running';

const { file, race, run } = laboratory();
const rosenbrock = example('rosenbrock.ts');

/** The first `count` values of f agree to rounding, and cost the same. */
function expectSameIterates(ours, theirs, count = ours.trace.f.length) {
  const first = (column) => [...column].slice(0, count);
  expect(first(theirs.trace.evaluations)).toEqual(first(ours.trace.evaluations));
  expect(first(theirs.trace.action)).toEqual(first(ours.trace.action));
  first(ours.trace.f).forEach((f, k) =>
    expect(Math.abs(theirs.trace.f[k] - f)).toBeLessThan(1e-7 * Math.abs(f) + 1e-13),
  );
}

it.each([
  [rosenbrock, undefined],
  ['ARWHEAD', undefined],
  ['CHNROSNB', 50],
  [example('laplacian.mtx'), 50],
])('repeats the paper’s iterates with its MALS and its secant in a file: %s', async (problem, count) => {
  const [ours] = await race(problem, 'aggmbfgs', { recipe: 'paper' });
  const [theirs] = await race(problem, example('methods/paper.ts'));
  expect([ours.status, theirs.status]).toEqual(['converged', 'converged']);
  expectSameIterates(ours, theirs, count);
});

it('makes L-BFGS of M-LBFGS with a plain secant and the textbook’s scaling, as a number or a diagonal', async () => {
  const [ours] = await race(rosenbrock, 'lbfgs', { stop: 'paper' });
  for (const scale of ['gamma', '[gamma, gamma]']) {
    const text = `export const options = { method: 'mlbfgs', stop: 'paper' };
      export const secant = ({ g0, g1 }) => g1.map((v, i) => v - g0[i]);
      export function scaling({ s, y }) {
        const gamma = (s[0] * y[0] + s[1] * y[1]) / (y[0] ** 2 + y[1] ** 2);
        return ${scale};
      }`;
    expectSameIterates(ours, await run(rosenbrock, text));
  }
});

it('counts each step that a line search tries once, whichever it returns', async () => {
  const text = `export function lineSearch({ f, slope, f0, slope0, x, direction, iteration }) {
    const [a, b] = x.map((v, i) => v + 0.5 * direction[i]);
    const agrees = Math.abs(f(0.5) - ((a - 1) ** 2 + (b - 1) ** 2) / 2) < 1e-12 && f(0) === f0 && slope(0) === slope0;
    f(2); slope(0.5); f(2);
    return agrees && iteration < 3 ? 0.5 : 0;
  }`;
  const { trace, status } = await run(file(BOWL), text, { stop: 'paper' });
  expect([[...trace.evaluations], status]).toEqual([[1, 3, 5, 7], 'stalled']);
});

it('ranks a file’s options above the settings and the objective’s, and below the request’s', async () => {
  const objective = file(`${BOWL}\nexport const options = { memory: 2, tolerance: 1e-3, seed: 5 };`);
  const variant = "export const options = { memory: 3, tolerance: 1e-4, method: 'mlbfgs' };";
  const { options } = await run(
    objective,
    variant,
    { tolerance: 1e-5 },
    { settings: { memory: 1, method: 'lbfgs' } },
  );
  expect(options).toMatchObject({ memory: 3, tolerance: 1e-5, seed: 5, method: 'mlbfgs' });
});

it('warns of what a file makes idle, but not when a run is repeated with its own options', async () => {
  const text = 'export const method = () => [1, 1], secant = ({ y }) => y, linesearch = () => 1;';
  const { warnings, options } = await run(file(BOWL), text, { memory: 3 });
  expect(warnings).toEqual(
    [/option memory has no effect/, /Did you mean lineSearch/, /export secant .* has no effect/].map((each) =>
      expect.stringMatching(each),
    ),
  );
  expect((await run(file(BOWL), 'export const method = () => [1, 1];', options)).warnings).toEqual([]);
});
