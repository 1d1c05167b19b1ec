import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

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
      ['Line 2', 'About 1 thousand'],
      ['The curve', 'Line'],
    ]);
    await editor.shows('counts-line.ts', 'Converged');
    assert.match(readFileSync(editor.path('counts-line.ts'), 'utf8'), /decimal: '\.'/);
    assert.match((await editor.variables())[0], /^slope = 971 ±/);
    assert.equal(await editor.panel.locator('img').count(), 0);
  });

  test('names an outlier, goes to its line, and ranks another curve beside the first', async (editor) => {
    const rows = Array.from({ length: 21 }, (_, i) => [
      300 + 5 * i,
      i === 10 ? 30 : 9 * Math.exp(-i / 6) + (i % 3) / 9,
    ]);
    const table = (rows) => `kelvin;signal\n${rows.map((row) => row.join(';')).join('\n')}\n`;
    writeFileSync(editor.path('runs.csv'), `${table(rows)}\n${table(rows.slice(0, 6))}`);
    await answerFitData(editor, 'runs.csv', [
      ['The table', 'Table 1'],
      ['column for x', /kelvin.*300 +305 +310/],
      ['column for y', 'signal'],
      ['The curve', /Exponential.*\(x − 300\)/],
    ]);
    await editor.shows('runs-exponential.ts', 'Converged');
    assert.match(
      await editor.text('main'),
      /exp\(rate·\(x − 300\)\)[^]*21 points from lines 2–22 of runs\.csv/,
    );
    assert.match(await editor.text('main'), /line 12 of runs\.csv lies far off/);
    await editor.button('Copy the solution').click();
    await eventually(async () => assert.match(await editor.clipboard(), /\/\/ rate = \S+ ± /));

    // The outlier is the highest point, halfway along.
    const canvas = editor.panel.locator('#fit canvas');
    await canvas.scrollIntoViewIfNeeded();
    const { width } = await canvas.boundingBox();
    const tip = editor.panel.locator('#fit .readout', { hasText: 'Line 12' });
    let position;
    for (let k = 0; k < 40 && !(await tip.isVisible()); k++)
      await canvas.hover({ position: (position = { x: width / 2 + 15 * (k % 4), y: 15 + 12 * (k >> 2) }) });
    await editor.screenshot('fit-outlier');
    await canvas.click({ position });
    await editor.page.locator('.statusbar', { hasText: 'Ln 12,' }).waitFor();

    await editor.button('Try Another Curve…').click();
    await editor.page.locator('.quick-input-title', { hasText: 'The curve' }).waitFor();
    await editor.pick(/^Line/);
    await editor.panel.getByRole('img', { name: /2 fits.*runs-line\.ts.*runs-exponential\.ts/ }).waitFor();
    const gaps = editor.panel.locator('#fit td[data-label="ΔAIC"]');
    await eventually(async () => assert.deepEqual(await gaps.allInnerTexts(), ['0.0', '1.8']));
    assert.match(readFileSync(editor.path('runs-line.ts'), 'utf8'), /file: '\.\/runs\.csv'[^]*table: 1/);
    await editor.panel.locator('#fit').scrollIntoViewIfNeeded();
    await editor.screenshot('fit-curves');
  });

  test('shows a table and a plot of the groups of a fit, and one of them alone', async (editor) => {
    copyFileSync('examples/wells.csv', editor.path('wells.csv'));
    copyFileSync('examples/wells.ts', editor.path('plate.ts'));
    await editor.command('Refresh Explorer');
    await editor.run('plate.ts');
    await editor.shows('plate.ts', 'Converged');
    await editor.panel.getByRole('img', { name: /4 fits.*A1, A2, B1, B2/ }).waitFor();
    assert.match(await editor.text('main'), /shared[^]*Groups[^]*B2/i);
    await editor.screenshot('fit-groups');
    await editor.panel.getByRole('combobox', { name: 'Group' }).click();
    await editor.panel.getByRole('option', { name: 'B1' }).click();
    await editor.panel.getByRole('img', { name: /8 points.*95% band/ }).waitFor();
    await editor.screenshot('fit-group');
  });
}
