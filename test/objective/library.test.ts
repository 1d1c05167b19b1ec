import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import type * as Library from '../../src/index';
import { write } from './workbench';

// The built one, which has its threads beside it.
const { largestEigenvalue, minimize, minimizeFile } = createRequire(import.meta.url)(
  resolve('dist/index.js'),
) as typeof Library;

it('minimises a file with automatic gradients, and leaves Math.random alone', async () => {
  const { random } = Math;
  const path = write('export const x0 = { a: 0 }, upper = 2, f = ({ a }) => -((a - 3) ** 2);');
  expect(await minimizeFile(path, { maximize: true })).toMatchObject({
    status: 'converged',
    gradientSource: 'automatic',
    parameters: { a: 2 },
    f: -1,
  });
  expect(Math.random).toBe(random);
  await expect(minimizeFile(write('\nexport const f = ;'))).rejects.toMatchObject({
    name: 'InputError',
    location: { line: 2 },
  });
});

it('takes what a file can export, with methods that keep their object', () => {
  class Bowl {
    x0 = [0, 0];
    fixed = ['v'];
    centre = 3;
    f(u: number, v: number): number {
      return (u - this.centre) ** 2 + (v - 1) ** 2;
    }
  }
  expect(minimize(new Bowl())).toMatchObject({ names: ['u', 'v'], x: [expect.closeTo(3, 7), 0] });
  expect(minimize((t: number) => (t + 2) ** 2, 3).parameters).toBeCloseTo(-2, 7);
  expect(minimize({ x0: [1], residuals: ([a]) => [a - 1, a - 3] }).standardErrors).toEqual([
    expect.closeTo(1, 7),
  ]);
});

it('takes a mass among the options of an eigenvalue', () => {
  const diagonal = (a: number, b: number): number[][] => [
    [a, 0],
    [0, b],
  ];
  expect(largestEigenvalue(diagonal(6, 4), { mass: diagonal(3, 1) }).eigenvalue).toBeCloseTo(4, 9);
  expect(() => largestEigenvalue(diagonal(6, 4), { mass: 'm.mtx' as never })).toThrow(/^mass needs/);
});
