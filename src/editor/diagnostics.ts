import * as vscode from 'vscode';
import type { SourceLocation } from '../base/errors';
import { openDocument, uriOf } from './documents';
import type { Experiments } from './experiments/experiments';
import { faultOf } from './panel/run-view';

/** Marks a run's fault at the user's own line, until that file is edited or the input is run again. */
export function reportDiagnostics(experiments: Experiments): vscode.Disposable {
  const collection = vscode.languages.createDiagnosticCollection('aggmbfgs');
  /** The fault may lie in a file that the input imports. */
  const markedFor = new Map<string, vscode.Uri>();

  experiments.on('begin', ({ requests }) => {
    for (const path of new Set(requests.flatMap(({ path, methodFile }) => [path, methodFile ?? path]))) {
      const marked = markedFor.get(path);
      if (marked) collection.delete(marked);
    }
  });
  experiments.on('runEnd', (run) => {
    const fault = faultOf(run);
    if (!fault?.location) return;
    const uri = uriOf(fault.location.file);
    const diagnostic = new vscode.Diagnostic(rangeOf(uri, fault.location), fault.message);
    diagnostic.source = 'AggMBFGS';
    collection.set(uri, [diagnostic]);
    const { path, methodFile } = run.input;
    markedFor.set(methodFile && (!path || fault.location.file === methodFile) ? methodFile : path, uri);
  });
  return vscode.Disposable.from(
    collection,
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (contentChanges.length > 0 && collection.has(document.uri)) collection.delete(document.uri);
    }),
    vscode.workspace.onDidCloseTextDocument(({ uri, isUntitled }) => isUntitled && collection.delete(uri)),
  );
}

/** From the column to the end of the line. */
function rangeOf(uri: vscode.Uri, { line, column = 1 }: SourceLocation): vscode.Range {
  const row = Math.max(0, line - 1);
  const range = new vscode.Range(row, Math.max(0, column - 1), row, 10_000);
  return openDocument(uri)?.validateRange(range) ?? range;
}
