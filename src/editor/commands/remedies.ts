import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Remedy } from '../../base/errors';
import { OPTIONS, type Options } from '../../base/options';
import { parseStart, startText } from '../../objective/parse-start';
import type { RunRequest } from '../../experiment/types';
import { withOptions } from '../experiments/request';
import type { Experiments } from '../experiments/experiments';
import type { Run } from '../../run/run';
import type { Experiment } from '../experiments/experiment';
import { faultOf } from '../panel/run-view';
import { askFor } from './prompt';

/** The first time. Each further click doubles the number. */
const RESTARTS = 20;

/** The start last typed for each file, to offer again. */
const typedStarts = new Map<string, string>();

/** Mends what stopped a run, asking the user where that is needed, and runs the experiment again. */
export async function applyRemedy(experiments: Experiments, experiment: Experiment, run: Run): Promise<void> {
  const remedy = faultOf(run)?.remedy;
  if (!remedy) {
    // The one button without a remedy of the engine's is the one for Restricted Mode.
    await vscode.commands.executeCommand('workbench.trust.manage');
    return;
  }
  const { path } = run.input;
  const mend = await chooseMend(remedy, path, run.options);
  if (!mend) return;
  const affected = (request: RunRequest): boolean =>
    request.path === path && request.cutest === run.input.cutest;
  if (!experiment.isSuite && !experiment.requests.every(affected)) {
    await experiments.extend(experiment, mend(run.request));
    return;
  }
  const mended = experiment.requests.map((request) => (affected(request) ? mend(request) : request));
  const pending = experiments.start(mended, experiment);
  const next = experiments.current;
  const [first] = await pending;
  // A file may lack both a clear function and a start.
  if (next && remedy.kind === 'choose-export' && faultOf(first)?.remedy?.kind === 'give-start') {
    await applyRemedy(experiments, next, first);
  }
}

/** The change to a request that a remedy stands for. Undefined if the user is asked, and gives up. */
export async function chooseMend(
  remedy: Remedy,
  path: string,
  options: Options = {},
): Promise<((request: RunRequest) => RunRequest) | undefined> {
  switch (remedy.kind) {
    case 'automatic-gradient':
      return (request) => withOptions(request, { gradient: 'automatic' });
    case 'restarts': {
      const restarts = Math.min(OPTIONS.restarts.maximum, Math.max(RESTARTS, 2 * (options.restarts ?? 0)));
      return (request) => withOptions(request, { restarts });
    }
    case 'singular-value':
      return (request) => withOptions(request, { which: 'singular' });
    case 'choose-export': {
      const title = `Which function of ${basename(path)} is the objective?`;
      const exportName = await vscode.window.showQuickPick(remedy.names, { title, ignoreFocusOut: true });
      return exportName === undefined ? undefined : (request) => ({ ...request, exportName });
    }
    case 'give-start': {
      const box = {
        title: `Start for ${basename(path)}`,
        prompt:
          'One number for each variable, or names as in a=1, b=2. Export x0 from the file to skip this question.',
        placeHolder: '-1.2, 1',
        value: typedStarts.get(path),
      };
      const typed = await askFor(box, parseStart);
      if (!typed) return undefined;
      typedStarts.set(path, startText(typed));
      return (request) =>
        request.kind === 'minimize' ? { ...request, start: { ...request.start, ...typed } } : request;
    }
  }
}
