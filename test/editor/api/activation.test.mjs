import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { eventually } from '../harness/eventually.mjs';
import { file, vscode, withSettings } from './editor-api.mjs';

const extension = vscode.extensions.getExtension('aggmbfgs.aggmbfgs');
const loadedFiles = () =>
  Object.keys(createRequire(import.meta.url).cache).filter((path) =>
    path.startsWith(join(extension.extensionPath, 'dist')),
  );

async function lensesOf(name) {
  await vscode.window.showTextDocument(file(name));
  const lenses = await vscode.commands.executeCommand('vscode.executeCodeLensProvider', file(name));
  return lenses.filter(({ command }) => command?.command.startsWith('aggmbfgs.'));
}

describe('activation', () => {
  it('loads only the small entry for a TypeScript file that is no objective', async () => {
    await vscode.window.showTextDocument(file('ordinary.ts'));
    await eventually(() => assert.ok(extension.isActive));
    assert.deepEqual(await lensesOf('ordinary.ts'), []);
    assert.deepEqual(loadedFiles(), [join(extension.extensionPath, 'dist', 'extension.js')]);
  });

  it('registers every command of the manifest', async () => {
    const registered = await vscode.commands.getCommands();
    for (const { command } of extension.packageJSON.contributes.commands)
      assert.ok(registered.includes(command), command);
  });

  it('puts the CodeLens on the line of f, unless a setting turns it off', async () => {
    const lenses = await lensesOf('rosenbrock.ts');
    assert.deepEqual(
      lenses.map(({ command, range }) => [command.title, range.start.line]),
      [
        ['Run AggMBFGS', 2],
        ['Run M-LBFGS', 2],
        ['Compare Methods', 2],
        ['Debug', 2],
      ],
    );
    await withSettings({ codeLens: false }, async () =>
      assert.deepEqual(await lensesOf('rosenbrock.ts'), []),
    );
  });
});
