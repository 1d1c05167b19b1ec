import * as vscode from 'vscode';
import { hasFileSystem } from './documents';
import { CODE_LANGUAGES } from './names';
import { findObjective } from './source/find-objective';

/**
 * Shows the CodeLens, the title bar's button and the menu items on files that look like objectives.
 * `onSighting` is called when such a file is shown, since a run is then likely.
 */
export function offerObjectiveActions(onSighting: () => void): vscode.Disposable {
  const known = new WeakMap<vscode.TextDocument, { version: number; offset?: number }>();
  const settingChanged = new vscode.EventEmitter<void>();
  let active = false;

  function objectiveOffset(document: vscode.TextDocument): number | undefined {
    if (!CODE_LANGUAGES.includes(document.languageId) || /\.d\.[cm]?ts$/.test(document.fileName))
      return undefined;
    // A notebook's cell or another extension's preview is not a file of the user's.
    if (!document.isUntitled && !hasFileSystem(document.uri)) return undefined;
    let entry = known.get(document);
    if (entry?.version !== document.version) {
      entry = { version: document.version, offset: findObjective(document.getText()) };
      known.set(document, entry);
    }
    return entry.offset;
  }

  function updateContext(): void {
    const found = objectiveIsActive();
    if (found && vscode.workspace.isTrusted) onSighting();
    if (found !== active)
      void vscode.commands.executeCommand('setContext', 'aggmbfgs.objectiveIsActive', found);
    active = found;
  }

  /** While the panel has the focus there is no active editor, and the button beside it should stay. */
  function objectiveIsActive(): boolean {
    const { activeTextEditor, visibleTextEditors } = vscode.window;
    const editors = activeTextEditor ? [activeTextEditor] : visibleTextEditors;
    return editors.some(({ document }) => objectiveOffset(document) !== undefined);
  }

  function provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    // Asked for soon after every edit, so the context needs no listener of its own on each key stroke.
    updateContext();
    const offset = objectiveOffset(document);
    const { uri } = document;
    if (offset === undefined || !vscode.workspace.getConfiguration('aggmbfgs', uri).get('codeLens'))
      return [];
    const { range } = document.lineAt(document.positionAt(offset));
    const lens = (title: string, name: string, options = {}): vscode.CodeLens =>
      new vscode.CodeLens(range, { title, command: `aggmbfgs.${name}`, arguments: [uri, options] });
    return [
      lens('Run AggMBFGS', 'runObjective', { method: 'aggmbfgs' }),
      lens('Run M-LBFGS', 'runObjective', { method: 'mlbfgs' }),
      lens('Compare Methods', 'compareMethods'),
      lens('Debug', 'debugObjective'),
    ];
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
