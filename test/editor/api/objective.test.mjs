import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';
import {
  assertNear,
  currentExperiment,
  edit,
  file,
  ownDiagnostics,
  run,
  vscode,
  withSettings,
  write,
} from './editor-api.mjs';

const bowl = (centre, more = '') =>
  `export const x0 = [0];\nexport const f = (x: number[]) => (x[0] - ${centre}) ** 2;\n${more}`;

describe('Run Solver on Current Objective', () => {
  it('resolves to the result', async () => {
    const result = await run('runObjective', file('rosenbrock.ts'));
    assert.deepEqual(
      [result.status, result.method, result.recipe, result.gradientSource],
      ['converged', 'aggmbfgs', 'tuned', 'automatic'],
    );
    assertNear(result.x, [1, 1], 1e-4);
    assert.ok(result.aggregations > 0 && result.evaluations > result.iterations);
  });

  it('takes the open file, and options alone as a key binding gives them', async () => {
    await vscode.window.showTextDocument(file('wells.ts'), { viewColumn: vscode.ViewColumn.One });
    const result = await run('runObjective', { method: 'mlbfgs', x0: [-3, 1] });
    assert.equal(result.method, 'mlbfgs');
    assertNear(result.x.map(Math.abs), [1, 0]);
  });

  it('uses unsaved edits, in the file and in what it imports', async () => {
    const centre = await write('centre.ts', 'export const centre = 1;');
    const main = await write('main.ts', bowl(0));
    await edit(centre, 'export const centre = 5;');
    await edit(main, bowl('centre', "import { centre } from './centre';"));
    assertNear((await run('runObjective', main)).x, [5]);
    await vscode.workspace.saveAll();
  });

  // They stay open: just after a close, the editor may hand out the closed document as the new one.
  it('runs an untitled file from each template', async () => {
    const values = new Set();
    for (const template of ['rosenbrock', 'curve-fit', 'logistic-regression', 'large']) {
      await run('newObjective', template);
      const { document } = vscode.window.activeTextEditor;
      assert.ok(document.isUntitled);
      const lenses = await vscode.commands.executeCommand('vscode.executeCodeLensProvider', document.uri);
      assert.ok(
        lenses.some(({ command }) => command?.title === 'Run AggMBFGS'),
        template,
      );
      const { status, message, f } = await run('runObjective');
      assert.equal(status, 'converged', `${template}: ${message}`);
      values.add(f);
    }
    assert.equal(values.size, 4);
  });

  it('keeps an untitled file apart from a saved one of the same name', async () => {
    const untitled = await vscode.workspace.openTextDocument({ language: 'typescript', content: bowl(1) });
    const saved = await write(`${untitled.uri.path}.ts`, bowl(2));
    assertNear((await run('runObjective', untitled.uri)).x, [1]);
    assertNear((await run('runObjective', saved)).x, [2]);
  });

  it("lets the file's options beat the settings, and the command's beat both", async () => {
    const uri = await write('layers.ts', bowl(1, "export const options = { method: 'lbfgs' };"));
    await withSettings({ method: 'mlbfgs' }, async () => {
      assert.equal((await run('runObjective', file('wells.ts'))).method, 'mlbfgs');
      assert.equal((await run('runObjective', uri)).method, 'lbfgs');
      assert.equal((await run('runObjective', uri, { method: 'mbfgs' })).method, 'mbfgs');
    });
  });

  it('passes on no setting that the user left alone, nor one that is for matrices', async () => {
    await withSettings({ method: 'krylov' }, () =>
      run('runObjective', file('wells.ts'), { recipe: 'paper' }),
    );
    const [{ options }] = (await currentExperiment()).runs;
    assert.deepEqual([options.method, options.memory, options.lineSearch], ['aggmbfgs', 5, 'mals']);
  });

  it('refuses a bad option or setting by name', async () => {
    const result = await run('runObjective', file('wells.ts'), { memory: 0 });
    assert.deepEqual([result.status, result.refused], ['failed', true]);
    assert.match(result.message, /memory must be/);
    const { message } = await withSettings({ tolerance: 7 }, () => run('runObjective', file('wells.ts')));
    assert.match(message, /settings: tolerance must be/);
  });

  it('resolves without waiting for the question about a missing start', async () => {
    const result = await run('runObjective', file('no-start.js'));
    assert.deepEqual([result.refused, result.remedy], [true, { kind: 'give-start' }]);
    await vscode.commands.executeCommand('workbench.action.closeQuickOpen');
  });

  it("marks a syntax error and a thrown error at the user's line, until the next edit", async () => {
    for (const [name, line] of [
      ['syntax.ts', 2],
      ['throws.ts', 3],
    ]) {
      assert.equal((await run('runObjective', file(name))).status, 'failed');
      assert.deepEqual(
        ownDiagnostics(file(name)).map(({ range }) => range.start.line),
        [line],
      );
    }
    await (await edit(file('syntax.ts'), bowl(1))).save();
    assert.deepEqual(ownDiagnostics(file('syntax.ts')), []);
  });

  it('outlives an objective that calls process.exit', async () => {
    const result = await run('runObjective', await write('exits.ts', bowl('process.exit(3)')));
    assert.equal(result.status, 'failed');
    assert.match(result.message, /process\.exit/);
  });

  it('ends an endless objective on Stop, and at the time limit', async () => {
    let result;
    void run('runObjective', file('endless.ts')).then((ended) => (result = ended));
    await eventually(async () => {
      await run('stop');
      assert.equal(result?.status, 'cancelled');
    });
    assert.equal((await run('runObjective', file('endless.ts'), { timeLimit: 0.3 })).status, 'budget');
  });

  it('runs again on save, if the setting asks for that', async () => {
    const uri = await write('saved.ts', bowl(1));
    const shownMinimum = async () => (await currentExperiment()).runs[0].outcome.result.x;
    await run('runObjective', uri);
    await (await edit(uri, bowl(2))).save();
    assertNear(await shownMinimum(), [1]);
    await withSettings({ rerunOnSave: true }, async () => {
      await (await edit(uri, bowl(3))).save();
      await eventually(async () => assertNear(await shownMinimum(), [3]));
    });
  });

  it('runs again when the data file or an import is saved, also after a refusal', async () => {
    const rows = (last) => `t,y\n1,2\n2,4\n3,${last}\n`;
    const [table, unit] = [
      await write('line.csv', rows('six')),
      await write('unit.ts', 'export const unit = 1;'),
    ];
    const fit = await write(
      'line.ts',
      `import { unit } from './unit';
      export const data = { file: './line.csv', x: 't', y: 'y' };
      export const x0 = [1];
      export const model = (t: number, [slope]: number[]) => unit * slope * t;`,
    );
    const shows = (slope) =>
      eventually(async () => assertNear((await currentExperiment()).runs[0].outcome.result.x, [slope]));
    assert.ok((await run('runObjective', fit)).refused);
    await withSettings({ rerunOnSave: true }, async () => {
      await (await edit(table, rows(6))).save();
      await shows(2);
      await (await edit(unit, 'export const unit = 4;')).save();
      await shows(0.5);
    });
  });
});
