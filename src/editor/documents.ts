// The engine knows files by path; the editor has documents that are untitled, unsaved or on no disk.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, isAbsolute, join } from 'node:path';
import * as vscode from 'vscode';
import { InputError, type SourceLocation } from '../base/errors';
import { TEXT_IMPORT } from '../loader/text-import';
import { CODE_LANGUAGES } from './names';

/** The documents that are not on disk, by the path that each was given. */
const standIns = new Map<string, vscode.Uri>();

export function defaultFolder(): string {
  return vscode.workspace.workspaceFolders?.find(({ uri }) => uri.scheme === 'file')?.uri.fsPath ?? homedir();
}

export function pathOf(uri: vscode.Uri): string {
  let path = uri.fsPath;
  if (uri.scheme === 'file') {
    standIns.delete(path);
    return path;
  }
  if (!isAbsolute(path)) {
    const language = openDocument(uri)?.languageId ?? '';
    const extension = language.startsWith('javascript')
      ? '.js'
      : language.startsWith('typescript')
        ? '.ts'
        : '';
    const name = basename(path) + (/\.\w+$/.test(path) ? '' : extension);
    // It must not take the place of a real file of that name.
    path = join(defaultFolder(), existsSync(join(defaultFolder(), name)) ? `unsaved ${name}` : name);
  }
  standIns.set(path, uri);
  return path;
}

export function uriOf(path: string): vscode.Uri {
  // An untitled document outlives a reload, which the table of stand-ins does not.
  for (const { uri, isUntitled } of vscode.workspace.textDocuments) {
    if (isUntitled && !isAbsolute(uri.fsPath)) pathOf(uri);
  }
  return standIns.get(path) ?? vscode.Uri.file(path);
}

/** Frees the name of a document that has closed, and returns the paths that stood for it. */
export function forgetStandIn(uri: vscode.Uri): string[] {
  const paths = [...standIns].filter(([, each]) => each.toString() === uri.toString()).map(([path]) => path);
  for (const path of paths) standIns.delete(path);
  return paths;
}

export function openDocument(uri: vscode.Uri): vscode.TextDocument | undefined {
  return vscode.workspace.textDocuments.find((document) => document.uri.toString() === uri.toString());
}

/** False for what is only text in the editor: an untitled file, a notebook's cell, an extension's preview. */
export function hasFileSystem({ scheme }: vscode.Uri): boolean {
  return scheme === 'file' || vscode.workspace.fs.isWritableFileSystem(scheme) !== undefined;
}

/** By path: the unsaved text of these files, and of every file that they might import. */
export async function unsavedCode(paths: string[]): Promise<Record<string, string>> {
  const unsaved: Record<string, string> = {};
  for (const document of vscode.workspace.textDocuments) {
    const importable =
      [...CODE_LANGUAGES, 'json', 'jsonc'].includes(document.languageId) ||
      TEXT_IMPORT.test(document.fileName);
    if (document.isDirty && document.uri.scheme === 'file' && importable) {
      unsaved[document.uri.fsPath] = document.getText();
    }
  }
  for (const path of paths) {
    const contents = await contentsApartFromDisk(path);
    if (contents) unsaved[path] = new TextDecoder().decode(contents);
  }
  return unsaved;
}

/** Undefined where the disk has the same: the engine then streams the file itself, whatever its size. */
export async function contentsApartFromDisk(path: string): Promise<Uint8Array | undefined> {
  const uri = uriOf(path);
  const document = openDocument(uri);
  if (document && (document.isDirty || !hasFileSystem(uri)))
    return new TextEncoder().encode(document.getText());
  if (!hasFileSystem(uri))
    throw new InputError(`${basename(path)} was closed, or saved under a new name. Run it from its editor.`);
  return uri.scheme === 'file' ? undefined : vscode.workspace.fs.readFile(uri);
}

/** The column where the file already is, or else the nearest that shows neither the panel nor a walkthrough. */
export function columnFor(uri: vscode.Uri): vscode.ViewColumn {
  const holdsFile = ({ input }: vscode.Tab): boolean =>
    input instanceof vscode.TabInputText && input.uri.toString() === uri.toString();
  const groups = [vscode.window.tabGroups.activeTabGroup, ...vscode.window.tabGroups.all];
  const group =
    groups.find(({ tabs }) => tabs.some(holdsFile)) ??
    groups.find(
      ({ activeTab: tab }) => !tab || (tab.input && !(tab.input instanceof vscode.TabInputWebview)),
    );
  return group?.viewColumn ?? vscode.ViewColumn.Beside;
}

/** The column in which the file is on view. */
export function columnShowing(path: string | undefined): vscode.ViewColumn | undefined {
  const uri = path && uriOf(path).toString();
  return vscode.window.visibleTextEditors.find(({ document }) => document.uri.toString() === uri)?.viewColumn;
}

/** Goes through `vscode.open`, which also takes files too large to be handed to an extension. */
export async function reveal({ file, line, column = 1 }: SourceLocation): Promise<void> {
  const uri = uriOf(file);
  const place = new vscode.Position(Math.max(0, line - 1), Math.max(0, column - 1));
  const options = { viewColumn: columnFor(uri), selection: new vscode.Range(place, place) };
  await vscode.commands.executeCommand('vscode.open', uri, options);
}
