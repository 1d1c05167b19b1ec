import { expect, it } from 'vitest';
import { commandInFolder } from '../cli/command';

const { write, run } = commandInFolder();
const TAIL = '\nexport const x0 = [1];\nexport const f = (x) => (x[0] - 3) ** 2;';

it.each([
  ['a promise that nothing settles', 'await null;\nawait new Promise(() => {});', 'waits.ts:2'],
  [
    'one that comes after a timer',
    'await new Promise((done) => setTimeout(done, 30));\n\nawait new Promise(() => {});',
    'waits.ts:3',
  ],
  ['an import that waits for ever', 'import "./stuck";', 'stuck.ts:1'],
])('ends with a message and a line where the top level awaits %s', (_, text, place) => {
  write('stuck.ts', 'export const data = await new Promise(() => {});');
  write('waits.ts', text + TAIL);
  const { status, stderr } = run('minimize waits.ts');
  expect([status, stderr]).toEqual([2, expect.stringContaining('nothing will settle')]);
  expect(stderr).toContain(place);
});
