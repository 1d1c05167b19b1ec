import * as vscode from 'vscode';
import { OPTIONS } from '../../base/options';
import { planRuns } from '../../experiment/plan';
import { resultJson, runJson, type ResultJson } from '../../experiment/result-json';
import type { RunRequest } from '../../experiment/types';
import { uriOf } from '../documents';
import { comparison, multiStart, withOptions } from '../experiments/request';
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
import { methodItems } from './methods';
import { askFor } from './prompt';
import { applyRemedy } from './remedies';
import { requestsFor } from './target';

/** The commands that start an experiment. Each resolves when its runs have ended. */
export class RunCommands {
  constructor(
    private readonly experiments: Experiments,
    private readonly panel: Panel,
  ) {}

  /** One result, or a list of them for several matrices. */
  async single(kind: RunRequest['kind'], given: unknown[]): Promise<ResultJson | ResultJson[]> {
    return this.launchEach(await this.requests(kind, given));
  }

  async largestEigenvalue(given: unknown[]): Promise<ResultJson | ResultJson[]> {
    const requests = (await this.requests('eig', given)).map((request): RunRequest => {
      // The setting may say in what sense it is largest, but not ask for something else.
      const { which } = settingsLayer(true, uriOf(request.path));
      const isOther = which === 'smallest' || which === 'singular';
      return isOther ? { ...request, overrides: { which: 'largest', ...request.overrides } } : request;
    });
    return this.launchEach(requests);
  }

  async lowestModes(given: unknown[]): Promise<ResultJson> {
    const selected = await this.requests('eig', given);
    const request = await lowestModesRequest(selected.filter((each) => each.kind === 'eig'));
    return request ? (await this.launch([request]))[0] : resultJson();
  }

  async withMethod(given: unknown[]): Promise<ResultJson[]> {
    const requests = await this.requests(undefined, given);
    const choice = await vscode.window.showQuickPick(methodItems(requests[0].kind === 'eig'), {
      title: 'Method',
    });
    return this.launch(
      choice ? requests.map((request) => withOptions(request, { method: choice.method })) : [],
    );
  }

  async compare(given: unknown[]): Promise<ResultJson[]> {
    const requests = await this.requests(undefined, given);
    return this.launch(requests.length > 0 ? comparison(requests, comparedMethods()) : []);
  }

  async sweep(given: unknown[]): Promise<ResultJson[]> {
    const [request] = await this.requests(undefined, given);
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
    const results = await this.launch(planRuns(problems));
    return problems.length > 1 ? results : (results[0] ?? resultJson());
  }

  async launch(requests: RunRequest[]): Promise<ResultJson[]> {
    if (requests.length === 0) return [];
    const pending = this.experiments.start(requests);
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
