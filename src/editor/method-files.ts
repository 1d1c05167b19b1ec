import { readFile, stat } from 'node:fs/promises';
import * as vscode from 'vscode';
import { pathOf } from './documents';
import { roleOf } from './source/role';
import { findMethod } from './source/find-method';

const SOURCES = '**/*.{ts,js,mts,mjs,cts,cjs}';
const NOT_THE_USERS = '**/{node_modules,.git}/**';
/** A larger project's method files are found once they are opened or saved. */
const MOST_SEARCHED = 3000;
const MOST_BYTES = 200_000;

export interface MethodFile {
  path: string;
  /** As the Explorer would name it. */
  label: string;
}

/** The workspace's method files, and those open in the editor. Searched when first asked for, and then watched. */
export class MethodFiles implements vscode.Disposable {
  private readonly onDisk = new Set<string>();
  /** Files are looked at in turn, so that an older look cannot undo a newer one. */
  private looked?: Promise<void>;
  private listeners?: vscode.Disposable;

  constructor(private readonly onChange: () => void) {}

  async all(): Promise<MethodFile[]> {
    await (this.looked ??= this.search());
    return this.known();
  }

  /** Without waiting for the search. */
  known(): MethodFile[] {
    this.looked ??= this.search();
    const files = new Map([...this.onDisk].map((path) => [path, vscode.workspace.asRelativePath(path)]));
    for (const document of vscode.workspace.textDocuments) {
      const { uri, isUntitled, isDirty } = document;
      // The editor keeps a file's document for a while after the file has gone.
      const isInView =
        isUntitled || isDirty || vscode.window.visibleTextEditors.some((each) => each.document === document);
      if (isInView && roleOf(document)?.role === 'method')
        files.set(pathOf(uri), isUntitled ? uri.path : vscode.workspace.asRelativePath(uri));
    }
    return [...files]
      .map(([path, label]) => ({ path, label }))
      .sort((a, b) => a.label.localeCompare(b.label));
  }

  dispose(): void {
    this.listeners?.dispose();
  }

  private async search(): Promise<void> {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    const inTurn = (look: () => Promise<void>): void => void (this.looked = this.looked?.then(look, look));
    this.listeners = vscode.Disposable.from(
      watcher,
      watcher.onDidCreate((uri) => inTurn(() => this.examineNew(uri))),
      watcher.onDidChange((uri) => inTurn(() => this.examine(uri))),
      watcher.onDidDelete(({ fsPath }) => {
        for (const path of this.onDisk)
          if (path.startsWith(fsPath)) inTurn(() => this.examine(vscode.Uri.file(path)));
      }),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => inTurn(() => this.examine(uri))),
    );
    for (const uri of await vscode.workspace.findFiles(SOURCES, NOT_THE_USERS, MOST_SEARCHED))
      await this.examine(uri);
  }

  /** A folder that is moved in comes as one event. */
  private async examineNew(uri: vscode.Uri): Promise<void> {
    if (isForeign(uri)) return;
    if (!(await stat(uri.fsPath).catch(() => undefined))?.isDirectory()) return this.examine(uri);
    const pattern = new vscode.RelativePattern(uri, SOURCES);
    for (const file of await vscode.workspace.findFiles(pattern, NOT_THE_USERS, MOST_SEARCHED))
      await this.examine(file);
  }

  private async examine(uri: vscode.Uri): Promise<void> {
    const path = uri.fsPath;
    if (isForeign(uri) || !/(?<!\.d)\.[cm]?[jt]s$/.test(path)) return;
    const found = await stat(path).catch(() => undefined);
    const text =
      found?.isFile() && found.size < MOST_BYTES ? await readFile(path, 'utf8').catch(() => '') : '';
    const isMethod = findMethod(text) !== undefined;
    if (isMethod === this.onDisk.has(path)) return;
    if (isMethod) this.onDisk.add(path);
    else this.onDisk.delete(path);
    this.onChange();
  }
}

function isForeign(uri: vscode.Uri): boolean {
  return (
    uri.scheme !== 'file' || /(^|\/)(node_modules|\.git)(\/|$)/.test(vscode.workspace.asRelativePath(uri))
  );
}
