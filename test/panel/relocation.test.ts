import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { placesOf } from '../../src/editor/experiments/relocation';
import { scratchFolder } from '../run/scratch';

const { folder } = scratchFolder();
const at = (name: string): string => join(folder, name);
for (const name of ['old/src/f.ts', 'copy/src/f.ts', 'copy/g.ts', 'old/only.ts']) {
  mkdirSync(dirname(at(name)), { recursive: true });
  writeFileSync(at(name), '');
}

it.each([
  ['in a copy of the folder', at('old/src/f.ts'), 'copy/results', at('old/results'), ['copy/src/f.ts']],
  ['where only the experiment has moved', at('old/only.ts'), 'elsewhere', at('old'), ['old/only.ts']],
  [
    'written on Windows',
    'C:\\Users\\ann\\lab\\src\\f.ts',
    'copy/results',
    'C:\\Users\\ann\\lab\\results',
    ['copy/src/f.ts'],
  ],
  [
    'by an older file that names no folder',
    '/home/ann/lab/src/f.ts',
    'copy/results',
    undefined,
    ['copy/src/f.ts'],
  ],
  ['by an older file that has not moved', at('old/src/f.ts'), 'old', undefined, ['old/src/f.ts']],
  [
    'twice by an older file in a copy',
    at('old/src/f.ts'),
    'copy',
    undefined,
    ['copy/src/f.ts', 'old/src/f.ts'],
  ],
  ['nowhere, if only its name is found far above', '/home/ann/g.ts', 'copy/a/b', undefined, []],
])('finds an input %s', (_, path, opened, written, expected) => {
  expect(placesOf(path, { opened: at(opened), written })).toEqual(expected.map(at));
});
