import * as vscode from 'vscode';
import { OPTIONS } from '../../base/options';
import { planRuns, unplaced } from '../../experiment/plan';
import { resultJson, runJson, type ResultJson } from '../../experiment/result-json';
import type { RunRequest } from '../../experiment/types';
import type { Experiment } from '../experiments/experiment';
import { pathOf, uriOf } from '../documents';
import { comparison, isSwept, multiStart, unswept } from '../experiments/request';
import type { Experiments } from '../experiments/experiments';
import { notifyError } from '../notify';
import type { Panel } from '../panel/panel';
import { faultOf } from '../panel/run-view';
import {
  DEFAULT_SIZES,
  DEFAULT_STARTS,
  parseMemorySizes,
  parseStartCount,
} from '../../shared/variation-input';
import { comparedMethods, settingsLayer } from '../settings';
import { lowestModesRequest } from './lowest-modes';
import { methodFileOf, pickMethod, pickMethods, pickProblem } from './methods';
import { planSuite } from './suite';
import { askForSweep } from './sweep';
import type { MethodFiles } from '../method-files';
import { askFor } from './prompt';
import { applyRemedy } from './remedies';
import { asUri, isMethodFile, isOptions, panelHasFocus, requestsFor } from './target';

/** The commands that start an experiment. Each resolves when its runs have ended. */
export class RunCommands {
  constructor(
    private readonly experiments: Experiments,
    private readonly panel: Panel,
    private readonly methodFiles: MethodFiles,
  ) {}

  /** One result, or a list of them for several matrices. */
  async single(kind: RunRequest['kind'], given: unknown[]): Promise<ResultJson | ResultJson[]> {
    return this.launchEach(await this.requests(kind, given));
  }

  async largestEigenvalue(given: unknown[]): Promise<ResultJson | ResultJson[]> {
    const requests = (await this.requests('eig', given)).map((request): RunRequest => {
      // The setting may say in what sense it is largest, but not ask for something else.
      const { which, near } = settingsLayer(true, uriOf(request.path));
      const isOther = which === 'smallest' || which === 'singular' || near !== undefined;
      return isOther ? { ...request, overrides: { which: 'largest', ...request.overrides } } : request;
    });
    return this.launchEach(requests);
  }

  async lowestModes(given: unknown[]): Promise<ResultJson> {
    const selected = await this.requests('eig', given);
    const request = await lowestModesRequest(selected.map(unplaced));
    return request ? (await this.launch([request]))[0] : resultJson();
  }

  async withMethod(given: unknown[]): Promise<ResultJson[]> {
    const requests = await this.requests(undefined, given);
    const method =
      requests.length > 0 && (await pickMethod(requests[0].kind === 'eig', await this.methodFiles.all()));
    return this.launch(method ? planRuns(requests, { options: { method } }) : []);
  }

  /** With `mayAsk`, a workspace that has method files gets to choose the methods. */
  async compare(given: unknown[], mayAsk = false): Promise<ResultJson[]> {
    const requests = await this.requests(undefined, given);
    if (requests.length === 0 || requests[0].varied?.method) return this.launch(requests);
    const files = mayAsk ? await this.methodFiles.all() : [];
    const methods =
      files.length > 0
        ? await pickMethods('Compare Methods', requests[0].kind === 'eig', files)
        : comparedMethods();
    return this.launch(methods ? comparison(requests, methods) : []);
  }

  race(given: unknown[]): Promise<ResultJson[]> {
    return this.launch(raceOf(given));
  }

  async methodOn(given: unknown[], examples: vscode.Uri): Promise<ResultJson[]> {
    const methodFile = methodFileOf(given);
    const problem = await pickProblem(methodFile, examples);
    return this.launch(problem ? comparison([problem], ['aggmbfgs', methodFile]) : []);
  }

  /** Arguments that list values run at once. Otherwise it asks, about the file in view or the experiment on show. */
  async sweep(given: unknown[]): Promise<ResultJson[]> {
    const file =
      asUri(given[0]) ?? (panelHasFocus() ? undefined : vscode.window.activeTextEditor?.document.uri);
    const { current } = this.experiments;
    const isPlain = !given.some((item) => isOptions(item) && Object.keys(item).length > 0);
    const methodFile = file && isMethodFile(file) ? pathOf(file) : undefined;
    const isShown = methodFile
      ? current?.requests.some((each) => each.methodFile === methodFile)
      : !given[0] && panelHasFocus();
    if (current && !current.imported && isShown && isPlain) return this.sweepShown(current, given.length > 0);
    const base = methodFile ? raceOf([file, given.find(isOptions)]) : await this.requests(undefined, given);
    const isListed =
      base.length === 0 || base.some(isSwept) || (!methodFile && base[0].varied?.method !== undefined);
    return this.launch(isListed ? base : await askForSweep(base, this.methodFiles, given.length > 0));
  }

  async sweepShown(shown: Experiment, fromCursor = false): Promise<ResultJson[]> {
    // Runs that were added one by one make no grid, so the last of them stands for all.
    const isGrid = shown.requests.every(({ varied }) => varied);
    const base = isGrid ? unswept(shown.requests) : shown.requests.slice(-1);
    return this.launch(await askForSweep(base, this.methodFiles, fromCursor), shown);
  }

  async sweepMemory(given: unknown[]): Promise<ResultJson[]> {
    const [request] = await this.requests(undefined, given);
    if (!request) return [];
    const box = {
      title: 'Sweep Memory Size',
      prompt: 'The numbers of pairs to store.',
      value: DEFAULT_SIZES,
    };
    const memory = await askFor(box, parseMemorySizes);
    return this.launch(memory ? planRuns([request], { options: { memory } }) : []);
  }

  async fromSeveralStarts(given: unknown[]): Promise<ResultJson[]> {
    const [request] = await this.requests(undefined, given);
    if (!request) return [];
    const box = {
      title: 'Run from Several Starts',
      prompt: 'How many random starts?',
      value: DEFAULT_STARTS,
    };
    const seed = request.overrides.seed ?? settingsLayer(false).seed ?? OPTIONS.seed.default;
    const count = await askFor(box, parseStartCount);
    return this.launch(count ? multiStart(request, count, seed) : []);
  }

  private requests(kind: RunRequest['kind'] | undefined, given: unknown[]): Promise<RunRequest[]> {
    // A saved experiment names a file of its author's choosing: only its own Run again button runs that.
    const shown = this.experiments.current?.imported ? undefined : this.experiments.current?.requests[0];
    return requestsFor(kind, given, shown?.inSuite ? undefined : shown);
  }

  private async launchEach(problems: RunRequest[]): Promise<ResultJson | ResultJson[]> {
    const results = await this.launch(problems);
    return problems.length > 1 ? results : (results[0] ?? resultJson());
  }

  async launch(requests: RunRequest[], earlier?: Experiment): Promise<ResultJson[]> {
    if (requests.length === 0) return [];
    const pending = this.experiments.start(requests, earlier);
    const experiment = this.experiments.current;
    this.panel.show();
    const runs = await pending;
    const remedy = faultOf(runs[0])?.remedy?.kind;
    if (
      experiment?.isSuite === false &&
      experiment === this.experiments.current &&
      (remedy === 'give-start' || remedy === 'choose-export')
    ) {
      // Not awaited: a caller with no user behind it gets the refusal at once.
      applyRemedy(this.experiments, experiment, runs[0]).catch(notifyError);
    }
    return runs.map((run) => runJson(run.stored()!));
  }
}

/** A method file against ours, on the quick suite unless the options name problems. */
function raceOf(given: unknown[]): RunRequest[] {
  return planSuite({ methods: ['aggmbfgs', methodFileOf(given)], ...given.find(isOptions) });
}
