import assert from 'node:assert/strict';
import { existsSync, writeFileSync } from 'node:fs';
import { answerFitData } from './fit-data.mjs';
import { inOneWindow } from './shared-window.mjs';

describe('in Restricted Mode', () => {
  const test = inOneWindow({ restricted: true });

  test('computes an eigenvalue', async (editor) => {
    await editor.computeEigenvalue('small.mtx');
    await editor.shows('small.mtx', 'Converged');
    assert.ok(Math.abs((await editor.answer()) - 3) < 1e-9);
  });

  test('writes the fit for a CSV file, and does not run it', async (editor) => {
    writeFileSync(editor.path('line.csv'), 'x,y\n1,2\n2,4.1\n3,5.9\n');
    await answerFitData(editor, 'line.csv', [
      ['column for x', /^x/],
      ['column for y', /^y/],
      ['The curve', 'Line'],
    ]);
    await editor.shows('line-line.ts', 'Not run');
    await editor.textOf('line-line.ts').waitFor();
    await editor.button('Manage Workspace Trust').waitFor();
    assert.equal(await editor.page.locator('.editor-group-container.locked .monaco-editor').count(), 0);
  });

  test('runs no objective, by any road, until the workspace is trusted', async (editor) => {
    const refused = async (title) => {
      await editor.shows(title, 'Not run');
      assert.match(await editor.text('#answer .message'), /Restricted Mode/);
      assert.ok(!existsSync(editor.path('mark.txt')));
    };
    await editor.command('AggMBFGS: Run Benchmark Suite');
    await editor.pick('A folder of objective files');
    await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await editor.page.getByPlaceholder(/methods/i).press('Enter');
    await editor.pick('Tuned');
    await editor.pick('Standard starts');
    await refused('Benchmark suite');

    await editor.run('leaves-mark.js');
    await refused('leaves-mark.js');
    await editor.clickLens('leaves-mark.js', 'Debug');
    // The editor shows no toasts while it is driven by tests.
    await editor.command('Notifications: Show Notifications');
    await editor.page.locator('.notification-list-item', { hasText: 'is code, and this' }).waitFor();
    await editor.command('Notifications: Clear All Notifications');
    await refused('leaves-mark.js');
    for (const name of ['Compare', 'Run again']) {
      await editor.starting(() => editor.button(name).click());
      await refused('leaves-mark.js');
    }
    await editor.screenshot('restricted');

    await editor.button('Manage Workspace Trust').click();
    await editor.page
      .locator('.workspace-trust-editor')
      .getByRole('button', { name: /^Trust\b(?! Parent)/ })
      .first()
      .click();
    await editor.page.locator('.workspace-trust-editor.trusted').waitFor();
    await editor.page
      .locator('.monaco-modal-editor-block')
      .getByRole('button', { name: /^Close/ })
      .first()
      .click();
    await editor.run('leaves-mark.js');
    await editor.shows('leaves-mark.js', 'Converged');
    assert.ok(existsSync(editor.path('mark.txt')));
  });
});
