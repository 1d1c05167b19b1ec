import * as vscode from 'vscode';

/** A new group takes the focus just after it appears, and would get the lock in the panel's place. */
const SETTLE_MILLISECONDS = 200;

/**
 * Keeps files from opening over a panel that has an editor group to itself. They open in the active group,
 * and only that group can be locked, so the lock waits for the first focus there. A user who unlocks it is obeyed.
 */
export function lockGroupOnFirstFocus(view: vscode.WebviewPanel): void {
  const { tabGroups } = vscode.window;
  let pause: NodeJS.Timeout | undefined;
  const lockIfActive = (): void => {
    const { tabs, viewColumn } = tabGroups.activeTabGroup;
    if (!view.active || viewColumn !== view.viewColumn) return;
    if (tabs.length > 1 || tabGroups.all.length === 1) return;
    listeners.dispose();
    void vscode.commands.executeCommand('workbench.action.lockEditorGroup');
  };
  const onChange = (): void => {
    clearTimeout(pause);
    pause = setTimeout(lockIfActive, SETTLE_MILLISECONDS);
  };
  // The panel and the groups learn of a change of focus in no fixed order.
  const listeners = vscode.Disposable.from(
    view.onDidChangeViewState(onChange),
    tabGroups.onDidChangeTabGroups(onChange),
    view.onDidDispose(() => void listeners.dispose()),
    { dispose: () => clearTimeout(pause) },
  );
}
