import { basename } from 'node:path';
import * as vscode from 'vscode';
import type { Remedy } from '../../base/errors';
import { withOptions, type Job } from '../lab/job';
import type { Lab } from '../lab/lab';
import type { LiveRun } from '../lab/live-run';
import type { Session } from '../lab/session';
import { parseNumbers } from '../panel/numbers';
import { faultOf } from '../panel/run-view';
import { askFor } from './prompt';

/** The start last typed for each file, to offer again. */
const typedStarts = new Map<string, string>();

/** Mends what stopped a run, asking the user where that is needed, and runs the experiment again. */
export async function applyRemedy(lab: Lab, session: Session, run: LiveRun): Promise<void> {
  const remedy = faultOf(run)?.remedy;
  if (!remedy) {
    // The one button without a remedy of the engine's is the one for Restricted Mode.
    await vscode.commands.executeCommand('workbench.trust.manage');
    return;
  }
  const { path } = run.input;
  const mend = await chooseMend(remedy, path);
  if (!mend) return;
  const affected = (job: Job): boolean => job.kind !== 'suite' && job.path === path;
  if (run.job && !session.jobs.every(affected)) {
    await lab.extend(session, mend(run.job));
    return;
  }
  const pending = lab.start(session.jobs.map(mend));
  const next = lab.current;
  const [first] = await pending;
  // A file may lack both a clear function and a start.
  if (next && remedy.kind === 'choose-export' && faultOf(first)?.remedy?.kind === 'give-start') {
    await applyRemedy(lab, next, first);
  }
}

async function chooseMend(remedy: Remedy, path: string): Promise<((job: Job) => Job) | undefined> {
  switch (remedy.kind) {
    case 'automatic-gradient':
      return (job) => withOptions(job, { gradient: 'automatic' });
    case 'restarts':
      return (job) => withOptions(job, { restarts: 20 });
    case 'singular-value':
      return (job) => withOptions(job, { which: 'singular' });
    case 'choose-export': {
      const title = `Which function of ${basename(path)} is the objective?`;
      const exportName = await vscode.window.showQuickPick(remedy.names, { title, ignoreFocusOut: true });
      return exportName === undefined ? undefined : (job) => ({ ...job, exportName });
    }
    case 'give-start': {
      const box = {
        title: `Start for ${basename(path)}`,
        prompt: 'One number for each variable. Export x0 from the file to skip this question.',
        placeHolder: '-1.2, 1',
        value: typedStarts.get(path),
      };
      const x0 = await askFor(box, parseNumbers);
      if (!x0) return undefined;
      typedStarts.set(path, x0.join(', '));
      return (job) => (job.kind === 'minimize' ? { ...job, start: { ...job.start, x0 } } : job);
    }
  }
}
