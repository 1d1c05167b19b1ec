import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/base/errors';
import { solveEigenproblem } from '../../src/eigen/solve';
import type { EigenResult } from '../../src/eigen/types';
import { readMatrix } from '../../src/matrix/read';

const FOLDER = '../shared/matrices';

// Only the later columns, which are not needed, have quoted commas.
const rows = readFileSync(`${FOLDER}/expected.csv`, 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((line) => {
    const [path, , , outcome, hermitian, real, imaginary, smallest, sigma] = line.split(',');
    return {
      path,
      outcome,
      hermitian: hermitian === 'yes',
      value: hermitian === 'yes' ? parseFloat(real) : Math.hypot(parseFloat(real), parseFloat(imaginary)),
      smallest: parseFloat(smallest),
      sigma: parseFloat(sigma),
    };
  });
type Row = (typeof rows)[number];

function expectClose(result: EigenResult, expected: number, tolerance: number, signed = true): void {
  expect(result.status, result.message).toBe('converged');
  const value = signed ? result.eigenvalue : Math.hypot(result.eigenvalue, result.imaginary);
  expect(Math.abs(value - expected)).toBeLessThanOrEqual(tolerance);
}

function expectValue({ value, sigma, hermitian }: Row, result: EigenResult): void {
  const tolerance = hermitian ? 1e-8 * Math.abs(value) + 1e-13 * sigma : 1e-6 * value + 1e-9 * sigma;
  expectClose(result, value, tolerance, hermitian);
  expect(result.quantity).toBe(hermitian ? 'largest-algebraic' : 'largest-magnitude');
}

const load = (row: Row) => readMatrix(`${FOLDER}/${row.path}`);
const withOutcome = (outcome: string): Row[] => rows.filter((row) => row.outcome === outcome);

test('every row has a known outcome', () => {
  expect(new Set(rows.map((row) => row.outcome))).toEqual(new Set(['value', 'refuse', 'refuse-or-warn']));
});

test.each(withOutcome('value'))('$path has its eigenvalue, which the check confirms', async (row) => {
  const matrix = await load(row);
  let unchecked: EigenResult | undefined;
  const result = solveEigenproblem(
    matrix,
    { check: true },
    { onUnchecked: (answer) => (unchecked = answer) },
  );
  expectValue(row, unchecked!);
  expectValue(row, { ...result, ...result.reference! });
  expect(result.reference).toBeDefined();
});

test.each(withOutcome('refuse'))('$path is refused', async (row) => {
  await expect(load(row).then((matrix) => solveEigenproblem(matrix, {}))).rejects.toThrow(InputError);
});

test.each(withOutcome('refuse-or-warn'))('$path is refused, or answered with a warning', async (row) => {
  const matrix = await load(row).catch((error) => void expect(error).toBeInstanceOf(InputError));
  if (!matrix) return;
  const result = solveEigenproblem(matrix, {});
  expect(result.warnings).not.toEqual([]);
  expectValue(row, result);
});

const readable = rows.filter((row) => row.outcome !== 'refuse-or-warn');

test.each(readable.filter((row) => row.sigma >= 0))('$path has its largest singular value', async (row) => {
  expectClose(solveEigenproblem(await load(row), { which: 'singular' }), row.sigma, 1e-8 * row.sigma);
});

test.each(readable.filter((row) => row.hermitian))('$path has its smallest eigenvalue', async (row) => {
  const tolerance = 1e-8 * Math.abs(row.smallest) + 1e-13 * row.sigma;
  expectClose(solveEigenproblem(await load(row), { which: 'smallest' }), row.smallest, tolerance);
});

describe("the paper's symmetric matrices", () => {
  const ten = rows.filter((row) => row.hermitian && row.path.startsWith('paper/'));
  test('are ten', () => expect(ten).toHaveLength(10));

  test.each(ten)("$path: 1e-10 by default, and 1e-6 by the paper's recipe", async (row) => {
    const matrix = await load(row);
    expectClose(solveEigenproblem(matrix, {}), row.value, 1e-10 * row.value);
    expectClose(solveEigenproblem(matrix, { recipe: 'paper' }), row.value, 1e-6 * row.value);
    const baseline = solveEigenproblem(matrix, { recipe: 'paper', method: 'mlbfgs', lineSearch: 'armijo' });
    expectClose(baseline, row.value, 1e-6 * row.value);
  });
});
