import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { linkSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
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

const BOWL =
  'const centre = 1;\nexport const x0 = [0, 0];\nexport const f = (x) => (x[0] - centre) ** 2 + x[1] ** 2;\n';
const descent = (step) => `const step = ${step};
export function* method({ x0, gradient }) {
  for (let x = x0; ; ) {
    const g = gradient(x);
    if (step < 0) throw new Error('uphill');
    yield (x = x.map((v, i) => v - step * g[i]));
  }
}
`;

describe('the laboratory', () => {
  before(() => write('lab/bowl.js', BOWL));

  it('sweeps the constants and options that a command lists, and refuses a misspelt name', async () => {
    const results = await run('sweep', 'lab/bowl.js', { set: { centre: '1..3' }, memory: [2, 5] });
    assert.deepEqual(
      results.map(({ varied }) => varied),
      [1, 2, 3].flatMap((centre) => [2, 5].map((memory) => ({ memory, centre }))),
    );
    for (const { x, varied } of results) assertNear(x, [varied.centre, 0]);
    const [{ message }] = await run('sweep', 'lab/bowl.js', { set: { center: [1, 2] } });
    assert.match(message, /"center".*centre/);
  });

  it("runs a sweep on few threads, also in the editor's own Node", async () => {
    const text =
      "import { threadId } from 'node:worker_threads';\nexport const x0 = [0];\nexport const f = (x) => x[0] ** 2 + threadId;";
    await write('lab/thread.js', text);
    const results = await run('sweep', 'lab/thread.js', { seed: '1..6', threads: 2 });
    assert.ok(new Set(results.map(({ f }) => Math.round(f))).size <= 2, results[0].message);
  });

  it('copies a command that gives the same results, settings included', async () => {
    const results = await withSettings({ memory: 1, tolerance: 1e-3 }, () =>
      run('compareMethods', 'rosenbrock.ts'),
    );
    const [, ...words] = (await run('copyAsCommand')).split(' ');
    const cli = fileURLToPath(new URL('../../../dist/cli.js', import.meta.url));
    const options = { cwd: file('.').fsPath, env: { ...process.env, ELECTRON_RUN_AS_NODE: '1' } };
    const printed = JSON.parse(execFileSync(process.execPath, [cli, ...words, '--json'], options));
    const essence = ({ label, x, evaluations }) => [label, x, evaluations];
    assert.deepEqual(printed.map(essence), results.map(essence));
  });

  it('races a method file, marks the line that threw, and runs it again when it is saved', async () => {
    const uri = await write('lab/descent.js', descent(-1));
    const [ours, mine] = await run('raceMethod', uri, { problems: ['lab/bowl.js'] });
    assert.deepEqual([ours.status, mine.status, mine.label], ['converged', 'failed', 'descent.js']);
    assert.deepEqual(
      ownDiagnostics(uri).map(({ range }) => range.start.line + 1),
      [5],
    );
    await withSettings({ rerunOnSave: true }, async () => {
      await (await edit(uri, descent(0.5))).save();
      await eventually(async () => {
        const { runs } = await currentExperiment();
        assert.deepEqual(
          [runs[1].outcome.result.status, runs[1].outcome.result.iterations],
          ['converged', 1],
        );
      });
    });
    await vscode.workspace.fs.delete(uri);
  });

  it('takes matrices in a suite', async () => {
    const rows = await run('runSuite', {
      problems: ['small.mtx', 'path.mtx'],
      methods: ['aggmbfgs', 'krylov'],
    });
    const largest = 2 + 2 * Math.cos(Math.PI / 61);
    assertNear(
      rows.map(({ eigenvalue }) => eigenvalue),
      [3, 3, largest, largest],
    );
  });

  it('gives the largest eigenvalue by that command, whatever the settings seek', async () => {
    for (const settings of [{ which: 'smallest' }, { near: 0 }])
      assertNear((await withSettings(settings, () => run('largestEigenvalue', 'small.mtx'))).eigenvalue, 3);
  });

  it('saves onto no input, import or data file, by any name', async () => {
    await write('lab/points.csv', 't,y\n1,2\n2,4.1\n3,6\n');
    await write('lab/line.js', 'export const line = (t, a) => a * t;');
    const head =
      "import { line } from './line.js';\nexport const data = { file: 'points.csv', x: 't', y: 'y' };\n";
    await write(
      'lab/fit.js',
      `${head}export const x0 = { a: 1 };\nexport const model = (t, { a }) => line(t, a);`,
    );
    linkSync(file('lab/points.csv').fsPath, file('lab/link.json').fsPath);
    assert.equal((await run('runObjective', 'lab/fit.js')).status, 'converged');
    await run('saveExperiment', file('lab/fit.aggmbfgs.json'));
    for (const isReopened of [false, true]) {
      if (isReopened) await run('openExperiment', 'lab/fit.aggmbfgs.json');
      for (const name of ['fit.js', 'line.js', 'points.csv', 'link.json']) {
        const before = readFileSync(file(`lab/${name}`).fsPath, 'utf8');
        assert.match((await run('saveExperiment', file(`lab/${name}`))).message, /^Will not write/);
        assert.equal(readFileSync(file(`lab/${name}`).fsPath, 'utf8'), before);
      }
    }
  });
});
