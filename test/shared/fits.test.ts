import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { fileOf, polished, type MadeFit } from '../fit/population';
import { solve } from '../objective/workbench';

interface Certified {
  name: string;
  model: string;
  x: unknown[];
  y: number[];
  starts: number[][];
  certified: number[];
  standardErrors: number[];
}

const read = <Case>(name: string): Case[] => JSON.parse(readFileSync(`../shared/fits/${name}.json`, 'utf8'));

/** Terms may be swapped or change sign, so sizes are compared in rising order. */
function digits(found: (number | null)[], certified: number[]): number {
  const [a, b] = [found, certified].map((values) =>
    values.map((value) => Math.abs(value ?? NaN)).sort((u, v) => u - v),
  );
  return Math.min(...a.map((value, j) => -Math.log10(Math.abs(value / b[j] - 1))));
}

it.each(read<Certified>('nist'))(
  "reaches NIST's certified values of $name from both starts",
  async (problem) => {
    const { name, model, x, y } = problem;
    for (const start of problem.starts) {
      const result = await solve(
        `export const data = ${JSON.stringify({ x, y })}, x0 = [${start.join()}], model = (x, b) => ${model};`,
      );
      expect(result.status).toBe('converged');
      expect(digits(result.x, problem.certified)).toBeGreaterThan(6);
      expect(digits(result.standardErrors!, problem.standardErrors)).toBeGreaterThan(
        name === 'Lanczos1' ? 2 : 4,
      );
    }
  },
);

it('reaches the best minimum of 98% of the everyday fits, and calls none converged that is not', async () => {
  const fits = read<MadeFit & { f: number }>('everyday');
  const missed: string[] = [];
  for (const fit of fits) {
    const { status, f, x } = await solve(fileOf(fit));
    if (status === 'converged') expect(polished(fit, x) / f, fit.name).toBeGreaterThan(1 - 1e-7);
    if (status !== 'converged' || Math.abs(f / fit.f - 1) > 1e-6) missed.push(fit.name);
  }
  expect(missed.length, missed.join()).toBeLessThanOrEqual(0.02 * fits.length);
}, 240_000);
