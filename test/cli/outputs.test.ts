import { existsSync, linkSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { commandInFolder } from './command';

const { folder, write, run, interrupted } = commandInFolder();
const isWindows = process.platform === 'win32';

const INPUTS = {
  'a.ts': `import { centre } from './part';\nexport const x0 = [1];\nexport const f = ([x]) => (x - centre) ** 2;`,
  'part.ts': 'export const centre = 3;',
  'fit.ts': `export const x0 = { a: 1 };\nexport const data = { file: 'points.csv' };\nexport const model = (x, { a }) => a * x;`,
  'points.csv': 'x,y\n1,2.1\n2,3.9\n3,6.2\n',
  'reads.ts': `import { readFileSync } from 'node:fs';\nconst c = Number(readFileSync('centre.txt', 'utf8'));\nexport const x0 = [1], f = ([x]) => (x - c) ** 2;`,
  'centre.txt': '4',
  'K.mtx': '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 2\n2 2 5\n',
  'M.mtx': '%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 1\n2 2 2\n',
  'variant.ts': 'export const options = { memory: 2 };',
};
for (const [name, text] of Object.entries(INPUTS)) write(name, text);
linkSync(join(folder, 'a.ts'), join(folder, 'hard.json'));
if (!isWindows) symlinkSync('.', join(folder, 'here'));

describe('no output lands on an input', () => {
  it.each([
    'minimize a.ts --output a.ts',
    'minimize a.ts --output part.ts',
    'minimize a.ts --trace hard.json',
    ...(isWindows ? [] : ['minimize a.ts --output here/here/a.ts']),
    'minimize fit.ts --trace points.csv',
    'minimize reads.ts --output centre.txt',
    'minimize a.ts --method ./variant.ts --output variant.ts',
    'eig K.mtx --vector K.mtx',
    'eig K.mtx --mass M.mtx --output M.mtx',
    'suite a.ts HILBERTA fit.ts --threads 1 --output points.csv',
  ])('%s', (line) => {
    const { status, stdout, stderr } = run(line);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/Will not write .* an input of this run/);
    for (const [name, text] of Object.entries(INPUTS))
      expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
  });
});

it.each([
  ['--output missing/run.json', /Cannot write missing\/run.json: its folder does not exist/],
  ['--output .', /it is a folder/],
  ['--output a.svg', /use --plot a.svg/],
  ['--plot a.png', /\.svg or \.pdf/],
  ['--output same --trace ./same', /name the same file/],
  ['--resume', /Add --output/],
])('refuses `%s` before the run', (flags, cause) => {
  write('marks.ts', `require('fs').writeFileSync('ran', ''); export const x0 = [1], f = ([x]) => x * x;`);
  const { status, stderr } = run(`minimize marks.ts ${flags}`);
  expect([status, existsSync(join(folder, 'ran'))]).toEqual([2, false]);
  expect(stderr).toMatch(cause);
});

it.skipIf(isWindows).each(['SIGINT', 'SIGTERM'])('prints and saves the best point at %s', async (signal) => {
  write(
    'slow.ts',
    `export const x0 = [3], gradient = ([x]) => [2 * x];
    export function f([x]) { if (x < 1) { console.log('stuck'); for (;;); } return x * x; }`,
  );
  const line = `minimize slow.ts --json --output ${signal}.json`;
  const { status, stdout } = await interrupted(line, signal, (log) => log.includes('stuck'));
  expect([status, JSON.parse(stdout)]).toMatchObject([1, { status: 'cancelled', x: [2] }]);
  expect(run(`show ${signal}.json --json`).json).toEqual([JSON.parse(stdout)]);
});
