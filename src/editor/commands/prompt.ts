import * as vscode from 'vscode';
import { messageOf } from '../notify';

/** Asks until `parse` accepts the text. Undefined if the user gives up. */
export async function askFor<T>(
  box: vscode.InputBoxOptions,
  parse: (text: string) => T,
): Promise<T | undefined> {
  const text = await vscode.window.showInputBox({
    ...box,
    // The panel opens at the same moment, and would otherwise dismiss the box.
    ignoreFocusOut: true,
    validateInput(typed) {
      try {
        parse(typed);
        return undefined;
      } catch (error) {
        return messageOf(error);
      }
    },
  });
  return text === undefined ? undefined : parse(text);
}
