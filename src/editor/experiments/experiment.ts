import { randomUUID } from 'node:crypto';
import { UserError } from '../../base/errors';
import type { StoredExperiment, Landscape, Outcome } from '../../experiment/types';
import { dataSeed } from '../../run/job';
import type { RunHandle, Runner, RunRequest } from '../../run/protocol';
import { laneCount, sideBySide } from '../../run/side-by-side';
import { requestOf, titleOf, type Request } from './request';
import { labelRuns } from './labels';
import { landscapeRegion } from './landscape-region';
import { Run } from './run';

type Refusal = Extract<Outcome, { kind: 'none' }>;

/** What an experiment needs from the editor, and what it tells it. */
export interface ExperimentHost {
  runner: Runner;
  /** Joins a request with the files and settings as they are now. */
  withInputs(request: Request): Promise<RunRequest>;
  onChange(experiment: Experiment): void;
  onLog(text: string): void;
  onRunEnd(run: Run): void;
}

/** An experiment while the editor holds it: runs that are shown together. */
export class Experiment {
  readonly runs: Run[] = [];
  landscape?: Landscape;
  /** Opened from a file. Nothing in it runs unless the user asks. */
  imported = false;
  /** The input's hash in the saved experiment that this one repeats. */
  savedHash?: string;
  /** Requests accepted and not yet finished. */
  pending = 0;
  /** What its objective is known to depend on: imports, data, and any file that had a fault. */
  readonly files = new Set<string>();
  private readonly handles = new Set<RunHandle>();
  private stopped = false;

  constructor(
    /** What Run again repeats. */
    readonly requests: Request[],
    readonly title = titleOf(requests),
    readonly created = new Date().toISOString(),
    readonly id: string = randomUUID(),
  ) {}

  static restore(stored: StoredExperiment, requests?: Request[], id?: string): Experiment {
    const repeat = requests ?? stored.runs.flatMap((run) => requestOf(run) ?? []);
    const experiment = new Experiment(repeat, stored.title, stored.created, id);
    experiment.runs.push(...stored.runs.map((run) => Run.restore(run)));
    experiment.landscape = stored.landscape;
    return experiment;
  }

  get running(): boolean {
    return this.pending > 0;
  }

  /** The finished runs, as plain data. */
  stored(): StoredExperiment {
    const runs = this.runs.flatMap((run) => run.stored() ?? []);
    return { title: this.title, created: this.created, runs, landscape: this.landscape };
  }

  /** Resolves to the runs that took place, each with its outcome. Never rejects. */
  async execute(requests: Request[], host: ExperimentHost): Promise<Run[]> {
    this.stopped = false;
    this.pending = requests.length;
    // Taken together, so that an edit during a comparison does not reach its later runs.
    const prepared = requests.map((request) => host.withInputs(request).catch(refusal));
    const batch: Run[] = [];
    await sideBySide(requests, lanesFor(requests), async (request, index) => {
      const run = new Run(request);
      if (!this.stopped && !batch.some((earlier) => spoils(earlier, run))) {
        batch.push(run);
        await this.perform(run, prepared[index], host);
      }
      this.pending--;
    });
    host.onChange(this);
    return batch;
  }

  /** Runs the objective again, on a grid or along a line. */
  async sampleLandscape(host: ExperimentHost): Promise<void> {
    const last = this.runs.at(-1);
    const region = landscapeRegion(this.runs);
    if (!last?.request || !region || this.stopped) return;
    const complete = await host.withInputs(last.request).catch(refusal);
    if (complete.kind !== 'minimize') return;
    const { source, exportName, start } = complete;
    const seed = dataSeed(complete);
    const landscape = await host.runner.sampleLandscape({ source, exportName, start, seed, region });
    if (last !== this.runs.at(-1)) return;
    this.landscape = landscape;
    host.onChange(this);
  }

  stop(): void {
    this.stopped = true;
    for (const handle of this.handles) handle.stop();
  }

  private async perform(
    run: Run,
    prepared: Promise<RunRequest | Refusal>,
    host: ExperimentHost,
  ): Promise<void> {
    this.runs.push(run);
    this.relabel(host);
    const complete = await prepared;
    if (this.stopped) {
      run.finish({ kind: 'none', reason: 'cancelled', message: 'Stopped before the run began.' });
    } else if ('reason' in complete) {
      run.finish(complete);
    } else {
      run.options = { ...complete.settings, ...complete.overrides };
      const handle = host.runner.start(complete, (event) => {
        if (event.kind === 'log') return host.onLog(event.text);
        run.apply(event);
        if (event.kind !== 'started') return host.onChange(this);
        for (const file of event.files ?? []) this.files.add(file);
        this.relabel(host);
      });
      this.handles.add(handle);
      run.finish(await handle.outcome);
      this.handles.delete(handle);
    }
    if (run.outcome?.kind === 'none' && run.outcome.location) this.files.add(run.outcome.location.file);
    this.relabel(host);
    host.onRunEnd(run);
  }

  private relabel(host: ExperimentHost): void {
    for (const [index, label] of labelRuns(this.runs).entries()) {
      const run = this.runs[index];
      if (run.label !== label) run.revision++;
      run.label = label;
    }
    host.onChange(this);
  }
}

/** Runs on one file are there to be compared, times included, so they go one after another. */
function lanesFor(requests: Request[]): number {
  const files = new Set(requests.map((request) => (request.kind === 'suite' ? '' : request.path)));
  return requests.length > 1 && files.size === requests.length ? laneCount(requests[0].overrides) : 1;
}

/** True if the earlier run's fault lies in the input, so that the later one could only repeat it. */
function spoils({ input, outcome, x0, matrix }: Run, later: Run): boolean {
  if (!outcome || outcome.kind === 'suite' || input.path !== later.input.path) return false;
  // Another method or start may well get off the plateau where this one ended.
  if (outcome.kind !== 'none') return (outcome.result.remedy?.kind ?? 'restarts') !== 'restarts';
  return outcome.remedy !== undefined || (!x0 && !matrix);
}

function refusal(error: unknown): Refusal {
  const message = error instanceof Error ? error.message : String(error);
  const location = error instanceof UserError ? error.location : undefined;
  return { kind: 'none', reason: 'refused', message, location };
}
