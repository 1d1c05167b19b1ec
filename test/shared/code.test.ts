// Files whose meaning the loader once changed. Each minimises (x − v)², so x shows what v came to.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, it } from 'vitest';
import { commandInFolder } from '../cli/command';

const FOLDER = resolve('../shared/faults');
const rows = [
  ...readFileSync(`${FOLDER}/expected.csv`, 'utf8').matchAll(/^minimize (code\/.*?),x,(.*?),(.*?),/gm),
];
const { aggmbfgs } = commandInFolder();

it.each(rows.map((row) => row.slice(1)))('%s', (file, value, tolerance) => {
  const { status, x, gradientSource } = aggmbfgs('minimize', `${FOLDER}/${file}`, '--json').json;
  expect([status, gradientSource]).toEqual(['converged', 'automatic']);
  expect(Math.abs(x[0] / Number(value) - 1)).toBeLessThan(Number(tolerance));
});
