import * as vscode from 'vscode';
import type { Options } from '../../base/options';
import { commandLine } from '../../cli/command-line';
import { namedFiles } from '../../experiment/output-path';
import { defaultFolder, openDocument, uriOf } from '../documents';
import type { Experiment } from '../experiments/experiment';
import { inert, notifyBriefly } from '../notify';

/** Copies the line that repeats the experiment in a terminal at the workspace's folder, and resolves to it. */
export async function copyAsCommand({ requests, runs, settings, files }: Experiment): Promise<string> {
  // A terminal has no settings. Where a file's own option won over one, it wins there too.
  const had = new Map(runs.map(({ request, options }) => [request, options]));
  const overruled = (name: keyof Options, value: unknown): boolean =>
    [...had].some(([{ overrides }, options]) => !(name in overrides) && (options[name] ?? value) !== value);
  const layers = Object.entries(settings).map(([kind, layer]) => {
    const held = Object.entries(layer).filter(([name, value]) => !overruled(name as keyof Options, value));
    return [kind, Object.fromEntries(held)] as const;
  });
  const layerOf = new Map(layers);
  const complete = requests.map((request) => ({
    ...request,
    overrides: { ...layerOf.get(request.kind), ...request.overrides },
  }));
  const line = commandLine(
    complete,
    defaultFolder(),
    /pwsh|powershell/i.test(vscode.env.shell) ? 'powershell' : 'posix',
  );
  await vscode.env.clipboard.writeText(line);

  const unsaved = [...new Set([...requests.flatMap(namedFiles), ...files.keys()])]
    .map(uriOf)
    .filter((uri) => uri.scheme !== 'file' || openDocument(uri)?.isDirty);
  if (unsaved.length === 0) notifyBriefly('Copied the command');
  else {
    const names = unsaved.map((uri) => vscode.workspace.asRelativePath(uri)).join(', ');
    void vscode.window.showWarningMessage(
      inert(`Copied the command. It reads from the disk, so save ${names} first.`),
    );
  }
  return line;
}
