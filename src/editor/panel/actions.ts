// What the panel's buttons do.
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { OPTIONS, type Options } from '../../base/options';
import { exportAs, saveFigure, saveFit, saveImage, saveVectors } from '../commands/export';
import { tryAnotherCurve } from '../commands/fit/another-curve';
import { revealPoint } from '../commands/fit/points';
import { locateInputs } from '../commands/locate-inputs';
import type { RunCommands } from '../commands/run';
import { applyRemedy } from '../commands/remedies';
import { copySolution, debugAtFault, insertSolution } from '../commands/solution';
import { reveal } from '../documents';
import { planRuns, unplaced } from '../../experiment/plan';
import type { RunRequest } from '../../experiment/types';
import { comparison, isSwept, multiStart, withOptions, withoutRepeats } from '../experiments/request';
import type { Experiments } from '../experiments/experiments';
import type { Run } from '../../run/run';
import type { Experiment } from '../experiments/experiment';
import type { OptionChanges, PageMessage, QuestionChange, RunAction } from '../../shared/messages';
import { faultOf } from './run-view';

export async function answerPage(
  experiments: Experiments,
  commands: Pick<RunCommands, 'sweepShown'>,
  message: PageMessage,
): Promise<unknown> {
  if (message.kind === 'command' && message.command !== 'sweep')
    return vscode.commands.executeCommand(`aggmbfgs.${message.command}`);
  const experiment = experiments.current;
  if (!experiment || !(await locateInputs(experiment, needsInputs(message)))) return undefined;
  switch (message.kind) {
    case 'command':
      return commands.sweepShown(experiment);
    case 'stop':
      return experiment.stop();
    case 'run':
      return runVariation(experiments, experiment, message);
    case 'question':
      return experiments.start(
        withoutRepeats(experiment.requests.map((request) => withQuestion(request, message.change))),
        experiment,
      );
    case 'export':
      return exportAs(experiment, message.format);
    case 'figure':
      return saveFigure(experiment, message.name, message.figure, message.format);
    case 'image':
      return saveImage(experiment, message.name, Buffer.from(message.base64, 'base64'));
    case 'point':
      return revealPoint(experiment, experiment.runs[message.run], message.line);
    case 'act': {
      const run = experiment.runs.at(message.run);
      return run && act(experiments, experiment, run, message.action);
    }
  }
}

function needsInputs(message: PageMessage): boolean {
  if (message.kind === 'act')
    return ['reveal', 'remedy', 'debug', 'insert', 'anotherCurve'].includes(message.action);
  return ['run', 'question', 'command', 'point'].includes(message.kind);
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
    case 'anotherCurve':
      return tryAnotherCurve(experiments, experiment, run);
    case 'saveFit':
      return saveFit(experiment, run);
  }
}

function withChanges(request: RunRequest, changes: OptionChanges): RunRequest {
  const { overrides, ...rest } = withOptions(request, changes as Options);
  // The check drops an option whose change is null.
  return { ...rest, overrides: checkOptions(overrides, "the panel's options") };
}

function withQuestion(request: RunRequest, { partner, ...changes }: QuestionChange): RunRequest {
  const { mass, geometric, ...alone } = request;
  if (partner !== 'mass' && partner !== 'geometric') return withChanges(request, changes);
  return withChanges(
    { ...alone, [partner]: mass ?? geometric },
    { ...changes, which: partner === 'mass' ? 'smallest' : null },
  );
}

async function runVariation(
  experiments: Experiments,
  experiment: Experiment,
  { run: index, changes, variation }: Extract<PageMessage, { kind: 'run' }>,
): Promise<unknown> {
  const run = experiment.runs.at(index);
  if (variation.kind === 'again' && Object.keys(changes).length === 0) return experiments.repeat(experiment);
  if (!run) return undefined;
  const changed = (request: RunRequest): RunRequest => withChanges(request, changes);
  const request = changed(run.request);
  const start = (requests: RunRequest[]): Promise<unknown> => experiments.start(requests, experiment);
  switch (variation.kind) {
    case 'again': {
      const { varied = {}, inSuite } = run.request;
      const isAlongSweep = isSwept(run.request) && Object.keys(changes).every((name) => name in varied);
      // One run with other options would have no place among those of a suite or a sweep.
      if (inSuite || (isSwept(run.request) && !isAlongSweep))
        return start(withoutRepeats(experiment.requests.map(changed)));
      // A run that never began has no curve worth keeping.
      if (experiment.runs.every((each) => each.records.trace.iteration.length === 0)) return start([request]);
      return experiments.extend(experiment, isAlongSweep ? request : unplaced(request));
    }
    case 'compare': {
      const files = new Map(
        experiment.requests.map(({ path, cutest, mass, geometric }) => [
          cutest ?? path,
          { path, cutest, mass, geometric },
        ]),
      );
      return start(
        comparison(
          [...files.values()].map((file) => ({ ...unplaced(request), ...file })),
          variation.methods,
        ),
      );
    }
    case 'sweep':
      return start(planRuns([unplaced(request)], { options: { memory: variation.sizes } }));
    case 'starts':
      return start(
        multiStart(
          request,
          variation.count,
          changes.seed ?? experiment.runs[0].options.seed ?? OPTIONS.seed.default,
        ),
      );
  }
}
