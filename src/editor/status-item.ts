import * as vscode from 'vscode';
import type { Experiments } from './experiments/experiments';

/** Shows that something runs, and stops it on a click: a run carries on when the panel is closed. */
export function showActivity(experiments: Experiments): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('aggmbfgs.running', vscode.StatusBarAlignment.Left);
  item.name = 'AggMBFGS Lab';
  item.command = 'aggmbfgs.stop';
  let shown = 0;

  experiments.on('change', () => {
    const { running } = experiments;
    if (running.length === shown) return;
    shown = running.length;
    item.text = `$(loading~spin) AggMBFGS${shown > 1 ? ` (${shown})` : ''} $(debug-stop)`;
    item.tooltip = `Stop ${running.map((experiment) => experiment.title).join(', ')}`;
    item.accessibilityInformation = { label: item.tooltip, role: 'button' };
    if (shown > 0) item.show();
    else item.hide();
  });
  return item;
}
