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
  const isActive = (): boolean => view.active && tabGroups.activeTabGroup.viewColumn === view.viewColumn;
  let isOpen = true;
  const lockIfActive = async (): Promise<void> => {
    if (!isActive() || tabGroups.activeTabGroup.tabs.length > 1 || tabGroups.all.length === 1) return;
    await vscode.commands.executeCommand('workbench.action.lockEditorGroup');
    // If the focus left while the command was on its way, the lock went to the user's own group.
    if (isOpen && isActive()) listeners.dispose();
    else await vscode.commands.executeCommand('workbench.action.unlockEditorGroup');
  };
  const onChange = (): void => {
    clearTimeout(pause);
    pause = setTimeout(() => void lockIfActive(), SETTLE_MILLISECONDS);
  };
  // The panel and the groups learn of a change of focus in no fixed order.
  const listeners = vscode.Disposable.from(
    view.onDidChangeViewState(onChange),
    tabGroups.onDidChangeTabGroups(onChange),
    view.onDidDispose(() => {
      isOpen = false;
      listeners.dispose();
    }),
    { dispose: () => clearTimeout(pause) },
  );
}
