import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solveEigenproblem } from '../../src/eigen/solve';
import { massByEntries } from '../../src/eigen/stiffness-or-mass';
import { readMatrix } from '../../src/matrix/read';
import { expectOrthonormal } from '../eigen/spectra';

const rows = readFileSync('../shared/spectra/expected.csv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => {
    const [matrix, mass, which, values, tolerance, floor] = line.split(',');
    return {
      matrix,
      mass,
      which,
      values: values.split(' ').map(Number),
      tolerance: +tolerance,
      floor: +floor,
    };
  });

const load = (path: string) => readMatrix(`../shared/${path}`);
const small = (name: string) => load(`spectra/${name}.mtx`);

test.each(rows)('the ten $which of $matrix $mass, which the check confirms', async (row) => {
  const [matrix, mass] = [await load(row.matrix), row.mass ? await load(row.mass) : undefined];
  let answer;
  const checked = solveEigenproblem(
    matrix,
    { which: row.which, count: 10, check: true },
    { onUnchecked: (result) => (answer = result) },
    mass,
  );
  expect(answer.status, answer.message).toBe('converged');
  expect(answer.eigenvalues).toHaveLength(10);
  row.values.forEach((value, k) => {
    expect(Math.abs(answer.eigenvalues[k] - value)).toBeLessThanOrEqual(
      row.tolerance * Math.abs(value) + row.floor,
    );
  });
  expectOrthonormal(answer, mass);
  if (mass || row.which === 'smallest') expect(answer.countProved).toBe(true);
  expect(checked.warnings).toEqual(answer.warnings);
  expect(checked.reference.relativeError).toBeLessThan(2 * row.tolerance);
});

test.each(rows.filter((row) => row.mass && row.which === 'smallest'))(
  '$mass is not taken for a stiffness',
  async (row) => {
    expect(massByEntries(await load(row.matrix), await load(row.mass))).not.toBe(0);
  },
);

test("a Jacobian's rightmost eigenvalue, which the default points to", async () => {
  const matrix = await small('jacobian');
  expect(solveEigenproblem(matrix, { which: 'rightmost' }).eigenvalue).toBeCloseTo(1.414219, 6);
  const usual = solveEigenproblem(matrix, {});
  expect(usual.eigenvalue).toBeCloseTo(-50.0426, 4);
  expect(usual.message).toMatch(/set which to rightmost/);
});

test.each([
  ['abaqus-node-dof', 616424.7938],
  ['abaqus-coordinate', 600000],
])('%s is read, and said to be', async (name, expected) => {
  const result = solveEigenproblem(await small(name), {});
  expect(result.eigenvalue).toBeCloseTo(expected, 4);
  expect(result.warnings.join()).toMatch(/Abaqus/);
});

test('a graph in parts has a top vector without negative entries, and its value twice', async () => {
  const matrix = await small('two-components');
  for (let seed = 1; seed <= 10; seed++) {
    expect(Math.min(...solveEigenproblem(matrix, { seed }).vector.real)).toBeGreaterThanOrEqual(0);
  }
  const result = solveEigenproblem(matrix, { count: 3 });
  expect(result.eigenvalues).toEqual([3, 3, 2].map((value) => expect.closeTo(value, 12)));
  expect(result.warnings).toEqual([expect.stringMatching(/not unique/)]);
});
