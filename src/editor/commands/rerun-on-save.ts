import * as vscode from 'vscode';
import { canonicalPath } from '../../loader/compile/unsaved';
import { pathOf } from '../documents';
import type { Experiments } from '../experiments/experiments';

/** Repeats the experiment on show when its objective or method file is saved, or an import or a data file of those. */
export function rerunOnSave(experiments: Experiments): vscode.Disposable {
  return vscode.workspace.onDidSaveTextDocument(({ uri }) => {
    const experiment = experiments.current;
    if (!experiment || experiment.imported) return;
    if (!vscode.workspace.getConfiguration('aggmbfgs', uri).get('rerunOnSave')) return;
    const saved = canonicalPath(pathOf(uri));
    const code = experiment.requests.flatMap(({ kind, path, methodFile }) => [
      kind === 'minimize' && path,
      methodFile,
    ]);
    const files = new Set([...code.filter((path): path is string => !!path), ...experiment.files]);
    if ([...files].some((path) => canonicalPath(path) === saved)) void experiments.repeat(experiment);
  });
}
