import { createHash } from 'node:crypto';
import { EventEmitter } from 'node:events';
import { existsSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { isDeepStrictEqual } from 'node:util';
import type { RunRequest, StoredExperiment } from '../../experiment/types';
import type { Surround } from '../../run/jobs';
import { requestOf, type Run } from '../../run/run';
import type { Runner } from '../../run/runner';
import { Experiment, type ExperimentHost } from './experiment';
import type { History, HistoryEntry } from './history';
import { requestsOfJobs, settingsOfRuns } from './old-jobs';
import { afterMove, PATH_FIELDS } from './request';
import { summaryOf } from './summary';

const WINDOW_CLOSED = 'Stopped because the window was reloaded or closed';
/** In milliseconds, between copies of an experiment that is under way. A large one is copied less often. */
const DRAFT_PAUSES = { first: 500, longest: 30_000, perWork: 20 };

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
  /** Those that came from a file or from the history, and whose inputs may have changed unseen. */
  private readonly restored = new WeakSet<Experiment>();
  private readonly host: ExperimentHost;

  constructor(
    private readonly runner: Runner,
    surround: Surround,
    private readonly history: History,
    fingerprintOf: ExperimentHost['fingerprintOf'] = () => undefined,
  ) {
    super();
    this.host = {
      runner,
      surround,
      fingerprintOf,
      onChange: () => this.emit('change'),
      onLog: (text) => this.emit('log', text),
      onRunEnd: (run) => this.emit('runEnd', run),
    };
  }

  get running(): Experiment[] {
    return [...this.active.keys()].filter((experiment) => experiment.running);
  }

  /**
   * Starts and shows a new experiment, on the files as they are now. Others carry on, except one that this repeats.
   * One that is made from an `earlier` experiment has the settings which that had.
   */
  start(requests: RunRequest[], earlier?: Experiment): Promise<Run[]> {
    for (const other of this.running) if (isDeepStrictEqual(other.requests, requests)) other.stop();
    const experiment = new Experiment(requests);
    if (earlier) {
      experiment.settings = { ...earlier.settings };
      // A repeat that is refused never learns what it depends on.
      for (const file of earlier.files.keys()) experiment.files.set(file, '');
      if (this.restored.has(earlier))
        experiment.earlierInputs = earlier.runs.map(({ input }) => ({ ...input }));
    }
    this.current = experiment;
    return this.execute(experiment);
  }

  repeat(experiment: Experiment): Promise<Run[]> {
    return this.start(experiment.requests, experiment);
  }

  /** Adds runs to an experiment, beside its earlier ones. */
  extend(experiment: Experiment, ...requests: RunRequest[]): Promise<Run[]> {
    if (experiment.running) return Promise.resolve([]);
    const first = experiment.requests.length;
    for (const request of requests) experiment.requests.push({ ...request });
    return this.execute(experiment, first);
  }

  /** Shows a saved experiment, which was read in `folder`. Runs nothing. */
  open(stored: StoredExperiment, folder: string): void {
    // The same file is the same entry of the history, however often it is opened.
    const ends = stored.runs.map(({ label, outcome }) => [
      label,
      'result' in outcome && outcome.result.seconds,
    ]);
    const id = createHash('sha256')
      .update(JSON.stringify([folder, stored.title, stored.created, ends]))
      .digest('hex');
    const experiment = Experiment.restore(stored, stored.runs.map(requestOf), id.slice(0, 32));
    experiment.imported = true;
    experiment.savedPlan = stored.plan;
    experiment.folders = { opened: folder, written: stored.folder };
    // Its runs name every option that they had set.
    experiment.settings = { minimize: {}, eig: {} };
    this.restored.add(experiment);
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

  /** A file or a folder has a new name. The history follows too, unless the original is still there. */
  async follow(from: string, to: string): Promise<void> {
    const change = (path: string): string => afterMove(path, from, to);
    const held = new Set([...this.active.keys(), ...(this.current ? [this.current] : [])]);
    const moved = new Map(
      [...held].filter((each) => each.changePaths(change)).map((each) => [each.id, each]),
    );
    if (moved.size > 0) this.emit('change');
    this.checkInputs();
    for (const entry of await this.history.entries()) {
      const paths = entry.jobs.flatMap((job) =>
        job.kind === 'suite' ? [] : PATH_FIELDS.flatMap((field) => job[field] ?? []),
      );
      let experiment = moved.get(entry.id);
      if (!experiment && paths.some((path) => change(path) !== path) && !existsSync(from)) {
        experiment = await this.load(entry).catch(() => undefined);
        experiment?.changePaths(change);
      }
      if (experiment) await this.keep(experiment, entry.kept ?? 1);
    }
  }

  /** Marks the experiment on show if a file is no longer as it was read. */
  checkInputs(): void {
    const { current } = this;
    if (!current) return;
    const outdated = [...current.files].flatMap(([file, then]) =>
      then && then !== (this.host.fingerprintOf(file) ?? then) ? file : [],
    );
    if (isDeepStrictEqual(outdated, current.outdated)) return;
    current.outdated = outdated;
    this.emit('change');
  }

  stopAll(): void {
    for (const experiment of this.running) experiment.stop();
  }

  /** Stops what runs, and stores what it had reached. */
  async dispose(): Promise<void> {
    for (const experiment of this.running) experiment.stop(WINDOW_CLOSED);
    await Promise.all(this.active.values());
    await this.runner.dispose();
  }

  private execute(experiment: Experiment, first = 0): Promise<Run[]> {
    this.emit('begin', experiment);
    const runs = experiment.execute(this.host, first);
    const settled = runs.then(() => this.settle(experiment));
    void this.keepWhileRunning(experiment, runs);
    this.active.set(experiment, settled);
    void settled.then(() => this.active.get(experiment) === settled && this.active.delete(experiment));
    return runs;
  }

  /** A window may go without the time to store anything, and the next one may read the history before it has. */
  private async keepWhileRunning(experiment: Experiment, runs: Promise<unknown>): Promise<void> {
    const ended = runs.then(() => true);
    for (let pause = DRAFT_PAUSES.first; ; pause = Math.min(2 * pause, DRAFT_PAUSES.longest)) {
      if (await Promise.race([ended, sleep(pause, false, { ref: false })])) return;
      const began = performance.now();
      if (experiment.runs.some(({ x0, matrix }) => x0 ?? matrix) || experiment.runs.length > 1)
        await this.keep(experiment);
      await Promise.race([
        ended,
        sleep(DRAFT_PAUSES.perWork * (performance.now() - began), false, { ref: false }),
      ]);
    }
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
    const stored = await this.history.load(entry);
    const requests = requestsOfJobs(entry.jobs, stored.runs);
    const experiment = Experiment.restore(stored, requests, entry.id);
    experiment.imported = entry.imported;
    experiment.folders = entry.folders;
    experiment.settings = entry.settings ?? settingsOfRuns(requests, stored.runs);
    experiment.files = new Map(entry.files);
    if (entry.imported) experiment.savedPlan = stored.plan;
    this.restored.add(experiment);
    return experiment;
  }

  /** `kept` leaves it at that place in the history. */
  private async keep(experiment: Experiment, kept?: number): Promise<void> {
    const { id, requests: jobs, imported, folders, settings, files } = experiment;
    try {
      const stored = experiment.stored(WINDOW_CLOSED);
      const origin = {
        id,
        jobs,
        imported,
        folders,
        settings,
        files: [...files],
        summary: summaryOf(stored),
        kept,
      };
      if (await this.history.keep(stored, origin)) return void this.unkept.delete(experiment);
      this.unkept.set(experiment, `it is over ${this.history.limits.bytes / 2 ** 20} MB`);
    } catch (error) {
      this.unkept.set(experiment, error instanceof Error ? error.message : String(error));
    }
    this.emit('change');
  }
}
