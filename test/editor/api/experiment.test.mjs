import assert from 'node:assert/strict';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { currentExperiment, edit, file, run, withSettings, write } from './editor-api.mjs';

describe('experiments', () => {
  it('compares the chosen methods from the same start', async () => {
    const results = await withSettings({ comparedMethods: ['aggmbfgs', 'mbfgs', 'lbfgs'] }, () =>
      run('compareMethods', file('rosenbrock.ts')),
    );
    assert.deepEqual(
      results.map(({ method }) => method),
      ['aggmbfgs', 'mbfgs', 'lbfgs'],
    );
    const { runs } = await currentExperiment();
    assert.deepEqual(
      runs.map(({ label }) => label),
      ['AggMBFGS', 'MBFGS', 'L-BFGS'],
    );
    for (const { trace } of runs) assert.deepEqual([trace.x1[0], trace.x2[0]], [-1.2, 1]);
  });

  it('runs nothing of an opened experiment, not even when its file is saved', async () => {
    const mark = file('mark.txt').fsPath;
    const text = readFileSync(file('leaves-mark.js').fsPath, 'utf8');
    // The landscape loads the file again later, so the run is of a copy that leaves no mark.
    await run('runObjective', await write('quiet.js', text.replace(/^writeFileSync.*$/m, '')));
    const saved = JSON.stringify(await currentExperiment()).replaceAll('quiet.js', 'leaves-mark.js');
    await run('openExperiment', await write('other.aggmbfgs.json', saved));
    await withSettings({ rerunOnSave: true }, async () =>
      (await edit(file('leaves-mark.js'), `${text}\n`)).save(),
    );
    assert.deepEqual(await currentExperiment(), JSON.parse(saved));
    assert.ok(!existsSync(mark));

    await run('runObjective', file('leaves-mark.js'));
    assert.ok(existsSync(mark), 'the mark does show a run');
    rmSync(mark);
  });

  it('opens a file in UTF-16, as the command line does', async () => {
    const saved = { ...(await currentExperiment()), title: 'Größe' };
    const uri = file('wide.aggmbfgs.json');
    writeFileSync(uri.fsPath, `\ufeff${JSON.stringify(saved)}`, 'utf16le');
    await run('openExperiment', uri);
    assert.equal((await currentExperiment()).title, 'Größe');
  });

  it('refuses a damaged or newer file, and keeps what is on show', async () => {
    await run('largestEigenvalue', file('small.mtx'));
    const experiment = await currentExperiment();
    const open = async (text) =>
      (await run('openExperiment', await write('bad.aggmbfgs.json', text))).message;
    assert.match(await open(JSON.stringify(experiment).slice(0, 300)), /bad\.aggmbfgs\.json is damaged/);
    assert.match(await open(JSON.stringify({ ...experiment, version: 99 })), /newer/);
    assert.deepEqual(await currentExperiment(), experiment);
  });

  it('runs a suite of built-in problems and files, past one that fails', async () => {
    const rows = await run('runSuite', {
      problems: ['HILBERTA', 'throws.ts', 'wells.ts'],
      methods: ['lbfgs'],
    });
    assert.deepEqual(
      rows.map(({ name, status }) => [name, status]),
      [
        ['HILBERTA', 'converged'],
        ['throws.ts', 'failed'],
        ['wells.ts', 'converged'],
      ],
    );
  });
});
