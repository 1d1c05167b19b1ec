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

/** The parameters of terms that have one form, and so may change places. The first of each tells them apart. */
const LIKE_TERMS: Record<string, number[][]> = {
  Lanczos: [
    [1, 0],
    [3, 2],
    [5, 4],
  ],
  Gauss: [
    [3, 2, 4],
    [6, 5, 7],
  ],
  MGH17: [
    [3, 1],
    [4, 2],
  ],
  ENSO: [
    [3, 4, 5],
    [6, 7, 8],
  ],
};

/** `values`, which lie beside `x`, with like terms in a fixed order. */
function ordered<Value>(name: string, x: number[], values: Value[]): Value[] {
  const terms = Object.entries(LIKE_TERMS).find(([family]) => name.startsWith(family))?.[1] ?? [];
  const places = terms.flat();
  const sources = terms.toSorted((a, b) => x[a[0]] - x[b[0]]).flat();
  return values.map((value, j) => (places.includes(j) ? values[sources[places.indexOf(j)]] : value));
}

function digits(found: (number | null)[], certified: number[]): number {
  return Math.min(...found.map((value, j) => -Math.log10(Math.abs((value ?? NaN) / certified[j] - 1))));
}

it.each(read<Certified>('nist'))(
  "reaches NIST's certified values of $name from both starts",
  async (problem) => {
    const { name, model, x, y, certified } = problem;
    for (const start of problem.starts) {
      const result = await solve(
        `export const data = ${JSON.stringify({ x, y })}, x0 = [${start.join()}], model = (x, b) => ${model};`,
      );
      expect(result.status).toBe('converged');
      expect(digits(ordered(name, result.x, result.x), ordered(name, certified, certified))).toBeGreaterThan(
        6,
      );
      expect(
        digits(
          ordered(name, result.x, result.standardErrors!),
          ordered(name, certified, problem.standardErrors),
        ),
      ).toBeGreaterThan(name === 'Lanczos1' ? 2 : 4);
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
