import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

const THROW = `const G = 9.8;
export const x0 = {
  speed: 1, // m/s
  g: G,
} as const;
export const fixed = ['g'];
export const f = ({ speed, g }: typeof x0) => (speed - 2 * g) ** 2;
`;

export function inserting(test) {
  test('inserts only the free values, and keeps the edits made since the run', async (editor) => {
    await editor.write('throw.ts', THROW);
    await editor.run('throw.ts');
    await editor.shows('throw.ts', 'Converged');
    await editor.textOf('throw.ts').locator('.view-line', { hasText: 'g: G,' }).click();
    await editor.page.keyboard.press('End');
    await editor.page.keyboard.insertText(' drag: 0.5,');
    await editor.button('Insert as x0').click();
    await editor.textOf('throw.ts').locator('.view-line', { hasText: 'speed: 19.' }).waitFor();
    await editor.command('File: Save');
    await eventually(() => {
      const text = readFileSync(editor.path('throw.ts'), 'utf8').replace(/19\.(6|599)\d*/, '19.6');
      assert.equal(text, THROW.replace('speed: 1', 'speed: 19.6').replace('G,', 'G, drag: 0.5,'));
    });
  });

  test('asks before it inserts many numbers in place of an expression', async (editor) => {
    const f = 'export const f = (x: number[]) => x.reduce((sum, v) => sum + (v - 1) ** 2, 0);';
    await editor.write('many.ts', `export const x0 = Array(2000).fill(0);\n${f}\n`);
    await editor.run('many.ts');
    await editor.shows('many.ts', 'Converged');
    await editor.button('Insert as x0').click();
    const dialog = editor.page.locator('.monaco-dialog-box');
    assert.match(await dialog.innerText(), /computed by Array\(2000\)[^]*2,000 numbers/);
    await editor.screenshot('insert-asks');
    await dialog.getByRole('button', { name: 'Copy the Solution' }).click();
    await eventually(async () => assert.equal(JSON.parse(await editor.clipboard()).length, 2000));
    await editor.textOf('many.ts').locator('.view-line', { hasText: 'Array(2000)' }).waitFor();
  });
}
