import * as vscode from 'vscode';
import type { Experiments } from './experiments/experiments';

/** Shows how far the runs have come, and stops them on a click: a run carries on when the panel is closed. */
export function showActivity(experiments: Experiments): vscode.Disposable {
  const item = vscode.window.createStatusBarItem('aggmbfgs.running', vscode.StatusBarAlignment.Left);
  item.name = 'AggMBFGS Lab';
  item.command = 'aggmbfgs.stop';
  let shown = '';

  experiments.on('change', () => {
    const { running } = experiments;
    const total = running.reduce((sum, { requests }) => sum + requests.length, 0);
    const done = running.reduce((sum, { pending }) => sum - pending, total);
    if (shown === `${done}/${total}`) return;
    shown = `${done}/${total}`;
    if (total === 0) return item.hide();
    item.text = `$(loading~spin) AggMBFGS${total > 1 ? ` ${shown}` : ''} $(debug-stop)`;
    item.tooltip = `Stop ${running.map((experiment) => experiment.title).join(', ')}`;
    item.accessibilityInformation = { label: item.tooltip, role: 'button' };
    item.show();
  });
  return item;
}
