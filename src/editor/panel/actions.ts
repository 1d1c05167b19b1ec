// What the panel's buttons do.
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { OPTIONS } from '../../base/options';
import { exportAs, saveFit, saveImage, saveVectors } from '../commands/export';
import { applyRemedy } from '../commands/remedies';
import { copySolution, debugAtFault, insertSolution } from '../commands/solution';
import { reveal } from '../documents';
import { comparison, memorySweep, multiStart, withOptions } from '../experiments/request';
import type { Experiments } from '../experiments/experiments';
import type { Run } from '../experiments/run';
import type { Experiment } from '../experiments/experiment';
import type { PageMessage, RunAction } from '../../shared/messages';
import { faultOf } from './run-view';

export async function answerPage(
  experiments: Experiments,
  message: Exclude<PageMessage, { kind: 'ready' }>,
): Promise<unknown> {
  if (message.kind === 'command') return vscode.commands.executeCommand(`aggmbfgs.${message.command}`);
  const experiment = experiments.current;
  if (!experiment) return undefined;
  switch (message.kind) {
    case 'stop':
      return experiment.stop();
    case 'run':
      return runVariation(experiments, experiment, message);
    case 'count': {
      const count = checkOptions({ count: message.count }, "the panel's options");
      return experiments.start(experiment.requests.map((request) => withOptions(request, count)));
    }
    case 'export':
      return exportAs(experiment, message.format);
    case 'image':
      return saveImage(experiment, message.name, Buffer.from(message.base64, 'base64'));
    case 'act': {
      const run = experiment.runs.at(message.run);
      return run && act(experiments, experiment, run, message.action);
    }
  }
}

function act(
  experiments: Experiments,
  experiment: Experiment,
  run: Run,
  action: RunAction,
): Promise<unknown> {
  switch (action) {
    case 'reveal':
      return reveal(faultOf(run)?.location ?? { file: run.input.path, line: 1 });
    case 'remedy':
      return applyRemedy(experiments, experiment, run);
    case 'debug':
      return debugAtFault(run);
    case 'copy':
      return copySolution(run);
    case 'insert':
      return insertSolution(run);
    case 'saveVector':
      return saveVectors(experiment, run);
    case 'saveFit':
      return saveFit(experiment, run);
  }
}

async function runVariation(
  experiments: Experiments,
  experiment: Experiment,
  { run: index, changes, variation }: Extract<PageMessage, { kind: 'run' }>,
): Promise<unknown> {
  const run = experiment.runs.at(index);
  if (variation.kind === 'again' && Object.keys(changes).length === 0) return experiments.repeat(experiment);
  if (!run?.request) return undefined;
  const request = {
    ...run.request,
    overrides: checkOptions({ ...run.request.overrides, ...changes }, "the panel's options"),
  };
  if (request.kind === 'suite') return experiments.start([request]);
  switch (variation.kind) {
    case 'again':
      // A run that never began has no curve worth keeping.
      return experiment.runs.every((each) => each.records.trace.iteration.length === 0)
        ? experiments.start([request])
        : experiments.extend(experiment, request);
    case 'compare': {
      const paths = new Set(experiment.runs.map((each) => each.input.path));
      return experiments.start(
        [...paths].flatMap((path) => comparison({ ...request, path }, variation.methods)),
      );
    }
    case 'sweep':
      return experiments.start(memorySweep(request, variation.sizes));
    case 'starts':
      return experiments.start(
        multiStart(
          request,
          variation.count,
          changes.seed ?? experiment.runs[0].options.seed ?? OPTIONS.seed.default,
        ),
      );
  }
}
