import * as vscode from 'vscode';
import { OPTIONS } from '../../base/options';
import { resultJson, type ResultJson } from '../../experiment/result-json';
import {
  comparison,
  memorySweep,
  multiStart,
  withOptions,
  type FileRequest,
  type SuiteRequest,
} from '../experiments/request';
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
  async single(kind: FileRequest['kind'], given: unknown[]): Promise<ResultJson | ResultJson[]> {
    const requests = await this.requests(kind, given);
    const results = await this.launch(requests);
    return requests.length > 1 ? results : (results[0] ?? resultJson());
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
    return this.launch(requests.flatMap((request) => comparison(request, comparedMethods())));
  }

  async sweep(given: unknown[]): Promise<ResultJson[]> {
    const [request] = await this.requests(undefined, given);
    const box = {
      title: 'Sweep Memory Size',
      prompt: 'The numbers of pairs to store.',
      value: DEFAULT_SIZES,
    };
    return this.launch(memorySweep(request, (await askFor(box, parseMemorySizes)) ?? []));
  }

  async fromSeveralStarts(given: unknown[]): Promise<ResultJson[]> {
    const [request] = await this.requests(undefined, given);
    const box = {
      title: 'Run from Several Starts',
      prompt: 'How many random starts?',
      value: DEFAULT_STARTS,
    };
    const seed = request.overrides.seed ?? settingsLayer(false).seed ?? OPTIONS.seed.default;
    return this.launch(multiStart(request, (await askFor(box, parseStartCount)) ?? 0, seed));
  }

  async suite(request: SuiteRequest | undefined): Promise<ResultJson> {
    if (!request) return [];
    const runs = this.experiments.start([request]);
    this.panel.show();
    const [{ outcome }] = await runs;
    return resultJson(outcome);
  }

  private requests(kind: FileRequest['kind'] | undefined, given: unknown[]): Promise<FileRequest[]> {
    // A saved experiment names a file of its author's choosing: only its own Run again button runs that.
    const shown = this.experiments.current?.imported ? undefined : this.experiments.current?.requests[0];
    return requestsFor(kind, given, shown?.kind === 'suite' ? undefined : shown);
  }

  private async launch(requests: FileRequest[]): Promise<ResultJson[]> {
    if (requests.length === 0) return [];
    const pending = this.experiments.start(requests);
    const experiment = this.experiments.current;
    this.panel.show();
    const runs = await pending;
    const remedy = faultOf(runs[0])?.remedy?.kind;
    if (
      experiment &&
      experiment === this.experiments.current &&
      (remedy === 'give-start' || remedy === 'choose-export')
    ) {
      // Not awaited: a caller with no user behind it gets the refusal at once.
      applyRemedy(this.experiments, experiment, runs[0]).catch(notifyError);
    }
    return runs.map((run) => resultJson(run.outcome, run.options));
  }
}
