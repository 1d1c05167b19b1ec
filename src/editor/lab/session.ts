import { randomUUID } from 'node:crypto';
import { UserError } from '../../base/errors';
import type { Experiment, Landscape, Outcome } from '../../experiment/types';
import { dataSeed } from '../../run/job';
import type { RunHandle, Runner, RunRequest } from '../../run/protocol';
import { jobOf, titleOf, type Job } from './job';
import { labelRuns } from './labels';
import { landscapeRegion } from './landscape-region';
import { LiveRun } from './live-run';

type Refusal = Extract<Outcome, { kind: 'none' }>;

/** What a session needs from the editor, and what it tells it. */
export interface SessionHost {
  runner: Runner;
  /** Joins a job with the files and settings as they are now. */
  requestFor(job: Job): Promise<RunRequest>;
  onChange(session: Session): void;
  onLog(text: string): void;
  onRunEnd(run: LiveRun): void;
}

/** An experiment while the editor holds it: runs that are shown together, and run one after another. */
export class Session {
  readonly runs: LiveRun[] = [];
  landscape?: Landscape;
  /** Opened from a file. Nothing in it runs unless the user asks. */
  imported = false;
  /** The input's hash in the saved experiment that this one repeats. */
  savedHash?: string;
  /** Jobs accepted and not yet finished. */
  pending = 0;
  private handle?: RunHandle;
  private stopped = false;

  constructor(
    /** What Run again repeats. */
    readonly jobs: Job[],
    readonly title = titleOf(jobs),
    readonly created = new Date().toISOString(),
    readonly id: string = randomUUID(),
  ) {}

  static restore(experiment: Experiment, jobs?: Job[], id?: string): Session {
    const repeat = jobs ?? experiment.runs.flatMap((run) => jobOf(run) ?? []);
    const session = new Session(repeat, experiment.title, experiment.created, id);
    session.runs.push(...experiment.runs.map((run) => LiveRun.restore(run)));
    session.landscape = experiment.landscape;
    return session;
  }

  get running(): boolean {
    return this.pending > 0;
  }

  /** The finished runs, as plain data. */
  experiment(): Experiment {
    const runs = this.runs.flatMap((run) => run.stored() ?? []);
    return { title: this.title, created: this.created, runs, landscape: this.landscape };
  }

  /** Resolves to the runs that took place, each with its outcome. Never rejects. */
  async execute(jobs: Job[], host: SessionHost): Promise<LiveRun[]> {
    this.stopped = false;
    this.pending = jobs.length;
    // Taken together, so that an edit during a comparison does not reach its later runs.
    const requests = jobs.map((job) => host.requestFor(job).catch(refusal));
    const batch: LiveRun[] = [];
    for (const [index, job] of jobs.entries()) {
      const run = new LiveRun(job);
      if (!this.stopped && !batch.some((earlier) => spoils(earlier, run))) {
        await this.perform(run, requests[index], host);
        batch.push(run);
      }
      this.pending--;
    }
    host.onChange(this);
    return batch;
  }

  /** Runs the objective again, on a grid or along a line. */
  async sampleLandscape(host: SessionHost): Promise<void> {
    const last = this.runs.at(-1);
    const region = landscapeRegion(this.runs);
    if (!last?.job || !region || this.stopped) return;
    const request = await host.requestFor(last.job).catch(refusal);
    if (request.kind !== 'minimize') return;
    const { source, exportName } = request;
    const seed = dataSeed(request);
    const landscape = await host.runner.sampleLandscape({ source, exportName, seed, region });
    if (last !== this.runs.at(-1)) return;
    this.landscape = landscape;
    host.onChange(this);
  }

  stop(): void {
    this.stopped = true;
    this.handle?.stop();
  }

  private async perform(
    run: LiveRun,
    prepared: Promise<RunRequest | Refusal>,
    host: SessionHost,
  ): Promise<void> {
    this.runs.push(run);
    this.relabel(host);
    const request = await prepared;
    if (this.stopped) {
      run.finish({ kind: 'none', reason: 'cancelled', message: 'Stopped before the run began.' });
    } else if ('reason' in request) {
      run.finish(request);
    } else {
      run.options = { ...request.settings, ...request.overrides };
      this.handle = host.runner.start(request, (event) => {
        if (event.kind === 'log') return host.onLog(event.text);
        run.apply(event);
        if (event.kind === 'started') this.relabel(host);
        else host.onChange(this);
      });
      run.finish(await this.handle.outcome);
      this.handle = undefined;
    }
    this.relabel(host);
    host.onRunEnd(run);
  }

  private relabel(host: SessionHost): void {
    for (const [index, label] of labelRuns(this.runs).entries()) {
      const run = this.runs[index];
      if (run.label !== label) run.revision++;
      run.label = label;
    }
    host.onChange(this);
  }
}

/** True if the earlier run's fault lies in the input, so that the later one could only repeat it. */
function spoils({ input, outcome, x0, matrix }: LiveRun, later: LiveRun): boolean {
  if (!outcome || outcome.kind === 'suite' || input.path !== later.input.path) return false;
  if (outcome.kind !== 'none') return outcome.result.remedy !== undefined;
  return outcome.remedy !== undefined || (!x0 && !matrix);
}

function refusal(error: unknown): Refusal {
  const message = error instanceof Error ? error.message : String(error);
  const location = error instanceof UserError ? error.location : undefined;
  return { kind: 'none', reason: 'refused', message, location };
}
