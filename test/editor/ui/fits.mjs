import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { eventually } from '../harness/eventually.mjs';

const pictureOf = (editor) => editor.panel.locator('#fit canvas').evaluate((canvas) => canvas.toDataURL());

export function fits(test) {
  test("puts a fit's picture under its parameters, with log axes and exports", async (editor) => {
    await editor.run('signal.ts');
    await editor.shows('signal.ts', 'Converged', 1);
    const picture = editor.panel.getByRole('img', { name: /40 points with errors.*95% band.*Residuals/ });
    assert.ok((await picture.boundingBox()).y < (await editor.panel.locator('#convergence').boundingBox()).y);
    const found = (await editor.variables()).map((text) => /^(\w) = (\S+) ± (\S+)$/.exec(text));
    for (const [i, truth] of [5, 0.6, 1].entries())
      assert.ok(Math.abs(found[i][2] - truth) < 3 * found[i][3]);
    assert.match(
      await editor.text('#answer'),
      /37 degrees of freedom, R² 0\.99.*reduced χ² .*AIC [^]*± is one standard error/,
    );
    assert.equal((await editor.rows('#correlations')).length, 3);
    await editor.screenshot('fit');

    const pictures = new Set([await pictureOf(editor)]);
    for (const name of ['Log x', 'Log y']) {
      await editor.panel.getByRole('checkbox', { name }).click();
      await eventually(async () => assert.ok(!pictures.has(await pictureOf(editor))));
      pictures.add(await pictureOf(editor));
    }
    await editor.screenshot('fit-log');
    await editor.button('Save the fit').click();
    await editor.button('Save the fit as PNG').click();
    assert.equal((await editor.saveAs('signal-fit.png')).readUInt32BE(16), 2240);
    await editor.button('Save the fit as CSV').click();
    const [head, first] = String(await editor.saveAs('signal-fit.csv')).split('\r\n');
    assert.match(head, /sigma,fitted,residual,curve x,curve y,band lower,band upper(,line)?,formula$/);
    assert.match(first, /^0\.25,5\.30\d+,0\.1,/);
  });

  test('opens a saved fit with its picture, when its file is gone', async (editor) => {
    await editor.run('signal.ts');
    await editor.shows('signal.ts', 'Converged', 1);
    const before = await editor.variables();
    await editor.drawer('Export');
    await editor.button('Experiment (JSON)').click();
    const saved = JSON.parse(await editor.saveAs('signal.aggmbfgs.json'));
    await editor.button('Export').click();
    saved.runs[0].input.path = editor.path('gone.ts');
    writeFileSync(editor.path('saved.aggmbfgs.json'), JSON.stringify(saved));
    await editor.starting(() => editor.chooseFromMenu(editor.file('saved.aggmbfgs.json'), 'Open Experiment'));
    await editor.panel.getByRole('img', { name: /40 points with errors.*95% band/ }).waitFor();
    assert.deepEqual(await editor.variables(), before);
  });

  test('plots fitted against observed for several predictors, and names what is not determined', async (editor) => {
    await editor.run('crowd.ts');
    await editor.shows('crowd.ts', 'Converged', 1);
    await editor.panel.getByRole('img', { name: /fitted.* against .*observed.*30,000 points/i }).waitFor();
    assert.match(await editor.text('#fit .hint'), /A sample of/);
    assert.deepEqual(
      (await editor.variables()).map((text) => [text.includes('±'), text.includes('not determined')]),
      [false, false, true, true].map((loose) => [!loose, loose]),
    );
    await editor.screenshot('fit-observed');
  });
}
