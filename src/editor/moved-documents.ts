// The editor reports a rename, but not a Save As. That shows as a file that takes a document's text, is saved,
// and then replaces the document's tab.
import { parse, join } from 'node:path';
import * as vscode from 'vscode';
import { forgetStandIn, openDocument, pathOf } from './documents';

/** In milliseconds, from the copy to the closing of the original. Formatting on save comes between them. */
const PATIENCE = 30_000;

interface Copy {
  file: vscode.Uri;
  at: number;
  isSaved: boolean;
}

/**
 * Calls `onMove` when a file or a folder is renamed, or a document is saved under a new name. An untitled document
 * that is thrown away moves to a path where nothing is, since the next new file will get its name.
 */
export function watchMoves(onMove: (from: string, to: string) => void): vscode.Disposable {
  /** By the original's URI. */
  const copies = new Map<string, Copy>();

  function noteCopy(file: vscode.TextDocument): void {
    if (file.isUntitled) return;
    const visible = vscode.window.visibleTextEditors.map(({ document }) => document);
    for (const original of vscode.workspace.textDocuments) {
      if (original === file || original.lineCount !== file.lineCount) continue;
      if ((original.isUntitled || visible.includes(original)) && isSameText(original, file))
        copies.set(original.uri.toString(), { file: file.uri, at: Date.now(), isSaved: false });
    }
  }

  function noteSave(file: vscode.TextDocument): void {
    // A file that is on view was saved in the ordinary way, whatever else has its text.
    if (!hasTab(file.uri)) noteCopy(file);
    for (const copy of copies.values()) if (copy.file.toString() === file.uri.toString()) copy.isSaved = true;
  }

  /** True if the document was saved under a new name. */
  function follow(original: vscode.Uri, path: string): boolean {
    const copy = copies.get(original.toString());
    if (!copy?.isSaved || Date.now() - copy.at > PATIENCE) return false;
    // Other documents with that text are not its original.
    for (const [key, { file }] of copies) if (file.toString() === copy.file.toString()) copies.delete(key);
    onMove(path, pathOf(copy.file));
    return true;
  }

  function onClose({ uri, isUntitled }: vscode.TextDocument): void {
    // A change of language closes a document and opens it again at once.
    if (isUntitled)
      setImmediate(() => {
        if (openDocument(uri)) return;
        for (const path of forgetStandIn(uri)) {
          const { dir, name, ext } = parse(path);
          if (!follow(uri, path)) onMove(path, join(dir, `${name} (closed)${ext}`));
        }
      });
  }

  return vscode.Disposable.from(
    vscode.workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) onMove(pathOf(oldUri), pathOf(newUri));
    }),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (
        contentChanges.length > 0 &&
        !vscode.window.visibleTextEditors.some((each) => each.document === document)
      )
        noteCopy(document);
    }),
    vscode.workspace.onDidSaveTextDocument(noteSave),
    vscode.workspace.onDidCloseTextDocument(onClose),
    vscode.window.tabGroups.onDidChangeTabs(({ closed }) => {
      for (const { input } of closed)
        if (input instanceof vscode.TabInputText && input.uri.scheme !== 'untitled' && !hasTab(input.uri))
          follow(input.uri, pathOf(input.uri));
    }),
  );
}

/** A saved file may have other line ends than its original. */
function isSameText(a: vscode.TextDocument, b: vscode.TextDocument): boolean {
  for (let line = 0; line < a.lineCount; line++)
    if (a.lineAt(line).text !== b.lineAt(line).text) return false;
  return true;
}

function hasTab(uri: vscode.Uri): boolean {
  return vscode.window.tabGroups.all
    .flatMap(({ tabs }) => tabs)
    .some(({ input }) => input instanceof vscode.TabInputText && input.uri.toString() === uri.toString());
}
