import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

async function newObjective(editor, tab) {
  await editor.command('AggMBFGS: New Objective');
  await editor.pick('Minimal');
  await editor.page.locator(`.monaco-editor[data-uri$="${tab}"]`).waitFor();
}

export function following(test) {
  test('follows a new objective through Save As and a rename, and marks an answer that is out of date', async (editor) => {
    const { page } = editor;
    await editor.closeAll();
    await newObjective(editor, 'Untitled-1');
    await editor.starting(() => editor.command('AggMBFGS: Run Solver'));
    await editor.shows('Untitled-1.ts', 'Converged');
    await editor.command('File: Save As');
    await editor.answerDialog('a-mine.ts');
    await editor.shows('a-mine.ts', 'Converged');

    // It gets the name that the first one had.
    await newObjective(editor, 'Untitled-1');
    assert.doesNotMatch(await editor.text('main'), /Out of date/);
    await editor.button('Insert as x0').click();
    await editor.says(/Out of date: a-mine\.ts changed/);
    await editor.screenshot('out-of-date');
    await page.keyboard.press('ControlOrMeta+s');
    await eventually(() =>
      assert.match(readFileSync(editor.path('a-mine.ts'), 'utf8'), /x0 = \[(1|0\.9999)[\d.]*, (1|0\.9999)/),
    );
    await page.locator('.tab.dirty', { hasText: 'a-mine.ts' }).waitFor({ state: 'detached' });
    await page.keyboard.press('ControlOrMeta+z');
    await eventually(async () => assert.doesNotMatch(await editor.text('main'), /Out of date/));
    await page.keyboard.press('ControlOrMeta+s');

    await editor.chooseFromMenu(editor.file('a-mine.ts'), 'Rename');
    await page.locator('.explorer-folders-view input').fill('a-renamed.ts');
    await page.keyboard.press('Enter');
    await editor.shows('a-renamed.ts', 'Converged');
    await editor.starting(() => editor.button('Run again').click());
    await editor.shows('a-renamed.ts', 'Converged');
    await page.getByRole('tab', { name: /Untitled-1/ }).click();
    await page.locator('[data-uri$="Untitled-1"] .view-line', { hasText: 'x0 = [-1.2, 1]' }).waitFor();
    await editor.closeAll();
  });

  test('says that a reload ended a run, and that a file changed since', async (editor) => {
    const slow = `var done;
export const x0 = [3, 2];
export function f(x) {
  while (!done && x[0] < 0.5);
  return x[0] ** (done ? 2 : 4) + x[1] ** 2;
}`;
    editor.write('a-slow.js', slow);
    await editor.run('a-slow.js');
    await editor.says(/iteration/i);
    await eventually(() => assert.ok(editor.history().some((text) => text.includes('a-slow.js'))));
    await Promise.all([editor.page.waitForEvent('load'), editor.command('Developer: Reload Window')]);
    await editor.shows('a-slow.js', 'Stopped');
    await editor.says(/Stopped because the window was reloaded or closed/);
    // Typed, since the editor watches the disk only some time after a reload.
    await editor.textOf('a-slow.js').getByRole('textbox').focus();
    await editor.page.keyboard.press('ControlOrMeta+Home');
    await editor.page.keyboard.insertText('done = true; ');
    await editor.says(/Out of date: a-slow\.js/);
    await editor.page.keyboard.press('ControlOrMeta+s');
    await editor.starting(() => editor.button('Run again').click());
    await editor.shows('a-slow.js', 'Converged');
    await editor.says(/changed since the experiment was saved: a-slow\.js/);
  });
}
