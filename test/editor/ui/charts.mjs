import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

const canvasOf = (editor) => editor.panel.locator('#convergence canvas');

/** The iteration that the tooltip reads at a share of the chart's width. */
async function iterationAt(editor, share) {
  const { width } = await canvasOf(editor).boundingBox();
  await canvasOf(editor).hover({ position: { x: share * width, y: 120 } });
  return Number(/iteration ([\d,]+)/.exec(await editor.text('#convergence .readout'))[1].replace(',', ''));
}

export function charts(test) {
  test('plots each quantity against each axis', async (editor) => {
    await editor.run('rosenbrock.ts', 'Compare Methods');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    const pictures = new Set();
    const choices = [
      ['f', 'Evaluations', /^f against evaluations\. AggMBFGS: from 24\.2/],
      ['Step', 'Time (s)', /^Step length α against time/],
      ['Gradient', 'Iterations', /^Gradient norm/],
    ];
    for (const [quantity, axis, name] of choices) {
      await editor.panel.getByRole('radio', { name: quantity, exact: true }).check();
      await editor.choose('Horizontal axis', axis);
      await editor.panel.getByRole('img', { name }).waitFor();
      pictures.add(await canvasOf(editor).evaluate((canvas) => canvas.toDataURL()));
    }
    assert.equal(pictures.size, choices.length);
  });

  test('can be read, zoomed and run from the keyboard', async (editor) => {
    await editor.run('rosenbrock.ts', 'Compare Methods');
    await editor.shows('rosenbrock.ts', 'Converged', 2);
    assert.match(await editor.text('#convergence .hint'), /An aggregation folds/);
    await editor.panel.getByRole('heading', { name: 'Aggregations' }).click();
    const [[iteration, what]] = await editor.rows('#aggregations');
    await editor.panel.getByRole('heading', { name: 'Aggregations' }).click();
    const { keyboard } = editor.page;
    await editor.button('Save the chart').focus();
    await keyboard.press('Tab');
    for (let i = 0; i <= Number(iteration); i++) await keyboard.press('ArrowRight');
    const readout = await editor.text('#convergence .readout');
    assert.ok(readout.startsWith(`AggMBFGS · iteration ${iteration}\n`) && readout.includes(what), readout);
    await editor.screenshot('readout');
    await keyboard.press('ArrowDown');
    assert.match(await editor.text('#convergence .readout'), /^M-LBFGS/);
    await keyboard.press('+');
    await editor.button('Reset zoom').waitFor();
    await keyboard.press('0');
    await editor.button('Reset zoom').waitFor({ state: 'hidden' });

    await editor.button('Curve of M-LBFGS').press('Space');
    await eventually(async () =>
      assert.doesNotMatch(await canvasOf(editor).getAttribute('aria-label'), /M-LBFGS/),
    );
    await editor.button('M-LBFGS').press('Enter');
    await eventually(async () => assert.match(await editor.text('#answer .caption'), /^M-LBFGS/));
    await editor.starting(() => editor.button('Run again').press('Enter'));
    await editor.shows('rosenbrock.ts', 'Converged', 2);
  });

  test('zooms into 100,000 iterations, and exports them all', async (editor) => {
    await editor.open('long.ts');
    await editor.starting(() => editor.command('AggMBFGS: Run Solver on Current Objective'));
    await editor.shows('long.ts', 'Limit reached');
    const [from, to] = [await iterationAt(editor, 0.5), await iterationAt(editor, 0.6)];
    assert.ok(from > 30_000 && to > from + 5000);
    await editor.screenshot('long');

    await editor.page.mouse.down();
    const box = await canvasOf(editor).boundingBox();
    await editor.page.mouse.move(box.x + 0.5 * box.width, box.y + 120, { steps: 4 });
    await editor.page.mouse.up();
    await editor.button('Reset zoom').waitFor();
    for (const share of [0.25, 0.9]) {
      const zoomed = await iterationAt(editor, share);
      assert.ok(zoomed > from && zoomed < to, `${zoomed} is outside ${from} to ${to}`);
    }

    await editor.drawer('Export');
    await editor.button('Trace (CSV)').click();
    assert.equal(
      String(await editor.saveAs('long-trace.csv'))
        .trim()
        .split('\n').length,
      1 + 100_001,
    );
    await editor.button('Export').click();
  });
}
