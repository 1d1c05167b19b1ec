import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

export function desktop(test) {
  test('opens a file beside a panel that has the focus, not over it', async (editor) => {
    await editor.run('rosenbrock.ts');
    await editor.shows('rosenbrock.ts', 'Converged');
    await editor.panel.getByRole('heading', { name: 'rosenbrock.ts' }).click();
    await editor.page.locator('.editor-group-container.locked').waitFor();
    await editor.open('wells.ts');
    assert.equal(await editor.page.locator('.editor-group-container.locked .tab').count(), 1);
  });

  test('debugs from the CodeLens, and asks for a start that is missing', async (editor) => {
    const { page } = editor;
    await editor.open('no-start.js');
    await editor.clickLens('no-start.js', 'Debug');
    await page.locator('.quick-input-title', { hasText: 'Start for no-start.js' }).waitFor();
    await editor.input.fill('7, 2, 3');
    await editor.input.press('Enter');
    await eventually(async () => assert.match(await page.locator('.debug-variables').innerText(), /7, 2, 3/));
    await editor.screenshot('debugger');
    await page
      .locator('.debug-toolbar')
      .getByRole('button', { name: /^Continue/ })
      .click();
    await page.locator('.repl', { hasText: 'f = 43' }).waitFor();
    await editor.command('View: Toggle Panel Visibility');
    await editor.command('View: Show Explorer');
  });
}
