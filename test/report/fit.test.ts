import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { commandInFolder } from '../cli/command';

const { folder, write, aggmbfgs } = commandInFolder();
const POINTS = 'x: [1, 2, 3, 4, 5, 6], y: [1.1, 3.9, 9.2, 15.8, 25.1, 36]';
const fit = (model: string, fields = ''): string =>
  `export const data = { ${POINTS}, ${fields} }, x0 = { a: 1, b: 1 }, model = (x, { a, b }) => ${model};`;

it('gives a ΔAIC only among fits to the same points', () => {
  write('line.ts', fit('a * x + b'));
  write('square.ts', fit('a * x * x + b'));
  write('part.ts', fit('a * x + b', 'range: [1, 4]'));
  const { stdout } = aggmbfgs('suite', 'line.ts', 'square.ts', 'part.ts', '--format', 'markdown');
  expect(stdout).toMatch(
    /\| line\.ts \| 3\d\.\d \|[^]*\| square\.ts \| \*\*0\.0\*\* \|[^]*\| part\.ts \| +\|/,
  );
});

it('stores the groups of a fit whole, and draws each', () => {
  const groups = "group: ['u', 'u', 'u', 'v', 'v', 'w']";
  write(
    'groups.ts',
    `${fit('a * x * x + b', groups)} export const shared = ['b'], derived = ({ a }) => ({ twice: 2 * a });`,
  );
  const flags = ['--intervals', '0.9', '--format', 'markdown'];
  const { stdout } = aggmbfgs('minimize', 'groups.ts', ...flags, '--output', 'g.json', '--plot', 'g.svg');
  expect(stdout).toMatch(/\| Group \| a \| 90% interval \| twice \|[^]*\| w \| 1\.002\d ± /);
  expect(aggmbfgs('show', 'g.json', '--format', 'markdown').stdout).toBe(stdout);
  expect(readFileSync(join(folder, 'g.svg'), 'utf8')).toMatch(/>u<[^]*>v<[^]*>w</);
});
