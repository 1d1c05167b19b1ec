import { expect, it } from 'vitest';
import { solve as solveLinear } from 'yalps';
import { Random } from '../../src/base/random';
import { solve } from '../objective/workbench';
import { file, POSITIVE } from './files';

const STATUSES: Record<string, string> = {
  optimal: 'converged',
  infeasible: 'infeasible',
  unbounded: 'unbounded',
};

it('agrees with the simplex method on linear programmes in mixed units', async () => {
  const seen = new Set<string>();
  for (let seed = 1; seed <= 60; seed++) {
    const random = new Random(seed);
    // Small whole numbers make ties and degenerate vertices common.
    const whole = (): number => Math.round(2 * random.normal() + 1);
    const n = 2 + (seed % 7);
    const [costs, ...rows] = Array.from({ length: 2 + (seed % 5) + 1 }, () =>
      Array.from({ length: n }, whole),
    );
    const limits = rows.map(
      () => [['<=', '<=', '>=', '='][Math.floor(4 * random.uniform())], whole() + 3] as const,
    );
    const expected = solveLinear({
      direction: 'minimize',
      objective: 'cost',
      constraints: Object.fromEntries(
        limits.map(([relation, right], i) => [
          i,
          { [{ '<=': 'max', '>=': 'min' }[relation] ?? 'equal']: right },
        ]),
      ),
      variables: Object.fromEntries(
        costs.map((cost, j) => [j, { cost, ...Object.fromEntries(rows.map((row, i) => [i, row[j]])) }]),
      ),
    });
    const units = costs.map(() => 10 ** Math.round(2 * random.normal()));
    const form = (row: number[]): string =>
      row.map((entry, j) => `${entry / units[j]} * x[${j}]`).join(' + ');
    const triples = rows.map((row, i) => `[${form(row)}, '${limits[i][0]}', ${limits[i][1]}]`);
    const result = await solve(
      file(`list(${n}, () => 0)`, `(x) => ${form(costs)}`, `(x) => [${triples.join()}]`, POSITIVE),
    );
    seen.add(result.status);
    expect.soft(result.status, `seed ${seed}`).toBe(STATUSES[expected.status]);
    if (expected.status === 'optimal') expect.soft(result.f, `seed ${seed}`).toBeCloseTo(expected.result, 6);
  }
  expect(seen.size).toBe(3);
});
