import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { eventually } from '../harness/eventually.mjs';

const STUDY = `const load = 1;
const stiffness = 1;
export const x0 = { depth: 1 };
export const f = ({ depth }: typeof x0) => stiffness * (depth - load) ** 2 + load ** 2;
`;

const figure = (editor, name) => editor.panel.getByRole('img', { name });

/** Runs a sweep on the command line, and opens what it saved. */
async function openSweep(editor, flags) {
  const [file, saved] = [editor.path('a-study.ts'), 'a-study.aggmbfgs.json'];
  editor.write('a-study.ts', STUDY);
  rmSync(editor.path(saved), { force: true });
  execFileSync(
    process.execPath,
    [resolve('dist/cli.js'), 'minimize', file, ...flags.split(' '), '--output', editor.path(saved)],
    { stdio: 'ignore' },
  );
  await editor.starting(() => editor.chooseFromMenu(editor.file(saved), 'Open Experiment'));
}

export function overviews(test) {
  test('runs the quick benchmark, and shows the curves of the row that is clicked', async (editor) => {
    await editor.command('AggMBFGS: Run Benchmark Suite');
    await editor.starting(() => editor.pick('Quick run'));
    await editor.shows('Benchmark suite', 'Finished');
    assert.match(
      await editor.text('#answer'),
      /AggMBFGS solved \d+ of 12 · M-LBFGS solved \d+ of 12[^]*Stopping rule/,
    );
    assert.match(await editor.text('#summary'), /M-LBFGS[^]*\d\.\d\d \(\d\.\d\d to \d\.\d\d\)/);
    await editor.showsWholeNumbers();
    await editor.screenshot('suite');
    await editor.choose('Cost', 'Iterations');
    await figure(editor, /^Performance profiles by iterations\. AggMBFGS is best on/).waitFor();
    await editor.panel.getByRole('radio', { name: 'Data profile' }).check();
    await figure(editor, /^Data profiles\. AggMBFGS solves/).waitFor();
    await editor.button('Save the figure').click();
    await editor.button('Save the figure as PDF').click();
    assert.match(
      (await editor.saveAs('Benchmark-suite-data-profile.pdf')).toString('latin1'),
      /^%PDF[^]*FontFile2/,
    );

    await editor.button('CHNROSNB').click();
    await figure(editor, /^Gradient norm .* CHNROSNB, AggMBFGS: from .* CHNROSNB, M-LBFGS: from/).waitFor();
    await editor.panel.getByRole('radio', { name: 'Rate' }).check();
    await eventually(async () => assert.match(await editor.text('#suite tr.selected >> nth=-1'), /linear/));
    await editor.panel.getByRole('radio', { name: 'Evaluations' }).check();
    await editor.screenshot('suite-row');

    const width = await editor.setPanelWidth(300);
    await editor.showsWholeNumbers();
    await editor.screenshot('suite-narrow');
    await editor.setPanelWidth(width);
    await editor.drawer('Export');
    await editor.button('Table (LaTeX)').click();
    assert.match(String(await editor.saveAs('Benchmark-suite-results.tex')), /\\begin\{tabular\}[^]*ARWHEAD/);
    await editor.button('Export').click();
  });

  test('leads a sweep with its picture, whose points choose a run', async (editor) => {
    await openSweep(editor, '--set load=1..100:5log');
    const picture = figure(editor, /^f against load: from 1 to 10000/);
    assert.ok((await picture.boundingBox()).y < (await editor.panel.locator('#answer').boundingBox()).y);
    await editor.choose('Plotted', 'depth');
    const { width } = await figure(editor, /^depth against load: from 1 to 100\./).boundingBox();
    await editor.panel.locator('#overview canvas').click({ position: { x: width - 30, y: 40 } });
    await eventually(async () => assert.deepEqual(await editor.variables(), ['depth = 100']));
    await editor.screenshot('sweep-picture');
    await editor.button('Save the figure').click();
    await editor.button('Save the figure as SVG').click();
    assert.match(String(await editor.saveAs('a-study-sweep.svg')), /<svg[^]*>depth<\/text>/);
  });

  test('lists 1,000 runs a page at a time, under their heat map', async (editor) => {
    await openSweep(editor, '--set load=1..40 --set stiffness=1..25');
    await editor.shows('a-study.ts', 'Finished', 1);
    await editor.choose('Plotted', 'f');
    await figure(editor, /^f against load and stiffness, as a heat map: from 1 to 1600/).waitFor();
    assert.equal((await editor.rows('#suite')).length, 100);
    await editor.screenshot('thousand');
    await editor.button('Later rows').click();
    await editor.panel.getByText('101–200 of 1,000').waitFor();
    await editor.panel.locator('#suite tbody tr').first().click();
    await eventually(async () =>
      assert.match(await editor.text('#chosen'), /load = 5, stiffness = 1[^]*depth = 5\n/),
    );
    for (const name of ['a-study.ts', 'a-study.aggmbfgs.json']) rmSync(editor.path(name));
  });
}
