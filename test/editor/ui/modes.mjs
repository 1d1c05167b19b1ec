import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';

/** Of path.mtx with the masses of lumps.mtx. */
const mode = (k) => (2 - 2 * Math.cos((k * Math.PI) / 61)) / 4;

export function modes(test) {
  test('gives the lowest modes of two selected files, and saves their vectors', async (editor) => {
    await editor.open('lumps.mtx');
    await editor.file('path.mtx').click({ modifiers: ['ControlOrMeta'] });
    await editor.starting(() => editor.chooseFromMenu(editor.file('lumps.mtx'), 'Compute Lowest Modes'));
    await editor.shows('path.mtx', 'Converged', 1);
    assert.match(await editor.text('header'), /mass lumps\.mtx/);
    const rows = await editor.rows('#values');
    assert.equal(rows.length, 10);
    for (const [i, [, value, frequency, bound, residual]] of rows.entries()) {
      assert.ok(Math.abs(value / mode(i + 1) - 1) < 1e-8 && residual < 1e-6 && bound < 1e-8);
      assert.ok(Math.abs((2 * Math.PI * frequency) / Math.sqrt(value) - 1) < 1e-6);
    }
    await editor.panel.getByRole('img', { name: /^Spectrum: 10 values from/ }).waitFor();

    await editor.button('Value 3').click();
    await editor.panel.getByRole('img', { name: /^Vector 3/ }).waitFor();
    await editor.panel.getByRole('img', { name: /Value 3 reaches/ }).waitFor();
    assert.match(await editor.text('#vector .hint'), /^Largest entries: \S+ in row (10|51);/);
    await editor.screenshot('modes');
    await editor.button('Save the 10 vectors as .mtx').click();
    assert.match(String(await editor.saveAs('path-vectors.mtx')), /^60 10$/m);

    await editor.starting(() => editor.button('3').click());
    await editor.shows('path.mtx', 'Converged', 1);
    assert.deepEqual(
      (await editor.rows('#values')).map(([, value]) => Number(value).toPrecision(6)),
      [1, 2, 3].map((k) => mode(k).toPrecision(6)),
    );
  });

  test('finds the modes nearest a frequency, and takes the same files for buckling', async (editor) => {
    await editor.open('lumps.mtx');
    await editor.file('path.mtx').click({ modifiers: ['ControlOrMeta'] });
    await editor.starting(() => editor.chooseFromMenu(editor.file('lumps.mtx'), 'Compute Lowest Modes'));
    await editor.shows('path.mtx', 'Converged', 1);
    await editor.starting(() => editor.button('20').click());
    await editor.shows('path.mtx', 'Converged', 1);
    const list = editor.panel.locator('#values .scroller');
    const picture = editor.panel.getByRole('img', { name: /^Spectrum: 20 values/ });
    await picture.click({ position: { x: (await picture.boundingBox()).width - 25, y: 20 } });
    await eventually(async () => assert.ok(await list.evaluate((box) => box.scrollTop > 100)));
    await editor.screenshot('twenty-modes');

    const target = editor.panel.getByRole('textbox', { name: 'Nearest to' });
    await target.fill('fast');
    await target.press('Enter');
    assert.match(await editor.text('.question .problem'), /^The target must be a number/);
    await target.fill(`${Math.sqrt(mode(30)) / (2 * Math.PI)} Hz`);
    await editor.starting(() => target.press('Enter'));
    await editor.shows('path.mtx', 'Converged', 1);
    assert.ok(Math.abs((await editor.answer()) / mode(30) - 1) < 1e-8);
    await editor.screenshot('near-a-frequency');

    await editor.starting(() => editor.button('Buckling').click());
    await editor.shows('path.mtx', 'Converged', 1);
    assert.match(await editor.text('header'), /geometric stiffness lumps\.mtx/);
    assert.doesNotMatch(await editor.text('#values'), /frequency/);
    assert.ok(Math.abs((await editor.answer()) / mode(1) - 1) < 1e-8);
    await editor.screenshot('buckling');
    await editor.starting(() => editor.button('Modes').click());
    await editor.shows('path.mtx', 'Converged', 1);
    assert.match(await editor.text('#values'), /frequency/);
  });

  test('asks which file is the mass where it cannot tell, and refuses one of another size', async (editor) => {
    await editor.open('path.mtx');
    await editor.file('zipped.mtx.gz').click({ modifiers: ['ControlOrMeta'] });
    await editor.chooseFromMenu(editor.file('path.mtx'), 'Compute Lowest Modes');
    await editor.starting(() => editor.pick('path.mtx is K'));
    await editor.shows('path.mtx', 'Not run');
    assert.match(await editor.text('#answer .message'), /30[^]*60|60[^]*30/);
  });

  test('goes from one eigenvalue to several in the complex plane in one click', async (editor) => {
    await editor.computeEigenvalue('ring.mtx');
    await editor.shows('ring.mtx', 'Converged', 1);
    assert.match(await editor.text('#answer'), /Residual[^]*\(relative /);
    await editor.starting(() => editor.button('6').click());
    await editor.shows('ring.mtx', 'Converged', 1);
    const picture = editor.panel.getByRole('img', { name: /^Spectrum: \d values in the complex plane/ });
    await picture.waitFor();
    const [, [, value, modulus]] = await editor.rows('#values');
    assert.match(value, /^0\.9330127\d* [+-] 0\.2[45]\d*i$/);
    assert.equal(modulus, Math.cos(Math.PI / 12).toPrecision(7));
    await picture.click({ position: { x: 70, y: 10 } });
    await eventually(async () => assert.match(await editor.text('#vector .note'), /of value [4-7]/));
    await editor.screenshot('complex');
  });
}
