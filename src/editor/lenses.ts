import * as vscode from 'vscode';
import { CODE_LANGUAGES, type CommandName } from './names';
import { roleOf, type Role } from './source/role';

const LINKS: Record<Role['role'], [title: string, command: CommandName, options?: object][]> = {
  objective: [
    ['Run AggMBFGS', 'runObjective', { method: 'aggmbfgs' }],
    ['Run M-LBFGS', 'runObjective', { method: 'mlbfgs' }],
    ['Compare Methods', 'compareChosenMethods'],
    ['Debug', 'debugObjective'],
  ],
  method: [
    ['Race against AggMBFGS', 'raceMethod'],
    ['Run on…', 'runMethodOn'],
    ['Debug', 'debugMethod'],
  ],
};

/**
 * Shows the CodeLens, the title bar's button and the menu items on files that look like objectives or methods.
 * `onSighting` is called when such a file is shown, since a run is then likely.
 */
export function offerActions(onSighting: () => void): vscode.Disposable {
  const settingChanged = new vscode.EventEmitter<void>();
  const active = { objective: false, method: false };

  function updateContext(): void {
    // While the panel has the focus there is no active editor, and the button beside it should stay.
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const roles = (activeTextEditor ? [activeTextEditor] : visibleTextEditors).map(
      ({ document }) => roleOf(document)?.role,
    );
    for (const role of ['objective', 'method'] as const) {
      const found = roles.includes(role);
      if (found && vscode.workspace.isTrusted) onSighting();
      if (found !== active[role])
        void vscode.commands.executeCommand('setContext', `aggmbfgs.${role}IsActive`, found);
      active[role] = found;
    }
  }

  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    // Asked for soon after every edit, so the context needs no listener of its own on each key stroke.
    updateContext();
    const found = roleOf(document);
    const { uri } = document;
    if (!found || !vscode.workspace.getConfiguration('aggmbfgs', uri).get('codeLens')) return [];
    const { range } = document.lineAt(document.positionAt(found.offset));
    return LINKS[found.role].map(
      ([title, name, options = {}]) =>
        new vscode.CodeLens(range, { title, command: `aggmbfgs.${name}`, arguments: [uri, options] }),
    );
  }

  updateContext();
  return vscode.Disposable.from(
    settingChanged,
    vscode.languages.registerCodeLensProvider(CODE_LANGUAGES, {
      provideCodeLenses,
      onDidChangeCodeLenses: settingChanged.event,
    }),
    vscode.window.onDidChangeActiveTextEditor(updateContext),
    vscode.workspace.onDidChangeConfiguration((event) => {
      if (event.affectsConfiguration('aggmbfgs.codeLens')) settingChanged.fire();
    }),
  );
}
