import * as vscode from 'vscode';
import { OPTIONS } from '../../base/options';
import type { SuiteRow } from '../../experiment/types';
import { pathOf } from '../documents';
import { commandResult, type CommandResult } from '../lab/command-result';
import { comparison, memorySweep, multiStart, withOptions, type FileJob, type SuiteJob } from '../lab/job';
import type { Lab } from '../lab/lab';
import { notifyError } from '../notify';
import type { Panel } from '../panel/panel';
import { faultOf } from '../panel/run-view';
import { DEFAULT_SIZES, DEFAULT_STARTS, parseMemorySizes, parseStartCount } from '../panel/variation-input';
import { comparedMethods, settingsLayer } from '../settings';
import { methodItems } from './methods';
import { askFor } from './prompt';
import { applyRemedy } from './remedies';
import { jobsFor } from './target';

/** The commands that start an experiment. Each resolves when its runs have ended. */
export class RunCommands {
  constructor(
    private readonly lab: Lab,
    private readonly panel: Panel,
  ) {}

  /** One result, or a list of them for several matrices. */
  async single(kind: FileJob['kind'], given: unknown[]): Promise<CommandResult | CommandResult[]> {
    const jobs = await this.jobs(kind, given);
    const results = await this.launch(jobs);
    return jobs.length > 1 ? results : (results[0] ?? commandResult(undefined));
  }

  async withMethod(given: unknown[]): Promise<CommandResult[]> {
    const jobs = await this.jobs(undefined, given);
    const choice = await vscode.window.showQuickPick(methodItems(jobs[0].kind === 'eig'), {
      title: 'Method',
    });
    return this.launch(choice ? jobs.map((job) => withOptions(job, { method: choice.method })) : []);
  }

  async compare(given: unknown[]): Promise<CommandResult[]> {
    const jobs = await this.jobs(undefined, given);
    return this.launch(jobs.flatMap((job) => comparison(job, comparedMethods())));
  }

  async sweep(given: unknown[]): Promise<CommandResult[]> {
    const [job] = await this.jobs(undefined, given);
    const box = {
      title: 'Sweep Memory Size',
      prompt: 'The numbers of pairs to store.',
      value: DEFAULT_SIZES,
    };
    return this.launch(memorySweep(job, (await askFor(box, parseMemorySizes)) ?? []));
  }

  async fromSeveralStarts(given: unknown[]): Promise<CommandResult[]> {
    const [job] = await this.jobs(undefined, given);
    const box = {
      title: 'Run from Several Starts',
      prompt: 'How many random starts?',
      value: DEFAULT_STARTS,
    };
    const seed = job.overrides.seed ?? settingsLayer(false).seed ?? OPTIONS.seed.default;
    return this.launch(multiStart(job, (await askFor(box, parseStartCount)) ?? 0, seed));
  }

  async suite(job: SuiteJob | undefined): Promise<SuiteRow[] | CommandResult> {
    if (!job) return [];
    const runs = this.lab.start([job]);
    this.panel.show();
    const [{ outcome }] = await runs;
    return outcome?.kind === 'suite' ? outcome.rows : commandResult(outcome);
  }

  repeatOnSave({ uri }: vscode.TextDocument): void {
    const session = this.lab.current;
    if (
      !session ||
      session.imported ||
      !vscode.workspace.getConfiguration('aggmbfgs', uri).get('rerunOnSave')
    )
      return;
    if (session.jobs.some((job) => job.kind === 'minimize' && job.path === pathOf(uri)))
      void this.lab.repeat(session);
  }

  private jobs(kind: FileJob['kind'] | undefined, given: unknown[]): Promise<FileJob[]> {
    // A saved experiment names a file of its author's choosing: only its own Run again button runs that.
    const shown = this.lab.current?.imported ? undefined : this.lab.current?.jobs[0];
    return jobsFor(kind, given, shown?.kind === 'suite' ? undefined : shown);
  }

  private async launch(jobs: FileJob[]): Promise<CommandResult[]> {
    if (jobs.length === 0) return [];
    const pending = this.lab.start(jobs);
    const session = this.lab.current;
    this.panel.show();
    const runs = await pending;
    const remedy = faultOf(runs[0])?.remedy?.kind;
    if (session && session === this.lab.current && (remedy === 'give-start' || remedy === 'choose-export')) {
      // Not awaited: a caller with no user behind it gets the refusal at once.
      applyRemedy(this.lab, session, runs[0]).catch(notifyError);
    }
    return runs.map((run) => commandResult(run.outcome));
  }
}
