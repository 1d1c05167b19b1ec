import * as vscode from 'vscode';
import { namedFiles } from '../../experiment/output-path';
import { canonicalPath } from '../../loader/compile/unsaved';
import { pathOf } from '../documents';
import type { Experiments } from '../experiments/experiments';

/** Repeats the experiment on show when a file that it reads is saved. */
export function rerunOnSave(experiments: Experiments): vscode.Disposable {
  return vscode.workspace.onDidSaveTextDocument(({ uri }) => {
    const experiment = experiments.current;
    if (!experiment || experiment.imported) return;
    if (!vscode.workspace.getConfiguration('aggmbfgs', uri).get('rerunOnSave')) return;
    const saved = canonicalPath(pathOf(uri));
    const files = new Set([...experiment.requests.flatMap(namedFiles), ...experiment.files.keys()]);
    if ([...files].some((path) => canonicalPath(path) === saved)) void experiments.repeat(experiment);
  });
}
