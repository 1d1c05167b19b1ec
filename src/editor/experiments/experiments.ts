import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { StoredExperiment } from '../../experiment/types';
import type { Runner, RunRequest } from '../../run/protocol';
import type { History, HistoryEntry } from './history';
import type { Request } from './request';
import type { Run } from './run';
import { Experiment, type ExperimentHost } from './experiment';

interface ExperimentEvents {
  /** An experiment changed, or another one is now the current one. */
  change: [];
  log: [text: string];
  begin: [experiment: Experiment];
  runEnd: [run: Run];
}

/** Owns the experiments: the one on show, those still running, and the stored ones. Knows nothing of VS Code. */
export class Experiments extends EventEmitter<ExperimentEvents> {
  current?: Experiment;
  /** Why an experiment will not survive a reload. */
  readonly unkept = new WeakMap<Experiment, string>();
  private readonly active = new Map<Experiment, Promise<unknown>>();
  private readonly host: ExperimentHost;

  constructor(
    private readonly runner: Runner,
    withInputs: (request: Request) => Promise<RunRequest>,
    private readonly history: History,
  ) {
    super();
    this.host = {
      runner,
      withInputs,
      onChange: () => this.emit('change'),
      onLog: (text) => this.emit('log', text),
      onRunEnd: (run) => this.emit('runEnd', run),
    };
  }

  get running(): Experiment[] {
    return [...this.active.keys()].filter((experiment) => experiment.running);
  }

  /** Starts and shows a new experiment. Others carry on, except one that this repeats. */
  start(requests: Request[], savedHash?: string): Promise<Run[]> {
    for (const other of this.running) if (isDeepStrictEqual(other.requests, requests)) other.stop();
    const experiment = new Experiment([...requests]);
    experiment.savedHash = savedHash;
    this.current = experiment;
    return this.execute(experiment, requests);
  }

  /** Runs an experiment's requests again, as a new experiment, on the files as they are now. */
  repeat(experiment: Experiment): Promise<Run[]> {
    const runs = this.start(
      experiment.requests,
      experiment.imported ? experiment.runs[0]?.input.hash : undefined,
    );
    // A repeat that is refused never learns what it depends on.
    for (const file of experiment.files) this.current?.files.add(file);
    return runs;
  }

  /** Adds a run to an experiment, beside its earlier ones. */
  extend(experiment: Experiment, request: Request): Promise<Run[]> {
    if (experiment.running) return Promise.resolve([]);
    experiment.requests.push(request);
    return this.execute(experiment, [request]);
  }

  /** Shows a saved experiment. Runs nothing. */
  open(stored: StoredExperiment): void {
    const experiment = Experiment.restore(stored);
    experiment.imported = true;
    this.show(experiment);
    void this.keep(experiment);
  }

  show(experiment: Experiment): void {
    this.current = experiment;
    this.emit('change');
  }

  recent(): Promise<HistoryEntry[]> {
    return this.history.entries();
  }

  async showStored(entry: HistoryEntry): Promise<void> {
    const experiment = await this.load(entry);
    this.show(experiment);
    // Makes it the latest, which is the one that a reload brings back.
    await this.keep(experiment);
  }

  /** After a reload: shows the latest stored experiment, unless another is on show by then. */
  async resume(): Promise<void> {
    const [latest] = await this.history.entries();
    if (!latest || this.current) return;
    const experiment = await this.load(latest);
    if (!this.current) this.show(experiment);
  }

  stopAll(): void {
    for (const experiment of this.running) experiment.stop();
  }

  /** Stops what runs, and stores what it had reached. */
  async dispose(): Promise<void> {
    this.stopAll();
    await Promise.all(this.active.values());
    await this.runner.dispose();
  }

  private execute(experiment: Experiment, requests: Request[]): Promise<Run[]> {
    this.emit('begin', experiment);
    const runs = experiment.execute(requests, this.host);
    const settled = runs.then(() => this.settle(experiment));
    this.active.set(experiment, settled);
    void settled.then(() => this.active.get(experiment) === settled && this.active.delete(experiment));
    return runs;
  }

  private async settle(experiment: Experiment): Promise<void> {
    // A typing error is not worth the place of an experiment in the history.
    if (experiment.runs.every(({ outcome }) => outcome?.kind === 'none' && outcome.reason === 'refused'))
      return;
    // Stored twice, since the picture may take seconds and the window may close before it comes.
    const before = experiment.landscape;
    await Promise.all([this.keep(experiment), experiment.sampleLandscape(this.host)]);
    if (experiment.landscape !== before) await this.keep(experiment);
  }

  private async load(entry: HistoryEntry): Promise<Experiment> {
    const experiment = Experiment.restore(await this.history.load(entry), entry.jobs, entry.id);
    experiment.imported = entry.imported;
    return experiment;
  }

  private async keep(experiment: Experiment): Promise<void> {
    const { id, requests, imported } = experiment;
    try {
      if (await this.history.keep(experiment.stored(), { id, jobs: requests, imported })) return;
      this.unkept.set(experiment, `it is over ${this.history.limits.bytes / 2 ** 20} MB`);
    } catch (error) {
      this.unkept.set(experiment, error instanceof Error ? error.message : String(error));
    }
    this.emit('change');
  }
}
