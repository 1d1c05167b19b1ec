import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

const labels = (editor) => editor.panel.locator('#results .name').allInnerTexts();

export function experiments(test) {
  test('compares methods, and keeps their curves when an option is changed', async (editor) => {
    await editor.run('rosenbrock.ts', 'Compare Methods');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    assert.deepEqual(await labels(editor), ['AggMBFGS', 'M-LBFGS']);

    const memory = (await editor.drawer('Options')).getByRole('textbox', { name: 'Memory', exact: true });
    await memory.fill('lots');
    await editor.button('Run again').click();
    await editor.panel
      .getByRole('alert')
      .getByText(/memory must be a whole number.*"lots"/)
      .waitFor();
    await editor.choose('Method', 'M-LBFGS');
    const shrinking = editor.panel.locator('.field', { hasText: 'backtrack' });
    assert.equal(await shrinking.getAttribute('hidden'), '');
    await editor.choose('Line search', 'armijo');
    await eventually(async () => assert.equal(await shrinking.getAttribute('hidden'), null));
    await memory.fill('1');
    await memory.press('Enter');
    await editor.shows('rosenbrock.ts', 'Converged', 3);
    assert.ok(await memory.evaluate((input) => input.matches(':focus')));
    assert.deepEqual(await labels(editor), [
      'AggMBFGS, memory 10, wolfe search',
      'M-LBFGS, memory 10, wolfe search',
      'M-LBFGS, memory 1, armijo search',
    ]);
    const lineSearch = editor.panel.getByRole('combobox', { name: 'Line search' });
    await eventually(async () => assert.equal(await lineSearch.evaluate((list) => list.value), 'armijo'));
    await editor.panel
      .getByRole('img', {
        name: /AggMBFGS.*: from 216 .* M-LBFGS.*: from 216 .* M-LBFGS, memory 1, armijo search: from 216/,
      })
      .waitFor();
    await editor.screenshot('options');
  });

  test('compares the ticked methods, and sweeps the memory size', async (editor) => {
    await editor.run('rosenbrock.ts');
    await editor.shows('rosenbrock.ts', 'Converged', 1);
    const options = await editor.drawer('Options');
    await options.getByRole('checkbox', { name: 'MBFGS', exact: true }).click();
    await editor.starting(() => editor.button('Compare').click());
    await editor.shows('rosenbrock.ts', 'Converged', 3);
    assert.deepEqual(await labels(editor), ['AggMBFGS', 'M-LBFGS', 'MBFGS']);

    await options.getByRole('textbox', { name: 'Memory sizes' }).fill('1 2 8');
    await editor.starting(() => editor.button('Sweep').click());
    await editor.shows('rosenbrock.ts', 'Converged', 3);
    assert.deepEqual(
      await labels(editor),
      [1, 2, 8].map((size) => `memory ${size}`),
    );
  });

  test('groups the minima found from several starts', async (editor) => {
    await editor.run('wells.ts');
    await editor.shows('wells.ts', 'Converged', 1);
    await editor.drawer('Options');
    await editor.starting(() => editor.button('Run starts').click());
    await editor.shows('wells.ts', 'Converged', 8);
    const minima = await editor.rows('#minima');
    assert.deepEqual(
      minima.map(([, , x]) => Math.round(parseFloat(x.slice('x = ('.length)))).sort(),
      [-1, 1],
    );
    assert.equal(Number(minima[0][3]) + Number(minima[1][3]), 8);
    await editor.button('Options').click();
    await editor.screenshot('starts');
  });

  test('asks for a method, memory sizes or a number of starts from the palette', async (editor) => {
    await editor.open('wells.ts');
    await editor.command('AggMBFGS: Run with Method');
    await editor.starting(() => editor.pick('the textbook baseline'));
    await editor.shows('wells.ts', 'Converged', 1);
    assert.deepEqual(await labels(editor), ['L-BFGS']);

    for (const [title, typed, expected] of [
      ['Sweep Memory Size', '2, 4', ['memory 2', 'memory 4']],
      ['Run from Several Starts', '2', ['seed 1', 'seed 2']],
    ]) {
      await editor.command(`AggMBFGS: ${title}`);
      await editor.page.locator('.quick-input-title', { hasText: title }).waitFor();
      await editor.input.fill(typed);
      await editor.starting(() => editor.input.press('Enter'));
      await editor.shows('wells.ts', 'Converged', 2);
      assert.deepEqual(await labels(editor), expected);
    }
  });
}
