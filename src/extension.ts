// Activation happens in every TypeScript project, so it only registers: the rest loads when first needed.
import * as vscode from 'vscode';
import { COMMAND_NAMES, PANEL_TYPE } from './editor/names';
import { offerActions } from './editor/lenses';
import type { Commands } from './editor/main';

let loaded: Promise<Commands> | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const commands = (): Promise<Commands> =>
    (loaded ??= import('./editor/main').then(({ Commands }) => new Commands(context)));

  context.subscriptions.push(
    ...COMMAND_NAMES.map((name) =>
      vscode.commands.registerCommand(`aggmbfgs.${name}`, async (...given: unknown[]) =>
        (await commands()).execute(name, given),
      ),
    ),
    vscode.window.registerWebviewPanelSerializer(PANEL_TYPE, {
      deserializeWebviewPanel: async (view) => (await commands()).restorePanel(view),
    }),
    offerActions(() => void commands().then((ready) => ready.warmUp())),
  );
}

export async function deactivate(): Promise<void> {
  await (await loaded)?.dispose();
}
