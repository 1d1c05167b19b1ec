import assert from 'node:assert/strict';
import { eventually } from '../harness/eventually.mjs';
import { assertNear, run, vscode, withSettings, write } from './editor-api.mjs';

const OBJECTIVE = 'export const x0 = [0];\nexport const f = (x: number[]) => (x[0] - 2) ** 2;\n';

async function lensCount(uri) {
  await vscode.workspace.openTextDocument(uri);
  const lenses = await vscode.commands.executeCommand('vscode.executeCodeLensProvider', uri);
  return lenses.filter(({ command }) => command?.command.startsWith('aggmbfgs.')).length;
}

describe("among the editor's other parts", () => {
  it("leaves the editor's own groups locked", () => {
    const { defaultValue } = vscode.workspace.getConfiguration('workbench.editor').inspect('autoLockGroups');
    assert.equal(defaultValue.terminalEditor, true);
  });

  it('has a CodeLens in TSX and in untitled files', async () => {
    const untitled = await vscode.workspace.openTextDocument({ language: 'typescript', content: OBJECTIVE });
    assert.deepEqual(
      [await lensCount(await write('debug/view.tsx', OBJECTIVE)), await lensCount(untitled.uri)],
      [4, 4],
    );
    await vscode.window.showTextDocument(untitled);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  it("has none in a notebook's cell or a provided document, which a command still runs", async () => {
    const provider = vscode.workspace.registerTextDocumentContentProvider('preview', {
      provideTextDocumentContent: () => OBJECTIVE,
    });
    const cell = new vscode.NotebookCellData(vscode.NotebookCellKind.Code, OBJECTIVE, 'typescript');
    const notebook = await vscode.workspace.openNotebookDocument(
      'jupyter-notebook',
      new vscode.NotebookData([cell]),
    );
    await vscode.window.showNotebookDocument(notebook);
    for (const uri of [vscode.Uri.parse('preview:/shown.ts'), notebook.cellAt(0).document.uri]) {
      // A cell has no lenses to ask for until it is drawn.
      assert.equal(await eventually(() => lensCount(uri)), 0);
      assertNear((await run('runObjective', uri)).x, [2]);
    }
    provider.dispose();
    await vscode.window.showNotebookDocument(notebook);
    await vscode.commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  it('runs a suite on its own problems, whatever the settings ask of an objective', async () => {
    const suite = async () =>
      (await run('runSuite', { problems: ['ARWHEAD'], methods: ['mlbfgs'] })).map(({ f, evaluations }) => [
        f,
        evaluations,
      ]);
    const plain = await suite();
    assert.ok(plain[0].every(Number.isFinite));
    assert.deepEqual(await withSettings({ maximize: true, restarts: 2 }, suite), plain);
  });
});

describe('TypeScript', () => {
  // The harness leaves out the server that checks types, which no other test needs.
  const useSyntaxServer = (value) =>
    vscode.workspace
      .getConfiguration('typescript.tsserver')
      .update('useSyntaxServer', value, vscode.ConfigurationTarget.Global);
  before(() => useSyntaxServer('never'));
  after(() => useSyntaxServer('always'));

  it('knows a CSV import, ml-matrix and the options in an objective file, and only there', async () => {
    const imports =
      "import text from './data.csv';\nimport { Matrix } from 'ml-matrix';\nexport const wrong: boolean = Matrix.eye(text.length);\n";
    await write('debug/data.csv', '1\n');
    const errorLinesOf = async (uri, lines) => {
      await vscode.window.showTextDocument(uri);
      const errors = () =>
        vscode.languages
          .getDiagnostics(uri)
          .filter(({ severity }) => severity === vscode.DiagnosticSeverity.Error);
      await eventually(() =>
        assert.deepEqual(
          errors().map(({ range }) => range.start.line + 1),
          lines,
        ),
      );
    };
    const objective = await write(
      'debug/typed.ts',
      `${imports}export const options = { memory: 3,  };\n${OBJECTIVE}`,
    );
    await errorLinesOf(objective, [3]);
    const ask = (provider, column) =>
      vscode.commands.executeCommand(
        `vscode.execute${provider}Provider`,
        objective,
        new vscode.Position(3, column),
      );
    assert.ok((await ask('CompletionItem', 36)).items.some(({ label }) => label === 'lineSearch'));
    assert.match((await ask('Hover', 27))[0].contents.map(({ value }) => value).join(), /curvature pairs/);
    await errorLinesOf(await write('debug/untyped.ts', imports), [1, 2]);
  });
});
