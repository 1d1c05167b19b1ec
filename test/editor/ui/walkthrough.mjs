import assert from 'node:assert/strict';

async function clickInStep(editor, step, button) {
  const item = editor.page.locator('.getting-started-step', { hasText: step });
  if ((await item.getAttribute('aria-expanded')) !== 'true') await item.locator('.step-title').click();
  await item.getByRole('button', { name: button }).click();
}

export function walkthrough(test) {
  test('runs the new objective twice without covering it, and fits the example data', async (editor) => {
    await editor.closeAll();
    await editor.command('Welcome: Open Walkthrough');
    await editor.pick('Get Started with AggMBFGS Lab');
    await clickInStep(editor, 'Write an objective', 'New Objective');
    await editor.pick('Minimal');
    await editor.lens('Run AggMBFGS').waitFor();
    for (let click = 0; click < 2; click++) {
      await editor.starting(() => clickInStep(editor, 'Run it', 'Run Solver'));
      await editor.shows('Untitled-1.ts', 'Converged');
      assert.ok(await editor.page.locator('.view-line', { hasText: 'export function f' }).isVisible());
    }
    await editor.screenshot('walkthrough');

    await clickInStep(editor, 'Fit a curve', 'Try Example Data');
    for (const [step, choice] of [
      ['column for x', 'minutes'],
      ['column for y', 'temperature'],
      ['Error bars', /^error/],
      ['The curve', 'Exponential'],
    ]) {
      await editor.page.locator('.quick-input-title', { hasText: step }).waitFor();
      await editor.pick(choice);
    }
    await editor.shows('cooling-exponential.ts', 'Converged');
    await editor.screenshot('walkthrough-data');
    await editor.closeAll();
  });
}
