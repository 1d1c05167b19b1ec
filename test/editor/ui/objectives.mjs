import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

export function objectives(test) {
  test('goes from the empty panel to a first result', async (editor) => {
    await editor.command('AggMBFGS: Show Convergence Panel');
    await editor.button('New objective').waitFor();
    await editor.screenshot('empty');
    await editor.button('New objective').click();
    await editor.pick('Curve fit');
    await editor.lens('Run AggMBFGS').click();
    await editor.shows('Untitled-1.ts', 'Converged');
    await editor.panel.getByRole('img', { name: /f along the line from the solution/ }).waitFor();
    await editor.screenshot('curve-fit');
  });

  test('shows constraints, their violation and what is infeasible', async (editor) => {
    await editor.command('AggMBFGS: New Objective');
    await editor.pick('Constraints');
    await editor.starting(() => editor.lens('Run AggMBFGS').click());
    await editor.panel.getByText('each unit of volume costs 0.534').waitFor();
    const [volume, slim] = await editor.rows('#constraints');
    assert.deepEqual(volume.slice(0, 3), ['volume', '330 = 330', 'binds']);
    assert.deepEqual(slim.slice(2), ['3.74 to spare', 'nothing']);
    await editor.screenshot('constraints');
    await editor.panel.getByRole('radio', { name: 'Violation' }).check();
    await editor.panel.getByRole('img', { name: /Largest violation/i }).waitFor();
    await editor.screenshot('constraints-violation');
    await editor.panel.getByRole('radio', { name: 'Gradient' }).check();
    await editor.panel.getByRole('img', { name: /What is infeasible is shaded/ }).scrollIntoViewIfNeeded();
    await editor.screenshot('constraints-landscape');

    await editor.run('conflict.ts');
    await editor.shows('conflict.ts', 'Infeasible');
    assert.match(
      await editor.text('#answer'),
      /(hours, orders|orders, hours) and the bounds of tables conflict/,
    );
    await editor.screenshot('infeasible');
  });

  test('shows the answer, the table and the aggregations', async (editor) => {
    await editor.run('rosenbrock.ts');
    await editor.shows('rosenbrock.ts', 'Converged', 1);
    assert.ok((await editor.answer()) < 1e-10);
    assert.match(await editor.text('#answer'), /Gradient\s+automatic[^]*Method\s+AggMBFGS/);
    for (const [, value] of await editor.rows('#solution')) assert.ok(Math.abs(value - 1) < 1e-4);

    const headings = await editor.panel.locator('#results thead th').allTextContents();
    const [row] = await editor.rows('#results');
    const [iterations, aggregations] = ['Iterations', 'Aggregations'].map(
      (heading) => row[headings.indexOf(heading)],
    );
    const fold = editor.panel.getByRole('heading', { name: 'Aggregations' });
    await fold.click();
    const events = (await editor.rows('#aggregations')).filter(([, what]) => /^(Merged|Replaced)/.test(what));
    await fold.click();
    assert.ok(events.length > 0 && Number(events.at(-1)[0]) <= Number(iterations));
    assert.equal(events.length, Number(aggregations));
    await editor.panel
      .getByRole('img', { name: /Contours of f\. AggMBFGS goes from \(-1\.2, 1\) to \(1, 1\)/ })
      .waitFor();
    await editor.screenshot('objective');
  });

  test("runs M-LBFGS from the CodeLens, and the default from the title bar's button", async (editor) => {
    await editor.run('wells.ts', 'Run M-LBFGS');
    await editor.shows('wells.ts', 'Converged');
    assert.match(await editor.text('#answer .facts'), /Method\s+M-LBFGS/);
    await editor.starting(() =>
      editor.page.getByRole('button', { name: 'Run Solver on Current Objective' }).click(),
    );
    await editor.shows('wells.ts', 'Converged');
    assert.match(await editor.text('#answer .facts'), /Method\s+AggMBFGS/);
  });

  test('asks which of several functions to minimise', async (editor) => {
    await editor.run('two-functions.ts');
    await editor.starting(() => editor.pick('shifted'));
    await editor.shows('two-functions.ts', 'Converged');
    assert.ok(Math.abs((await editor.answer()) - 5) < 1e-9);
  });

  test('asks for a missing start, then inserts the solution as x0', async (editor) => {
    await editor.run('no-start.js');
    await editor.page.getByPlaceholder('-1.2, 1').fill('0, zero');
    await editor.page.getByText('"zero", not a finite number').first().waitFor();
    await editor.input.fill('0, 0, 0');
    await editor.starting(() => editor.input.press('Enter'));
    await editor.shows('no-start.js', 'Converged');
    assert.ok(Math.abs((await editor.answer()) - 7) < 1e-6);

    const solution = (await editor.rows('#solution')).map(([, value]) => Number(value));
    await editor.button('Copy the solution').click();
    await eventually(async () => assert.deepEqual(JSON.parse(await editor.clipboard()), solution));
    await editor.button('Insert as x0').click();
    const inserted = editor.page.locator('.view-line', { hasText: `export const x0 = [${solution[0]},` });
    await inserted.click();
    await editor.page.keyboard.press('ControlOrMeta+Z');
    await inserted.waitFor({ state: 'detached' });
  });
}
