import { realpathSync } from 'node:fs';
import * as vscode from 'vscode';
import { pathOf, uriOf } from '../documents';
import type { Experiments } from '../experiments/experiments';

/** Repeats the experiment on show when its objective is saved, or an import or a data file of that. */
export function rerunOnSave(experiments: Experiments): vscode.Disposable {
  return vscode.workspace.onDidSaveTextDocument(({ uri }) => {
    const experiment = experiments.current;
    const request = experiment?.requests.at(0);
    if (!experiment || experiment.imported || request?.kind !== 'minimize') return;
    if (!vscode.workspace.getConfiguration('aggmbfgs', uriOf(request.path)).get('rerunOnSave')) return;
    const saved = realPath(pathOf(uri));
    if ([request.path, ...experiment.files].some((path) => realPath(path) === saved))
      void experiments.repeat(experiment);
  });
}

/** An import may reach a file through a link, or in another letter case. */
function realPath(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return path;
  }
}
