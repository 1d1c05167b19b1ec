import * as vscode from 'vscode';
import { canonicalPath } from '../../loader/compile/unsaved';
import { pathOf, uriOf } from '../documents';
import type { Experiments } from '../experiments/experiments';

/** Repeats the experiment on show when its objective is saved, or an import or a data file of that. */
export function rerunOnSave(experiments: Experiments): vscode.Disposable {
  return vscode.workspace.onDidSaveTextDocument(({ uri }) => {
    const experiment = experiments.current;
    const request = experiment?.requests.at(0);
    if (!experiment || experiment.imported || request?.kind !== 'minimize') return;
    if (!vscode.workspace.getConfiguration('aggmbfgs', uriOf(request.path)).get('rerunOnSave')) return;
    const saved = canonicalPath(pathOf(uri));
    if ([request.path, ...experiment.files].some((path) => canonicalPath(path) === saved))
      void experiments.repeat(experiment);
  });
}
