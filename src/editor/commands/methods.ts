import type * as vscode from 'vscode';
import { METHOD_LABELS, OPTIONS, type Method } from '../../base/options';

const DESCRIPTIONS: Record<Method, string> = {
  aggmbfgs: 'limited memory, with displacement aggregation',
  mlbfgs: 'limited memory; drops the oldest pair',
  mbfgs: 'a full matrix, for small problems',
  lbfgs: 'the textbook baseline',
  krylov: 'the reference solver for matrices',
};

export function methodItems(forMatrix: boolean): (vscode.QuickPickItem & { method: Method })[] {
  return OPTIONS.method.choices
    .filter((method) => forMatrix || method !== 'krylov')
    .map((method) => ({ method, label: METHOD_LABELS[method], description: DESCRIPTIONS[method] }));
}
