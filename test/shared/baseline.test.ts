import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { SCIPY_EVALUATIONS } from '../../bench/results/recorded.mjs';
import { cutestProblem } from '../../src/problems/catalogue';
import { asProblem } from '../../src/problems/definition';
import { minimizeProblem } from '../../src/solve/solve';

const rows = readFileSync('../shared/cutest/baseline.csv', 'utf8')
  .split('\n')
  .map((line) => line.split(','));
const scipy = Object.fromEntries(
  rows.filter((row) => row[2] === '10' && row[10] === 'true').map((row) => [row[0], Number(row[4])]),
);

function solve(name, method) {
  const instance = cutestProblem(name, '../shared/cutest/data');
  const result = minimizeProblem(asProblem(instance), instance.x0, { method, stop: 'paper' });
  expect(result.status, `${name}: ${result.message}`).toBe('converged');
  return result;
}

it("the results page quotes SciPy's counts rightly", () => expect(SCIPY_EVALUATIONS).toEqual(scipy));

it.each(['aggmbfgs', 'mlbfgs'])(
  '%s solves all that SciPy does, in at most 0.85 of its evaluations',
  (method) => {
    const logs = Object.entries(scipy).map(([name, evaluations]) =>
      Math.log(solve(name, method).evaluations / evaluations),
    );
    expect(logs).toHaveLength(44);
    expect(Math.exp(logs.reduce((a, b) => a + b) / logs.length)).toBeLessThanOrEqual(0.85);
  },
);

it('solves CURLY10, where the decrease in f is lost in rounding long before the end', () => {
  expect(solve('CURLY10', 'aggmbfgs').f).toBeCloseTo(-1003162.90241, 3);
}, 600_000);
