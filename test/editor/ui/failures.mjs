import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

export function failures(test) {
  test('stays responsive on an endless objective, and keeps the trace after Stop', async (editor) => {
    await editor.run('endless.ts');
    await editor.shows('endless.ts', 'Running');
    const chart = editor.panel.getByRole('img', { name: /AggMBFGS: from 108 to/ });
    await chart.waitFor();
    // A CodeLens comes from the extension host, so this shows that the host still answers.
    await editor.open('wrong-gradient.ts');
    await editor.lens('Run AggMBFGS', editor.textOf('wrong-gradient.ts')).waitFor();
    await editor.screenshot('running');
    await editor.button('Stop').click();
    await editor.shows('endless.ts', 'Stopped');
    assert.ok((await editor.answer()) <= 97);
    assert.ok(await chart.isVisible());
    await editor.screenshot('stopped');
  });

  test('offers the automatic gradient in place of a wrong one', async (editor) => {
    await editor.run('wrong-gradient.ts');
    await editor.shows('wrong-gradient.ts', 'Failed');
    await editor.screenshot('wrong-gradient');
    await editor.starting(() => editor.button('Run with the automatic gradient').click());
    await editor.shows('wrong-gradient.ts', 'Converged');
    assert.ok((await editor.answer()) < 1e-10);
  });

  test('names the row at which a model is NaN, and debugs there', async (editor) => {
    editor.write('z-table.csv', 't,y\n1,2\n2,4\n37,6\n4,8\n');
    const head = "export const data = { file: 'z-table.csv', x: 't', y: 'y' };\nexport const x0 = { a: 1 };";
    editor.write(
      'a-table.js',
      `${head}\nexport function model(t, { a }) {\n  return a * [0, 1, 2, 3, 4][t];\n}`,
    );
    await editor.run('a-table.js');
    await editor.says(/line 4/);
    await editor.button('Debug at this point').click();
    await eventually(async () =>
      assert.match(await editor.page.locator('.debug-variables').innerText(), /t\s*[:=]\s*37/),
    );
    await editor.screenshot('debug-at-row');
    await editor.page.locator('.debug-toolbar .codicon-debug-stop').click();
    await editor.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.command('View: Show Explorer');
  });

  test("links to the line that threw, shows the objective's output, and debugs there", async (editor) => {
    await editor.run('throws.ts');
    await editor.shows('throws.ts', 'Failed');
    assert.match(await editor.text('#answer .message'), /the model <b>broke<\/b>/);
    await editor.page
      .locator('.output-view .view-line', { hasText: /asked\sfor\s3/ })
      .first()
      .waitFor();
    await editor.button('throws.ts:4').click();
    await eventually(async () => assert.match(await editor.page.locator('.statusbar').innerText(), /Ln 4,/));
    assert.match(await editor.text('#answer'), /threw or gave NaN at x = \(3\)\.\s+Debug at this point/);
    await editor.screenshot('thrown');

    await editor.button('Debug at this point').click();
    await eventually(async () =>
      assert.match(await editor.page.locator('.debug-variables').innerText(), /\[3\]/),
    );
    await editor.screenshot('debug-at-fault');
    await editor.page.locator('.debug-toolbar .codicon-debug-stop').click();
    await editor.page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
    await editor.command('View: Toggle Panel Visibility');
    await editor.command('View: Show Explorer');
  });
}
