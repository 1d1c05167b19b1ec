// What the panel's buttons do.
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { OPTIONS } from '../../base/options';
import { exportAs, saveImage, saveVector } from '../commands/export';
import { applyRemedy } from '../commands/remedies';
import { copySolution, insertSolution } from '../commands/solution';
import { reveal } from '../documents';
import { comparison, memorySweep, multiStart } from '../lab/job';
import type { Lab } from '../lab/lab';
import type { LiveRun } from '../lab/live-run';
import type { Session } from '../lab/session';
import type { PageMessage, RunAction } from './messages';
import { faultOf } from './run-view';

export async function answerPage(
  lab: Lab,
  message: Exclude<PageMessage, { kind: 'ready' }>,
): Promise<unknown> {
  if (message.kind === 'command') return vscode.commands.executeCommand(`aggmbfgs.${message.command}`);
  const session = lab.current;
  if (!session) return undefined;
  switch (message.kind) {
    case 'stop':
      return session.stop();
    case 'run':
      return runVariation(lab, session, message);
    case 'export':
      return exportAs(session, message.format);
    case 'image':
      return saveImage(session, message.name, Buffer.from(message.base64, 'base64'));
    case 'act': {
      const run = session.runs.at(message.run);
      return run && act(lab, session, run, message.action);
    }
  }
}

function act(lab: Lab, session: Session, run: LiveRun, action: RunAction): Promise<unknown> {
  switch (action) {
    case 'reveal':
      return reveal(faultOf(run)?.location ?? { file: run.input.path, line: 1 });
    case 'remedy':
      return applyRemedy(lab, session, run);
    case 'copy':
      return copySolution(run);
    case 'insert':
      return insertSolution(run);
    case 'saveVector':
      return saveVector(session, run);
  }
}

async function runVariation(
  lab: Lab,
  session: Session,
  { run: index, changes, variation }: Extract<PageMessage, { kind: 'run' }>,
): Promise<unknown> {
  const run = session.runs.at(index);
  if (variation.kind === 'again' && Object.keys(changes).length === 0) return lab.repeat(session);
  if (!run?.job) return undefined;
  const job = {
    ...run.job,
    overrides: checkOptions({ ...run.job.overrides, ...changes }, "the panel's options"),
  };
  if (job.kind === 'suite') return lab.start([job]);
  switch (variation.kind) {
    case 'again':
      // A run that never began has no curve worth keeping.
      return session.runs.every((each) => each.records.trace.iteration.length === 0)
        ? lab.start([job])
        : lab.extend(session, job);
    case 'compare': {
      const paths = new Set(session.runs.map((each) => each.input.path));
      return lab.start([...paths].flatMap((path) => comparison({ ...job, path }, variation.methods)));
    }
    case 'sweep':
      return lab.start(memorySweep(job, variation.sizes));
    case 'starts':
      return lab.start(
        multiStart(
          job,
          variation.count,
          changes.seed ?? session.runs[0].options.seed ?? OPTIONS.seed.default,
        ),
      );
  }
}
