import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';
import { HTML_NAME } from '../harness/workspace.mjs';

export function matrices(test) {
  test('gives the eigenvalue from a right-click, and saves its vector', async (editor) => {
    await editor.computeEigenvalue('path.mtx');
    await editor.shows('path.mtx', 'Converged', 1);
    assert.ok(Math.abs((await editor.answer()) - 2 - 2 * Math.cos(Math.PI / 61)) < 1e-9);
    assert.match(
      await editor.text('#answer'),
      /largest algebraic eigenvalue[^]*by Krylov from another start[^]*AggMBFGS/,
    );
    assert.match(await editor.text('#matrix'), /60 × 60[^]*178[^]*symmetric/);
    await editor.panel.getByRole('img', { name: /Sparsity pattern/ }).waitFor();
    await editor.screenshot('matrix');

    await editor.button('Save the vector as .mtx').click();
    const lines = String(await editor.saveAs('path-vector.mtx'))
      .trim()
      .split('\n');
    const [size, ...entries] = lines.filter((line) => !line.startsWith('%'));
    assert.equal(size, '60 1');
    assert.ok(Math.abs(Math.hypot(...entries) - 1) < 1e-12);
  });

  test("runs from the open file's title bar and context menu", async (editor) => {
    await editor.open('small.mtx');
    await editor.starting(() =>
      editor.page.getByRole('button', { name: 'Compute Largest Eigenvalue' }).click(),
    );
    await editor.shows('small.mtx', 'Converged', 1);
    await editor.starting(() => editor.chooseFromMenu(editor.textOf('small.mtx'), 'Compare Methods'));
    await editor.shows('small.mtx', 'Converged', 2);
  });

  test('gives one table for several files', async (editor) => {
    await editor.open('small.mtx');
    for (const name of ['path.mtx', 'zipped.mtx.gz'])
      await editor.file(name).click({ modifiers: ['ControlOrMeta'] });
    await editor.computeEigenvalue('small.mtx');
    await editor.shows('3 matrices', 'Converged', 3);
    const rows = (await editor.rows('#results')).map(([run, , order, value]) => [
      run.trim(),
      order,
      Number(value).toFixed(4),
    ]);
    assert.deepEqual(rows.sort(), [
      ['path.mtx', '60', '3.9973'],
      ['small.mtx', '3', '3.0000'],
      ['zipped.mtx.gz', '30', '3.9897'],
    ]);
    await editor.screenshot('matrices');
  });

  test('offers the singular value of a rectangular matrix', async (editor) => {
    await editor.computeEigenvalue('wide.mtx');
    await editor.shows('wide.mtx', 'Not run');
    await editor.screenshot('rectangular');
    await editor.starting(() => editor.button('Compute the largest singular value').click());
    await editor.shows('wide.mtx', 'Converged');
    assert.match(await editor.text('#answer .value'), /^σ/);
    assert.ok(Math.abs((await editor.answer()) - 5) < 1e-9);
  });

  test("links to a damaged file's line", async (editor) => {
    await editor.computeEigenvalue('damaged.mtx');
    await editor.shows('damaged.mtx', 'Not run');
    await editor.button('damaged.mtx:4').click();
    await eventually(async () => assert.match(await editor.page.locator('.statusbar').innerText(), /Ln 4,/));
  });

  test('shows a file name with HTML in it as text', async (editor) => {
    await editor.computeEigenvalue(HTML_NAME);
    await editor.shows(HTML_NAME, 'Converged');
    assert.equal(await editor.panel.locator('img').count(), 0);
  });
}
