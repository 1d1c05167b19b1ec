// Notices when a file is no longer as the experiment on show read it.
import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import * as vscode from 'vscode';
import { openDocument, pathOf, uriOf } from './documents';
import type { Experiments } from './experiments/experiments';

/** A larger file is told by its size and date, so that it is not read again. */
const MOST_BYTES_READ = 2 * 2 ** 20;
/** In milliseconds, so that a burst of typing is looked at once. */
const PAUSE = 250;

/** Equal for the same text, saved or not. Undefined if the file is not there. */
export function fingerprintOf(path: string): string | undefined {
  const uri = uriOf(path);
  const document = openDocument(uri);
  try {
    if (document && (document.isDirty || uri.scheme !== 'file')) return digestOf(document.getText());
    const found = statSync(path);
    if (!found.isFile() || found.size > MOST_BYTES_READ) return `${found.size}:${found.mtimeMs}`;
    const bytes = readFileSync(path);
    return digestOf(bytes.includes(0) ? bytes.toString('base64') : bytes.toString());
  } catch {
    return undefined;
  }
}

/** Saving may add a mark, other line ends or a last one. */
function digestOf(text: string): string {
  const plain = text
    .replace(/^\uFEFF/, '')
    .replaceAll('\r\n', '\n')
    .trimEnd();
  return createHash('sha256').update(plain).digest('base64').slice(0, 22);
}

export function watchInputs(experiments: Experiments): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  let shown = experiments.current;
  const checkSoon = (): void => {
    clearTimeout(timer);
    timer = setTimeout(() => experiments.checkInputs(), PAUSE);
  };
  const onChange = (uri: vscode.Uri): void => {
    const isFile = uri.scheme === 'file' || uri.scheme === 'untitled';
    if (isFile && experiments.current?.files.has(uri.scheme === 'file' ? uri.fsPath : pathOf(uri)))
      checkSoon();
  };
  experiments.on('change', () => {
    if (shown !== experiments.current && !experiments.current?.running) checkSoon();
    shown = experiments.current;
  });
  const watcher = vscode.workspace.createFileSystemWatcher('**/*');
  return vscode.Disposable.from(
    watcher,
    watcher.onDidChange(onChange),
    watcher.onDidCreate(onChange),
    vscode.workspace.onDidChangeTextDocument(({ document }) => onChange(document.uri)),
    // The watcher sees only the workspace.
    vscode.window.onDidChangeWindowState(({ focused }) => focused && checkSoon()),
    { dispose: () => clearTimeout(timer) },
  );
}
