import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

export function variables(test) {
  test('leads with the variables by name, and draws the bound that holds a maximum', async (editor) => {
    await editor.run('garden.ts');
    await editor.shows('garden.ts', 'Converged', 1);
    const [width, length] = await editor.variables();
    assert.match(width, /^width = 3\s*at its upper bound$/);
    assert.match(length, /^length = 8\.125$/);
    assert.ok(Math.abs((await editor.answer()) - 22.6875) < 1e-6);
    assert.match(await editor.text('#answer .result'), /maximised/);
    await editor.panel.getByRole('img', { name: /Contours of f.*width ≤ 3 holds the answer/ }).waitFor();
    const headings = await editor.panel.locator('#results thead th').allTextContents();
    const [row] = await editor.rows('#results');
    assert.ok(Number(row[headings.indexOf('Calls')]) >= Number(row[headings.indexOf('Evaluations')]));
    await editor.screenshot('bounds');

    const [, [, full]] = await editor.rows('#solution');
    await editor.button('All digits').click();
    assert.equal((await editor.variables())[1], `length = ${full}`);
    await editor.button('Settled digits').click();
    await editor.button('Copy the solution').click();
    await eventually(async () => assert.equal(await editor.clipboard(), `{ width: 3, length: ${full} }`));
    await editor.button('Insert as x0').click();
    await editor.page.locator('.view-line', { hasText: `x0 = { width: 3, length: ${full} }` }).waitFor();
  });

  test('runs the function under the cursor from a start typed by name', async (editor) => {
    await editor.open('scratch.js');
    await editor.textOf('scratch.js').locator('.view-line', { hasText: '30' }).click();
    await editor.command('AggMBFGS: Run Solver on Current Objective');
    await editor.page.getByPlaceholder('-1.2, 1').fill('a=0, b=0');
    await editor.starting(() => editor.input.press('Enter'));
    await editor.shows('scratch.js', 'Converged');
    assert.deepEqual(await editor.variables(), ['a = 30', 'b = 40']);
    await editor.panel.getByRole('img', { name: /Contours of f/ }).waitFor();
  });

  test('leaves a plateau by other starts in one click, and says where they ended', async (editor) => {
    await editor.run('plateau.ts');
    await editor.shows('plateau.ts', 'Stalled');
    await editor.starting(() => editor.button('Try other starts').click());
    await editor.shows('plateau.ts', 'Converged', 1);
    assert.deepEqual(await editor.variables(), ['depth = 1']);
    const rows = await editor.rows('#minima');
    assert.deepEqual([rows[0][0], rows[0][2]], ['Minimum 1', 'depth = 1']);
    assert.match(rows.find(([end]) => end === 'Stalled')[4], /^x0/);
    await editor.page.locator('.editor-group-container.locked').waitFor();
    await editor.screenshot('restarts');
  });
}
