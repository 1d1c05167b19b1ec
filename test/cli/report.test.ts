import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { runText } from '../../src/report/terminal';
import { parseExperiment } from '../../src/experiment/file-format';
import { resultJson } from '../../src/experiment/result-json';
import { resultsTable } from '../../src/report/run-tables';
import { toCsv } from '../../src/report/table';

const { runs } = parseExperiment(readFileSync('test/experiment/version-2.aggmbfgs.json', 'utf8'), 'saved');
const [fit, modes] = runs;
const column = ({ columns, rows }, title) => rows.map((row) => row[columns.indexOf(title)]);

it("leads with a fit's parameters by name", () => {
  expect(runText(fit)).toMatchInlineSnapshot(`
    "Converged. The gradient norm 7.26e-8 is within the threshold of 0.0044, and a check around the point found no way down. 2 further starts found no lower minimum.

      a          = 4.971 ± 0.016
      k          = 0.6229 ± 0.0028             at least 0
      base.c     = 1.05 (at its lower bound)   from 1.05 to 3
      base.slope = 0 (fixed)

      f          1057.0532322460883 (χ²)
      fit        1,000 points, 998 degrees of freedom, R² 0.9924, reduced χ² 1.06, AIC 1061.1
      bounds     hold 1 variable
      starts     x0 and 2 others; the answer is from x0
      gradient   automatic, norm 7.26e-8
      method     AggMBFGS
      work       14 iterations, 124 evaluations (1,321 calls with checks), 11 aggregations, 0.503 s

      ± is one standard error.
    "
  `);
});

it('lists the modes with their frequencies', () => {
  expect(runText(modes)).toMatchInlineSnapshot(`
    "Converged. Smallest algebraic eigenvalues of K x = λ M x, by AggMBFGS. Every residual is within its threshold; the closest is 1.64e-12 against 7.77e-6. The inertia of a factor proves that no eigenvalue was missed. The search used a sparse Cholesky factor.

                      value  frequency  relative residual
      1   99.03113209758088   1.583821           2.04e-15
      2  376.51019814126647   3.088222           3.64e-16
      3   777.4790660436856   4.437767           2.11e-15

      values     3, after 14 matrix products
      count      proved by inertia: no eigenvalue was missed
      reading    0.0422 s
      method     AggMBFGS
      work       5 iterations, 7 evaluations, 0 aggregations, 0.0242 s

      A frequency is √λ/2π: in Hz, if the matrices are in SI units.
    "
  `);
});

it('leaves the long arrays out of the JSON, and nothing else', () => {
  const dropped = ({ outcome }) =>
    Object.keys(outcome.result).filter((field) => !(field in resultJson(outcome)));
  expect(dropped(fit)).toEqual(['plot']);
  expect(dropped(modes).sort()).toEqual(['convergence', 'vector', 'vectors']);
});

it('gives a table a row for each eigenvalue', () => {
  const table = resultsTable([modes]);
  expect(column(table, 'eigenvalue')).toEqual(modes.outcome.result.eigenvalues);
  expect(column(table, 'frequency')).toEqual(modes.outcome.result.frequencies);
});

it('gives a table a column for each variable, whatever it is called', () => {
  const { result } = fit.outcome;
  const names = ['=cmd()', 'status', '__proto__', 'message'];
  const table = resultsTable([{ ...fit, outcome: { kind: 'minimum', result: { ...result, names } } }]);
  const titles = ['=cmd()', 'status (variable)', '__proto__', 'message (variable)'];
  expect(titles.flatMap((title) => column(table, title))).toEqual(result.x);
  expect(column(table, 'status')).toEqual(['converged']);
  expect(column(table, '=cmd() standard error')).toEqual([result.standardErrors[0]]);
  expect(toCsv(table)).not.toMatch(/(^|,)"?=/m);
});
