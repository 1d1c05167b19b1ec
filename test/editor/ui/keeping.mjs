import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

async function compare(editor) {
  await editor.run('rosenbrock.ts', 'Compare Methods');
  await editor.shows('rosenbrock.ts', 'Converged', 2);
  await editor.panel.getByRole('img', { name: /Contours of f/ }).waitFor();
  return editor.rows('#results');
}

export function keeping(test) {
  test('brings the runs back after the panel is closed, and after a reload', async (editor) => {
    const rows = await compare(editor);
    await editor.page.getByRole('tab', { name: /^Convergence/ }).click({ button: 'middle' });
    await editor.page.locator('iframe.webview').waitFor({ state: 'detached' });
    await editor.command('AggMBFGS: Show Convergence Panel');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    assert.deepEqual(await editor.rows('#results'), rows);

    await Promise.all([editor.page.waitForEvent('load'), editor.command('Developer: Reload Window')]);
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    assert.deepEqual(await editor.rows('#results'), rows);
    await editor.panel.getByRole('img', { name: /Contours of f/ }).waitFor();
  });

  test('goes back to a recent experiment', async (editor) => {
    await editor.computeEigenvalue('small.mtx');
    await editor.shows('small.mtx', 'Converged');
    await compare(editor);
    await editor.button('Recent experiments').click();
    await editor.pick('small.mtx');
    await editor.shows('small.mtx', 'Converged');
  });

  test('exports the chart and the table', async (editor) => {
    await compare(editor);
    await editor.button('Save the chart').click();
    await editor.button('Save the chart as PNG').click();
    const png = await editor.saveAs('rosenbrock-gradient.png');
    assert.deepEqual([png.toString('latin1', 1, 4), png.readUInt32BE(16)], ['PNG', 2240]);
    await editor.drawer('Export');
    await editor.button('Table (CSV)').click();
    assert.match(
      String(await editor.saveAs('rosenbrock-results.csv')),
      /AggMBFGS,rosenbrock\.ts,converged[^]*M-LBFGS,rosenbrock\.ts,converged/,
    );
    await editor.button('Export').click();
  });

  test('opens what the command line saved', async (editor) => {
    const output = ['--json', '--output', editor.path('saved.aggmbfgs.json')];
    const printed = execFileSync(process.execPath, [
      'dist/cli.js',
      'eig',
      editor.path('path.mtx'),
      ...output,
    ]);
    await editor.starting(() => editor.chooseFromMenu(editor.file('saved.aggmbfgs.json'), 'Open Experiment'));
    await editor.shows('path.mtx', 'Converged', 1);
    assert.ok(Math.abs((await editor.answer()) - JSON.parse(printed).eigenvalue) < 1e-7);
    assert.ok(await editor.panel.getByRole('img', { name: /^Gradient norm.*AggMBFGS: from/ }).isVisible());
  });

  test('opens a saved experiment with its text as text, and repeats it on request', async (editor) => {
    const rows = await compare(editor);
    await editor.drawer('Export');
    await editor.button('Experiment (JSON)').click();
    const saved = JSON.parse(await editor.saveAs('rosenbrock.aggmbfgs.json'));
    await editor.button('Export').click();
    const markup = '<img src=x><script>document.body.remove()</script>';
    saved.title = saved.runs[1].label = saved.runs[0].outcome.result.message = markup;
    saved.runs[0].input.hash = '0'.repeat(64);
    saved.runs[1].input.hash = saved.runs[0].input.hash;
    writeFileSync(editor.path('saved.aggmbfgs.json'), JSON.stringify(saved));

    await editor.starting(() => editor.chooseFromMenu(editor.file('saved.aggmbfgs.json'), 'Open Experiment'));
    await editor.shows(markup, 'Converged', 2);
    assert.equal(await editor.text('#answer .message'), markup);
    assert.equal(await editor.panel.locator('main img, main script').count(), 0);
    assert.deepEqual((await editor.rows('#results'))[0], rows[0]);

    await editor.starting(() => editor.button('Run again').click());
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    await eventually(async () =>
      assert.match(await editor.text('#answer'), /changed since the experiment was saved/),
    );
    const withoutTime = (table) => table.map((row) => row.filter((cell) => !/\d\s*[mµ]?s$/.test(cell)));
    assert.deepEqual(withoutTime(await editor.rows('#results')), withoutTime(rows));
  });
}
