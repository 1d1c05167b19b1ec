import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';

/** Answers each of the command's questions, once its step is on show. */
export async function answerFitData(editor, file, steps) {
  // The Explorer misses a file that is written before it watches the folder.
  await editor.command('Refresh Explorer');
  await editor.chooseFromMenu(editor.file(file), 'Fit a Model to This Data…');
  for (const [step, choice] of steps) {
    await editor.page.locator('.quick-input-title', { hasText: step }).waitFor();
    await editor.pick(choice);
  }
}

export function fitData(test) {
  test('fits a curve from a right-click on a CSV file, and plots it', async (editor) => {
    copyFileSync('examples/cooling.csv', editor.path('cooling.csv'));
    await answerFitData(editor, 'cooling.csv', [
      ['column for x', 'minutes'],
      ['column for y', 'temperature'],
      ['Error bars', /^error/],
      ['The curve', 'Exponential'],
    ]);
    await editor.shows('cooling-exponential.ts', 'Converged');
    await editor.textOf('cooling-exponential.ts').waitFor();
    // The data were made with a time constant of 17 minutes.
    const [, rate] = /rate = [-−](0\.\d+) ±/.exec((await editor.variables()).join());
    assert.ok(Math.abs(1 / rate - 17) < 1);
    await editor.panel.getByRole('img', { name: /temperature against minutes: 31 points/ }).waitFor();
    for (const theme of ['Dark', 'Light']) {
      await editor.theme(`${theme} Modern`, `vscode-${theme.toLowerCase()}`);
      await editor.screenshot(`fit-data-${theme.toLowerCase()}`);
    }
  });

  test("asks what 1,234 means when it fits a CSV file, and keeps a column's name as text", async (editor) => {
    const name = "<img src=x>'$(zap)";
    writeFileSync(editor.path('counts.csv'), `day;${name}\n1;1,100\n2;2,050\n3;3,120\n4;3,980\n`);
    await answerFitData(editor, 'counts.csv', [
      ['column for x', 'day'],
      ['column for y', '<img src=x>'],
      ['The curve', 'Line'],
      ['Line 2', '1100'],
    ]);
    await editor.shows('counts-line.ts', 'Converged');
    assert.match(readFileSync(editor.path('counts-line.ts'), 'utf8'), /decimal: '\.'/);
    assert.match((await editor.variables())[0], /^slope = 971 ±/);
    assert.equal(await editor.panel.locator('img').count(), 0);
  });
}
