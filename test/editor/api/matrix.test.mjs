import assert from 'node:assert/strict';
import { assertNear, edit, file, ownDiagnostics, run, vscode, write } from './editor-api.mjs';

const largestOfPath = (n) => 2 + 2 * Math.cos(Math.PI / (n + 1));

describe('Compute Largest Eigenvalue', () => {
  it('resolves to the result, checked against the reference', async () => {
    const result = await run('largestEigenvalue', file('path.mtx'));
    assert.deepEqual(
      [result.status, result.method, result.quantity],
      ['converged', 'aggmbfgs', 'largest-algebraic'],
    );
    assertNear(result.eigenvalue, largestOfPath(60), 1e-9);
    assert.ok(result.reference.relativeError < 1e-9 && result.matvecs > 0 && result.readSeconds >= 0);
  });

  it('takes options, and a path relative to the workspace', async () => {
    const result = await run('largestEigenvalue', 'small.mtx', { which: 'smallest', check: false });
    assertNear(result.eigenvalue, 1, 1e-9);
    assert.equal(result.reference, undefined);
  });

  it('takes the open tab, even a binary one', async () => {
    await vscode.commands.executeCommand('vscode.open', file('zipped.mtx.gz'), vscode.ViewColumn.One);
    assertNear((await run('largestEigenvalue')).eigenvalue, largestOfPath(30), 1e-9);
  });

  it("runs the matrices of an Explorer's selection, past one that is damaged", async () => {
    const selection = ['damaged.mtx', 'small.mtx', 'ordinary.ts', 'path.mtx'].map(file);
    const [damaged, small, path, ...rest] = await run('largestEigenvalue', selection[1], selection);
    assert.deepEqual([damaged.refused, damaged.location.line, rest], [true, 4, []]);
    assertNear([small.eigenvalue, path.eigenvalue], [3, largestOfPath(60)], 1e-9);
    assert.equal(ownDiagnostics(file('damaged.mtx'))[0].range.start.line, 3);
  });

  it('reads unsaved edits', async () => {
    const matrix = (value) => `%%MatrixMarket matrix coordinate real symmetric\n2 2 2\n1 1 ${value}\n2 2 1\n`;
    const document = await edit(await write('edited.mtx', matrix(4)), matrix(9));
    assertNear((await run('largestEigenvalue')).eigenvalue, 9, 1e-9);
    await document.save();
  });

  it('names a file that is not there', async () => {
    const { status, message } = await run('largestEigenvalue', file('absent.mtx'));
    assert.equal(status, 'failed');
    assert.match(message, /absent\.mtx/);
  });

  it('takes a mass and a count among the options', async () => {
    const { eigenvalues } = await run('largestEigenvalue', 'path.mtx', { mass: 'lumps.mtx', count: 2 });
    assertNear(eigenvalues, [largestOfPath(60) / 4, (1 + Math.cos((2 * Math.PI) / 61)) / 2], 1e-9);
  });

  it('ships an example', async () => {
    assertNear((await run('exampleMatrix')).eigenvalue, 4 + 4 * Math.cos(Math.PI / 31), 1e-9);
  });
});

describe('Compute Lowest Modes', () => {
  it('takes one matrix alone, and gives all the values that a small one has', async () => {
    const { eigenvalues } = await run('lowestModes', file('small.mtx'));
    assert.equal(eigenvalues.length, 3);
    assertNear([eigenvalues[0], eigenvalues[2]], [1, 3], 1e-9);
  });

  it('refuses three files', async () => {
    const { refused, message } = await run('lowestModes', ['small.mtx', 'path.mtx', 'lumps.mtx'].map(file));
    assert.ok(refused);
    assert.match(message, /3 files are selected/);
  });
});
