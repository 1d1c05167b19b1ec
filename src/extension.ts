// Activation happens in every TypeScript project, so it only registers: the rest loads when first needed.
import * as vscode from 'vscode';
import { COMMAND_NAMES, PANEL_TYPE } from './editor/names';
import { offerObjectiveActions } from './editor/objective-lens';
import type { Workbench } from './editor/workbench';

let loaded: Promise<Workbench> | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const workbench = (): Promise<Workbench> =>
    (loaded ??= import('./editor/workbench').then(({ Workbench }) => new Workbench(context)));

  context.subscriptions.push(
    ...COMMAND_NAMES.map((name) =>
      vscode.commands.registerCommand(`aggmbfgs.${name}`, async (...given: unknown[]) =>
        (await workbench()).execute(name, given),
      ),
    ),
    vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, {
      deserializeWebviewPanel: async (view) => (await workbench()).restorePanel(view),
    }),
    offerObjectiveActions(() => void workbench().then((ready) => ready.warmUp())),
  );
}

export async function deactivate(): Promise<void> {
  await (await loaded)?.dispose();
}
