import { EventEmitter } from 'node:events';
import { isDeepStrictEqual } from 'node:util';
import type { Experiment } from '../../experiment/types';
import type { Runner, RunRequest } from '../../run/protocol';
import type { History, HistoryEntry } from './history';
import type { Job } from './job';
import type { LiveRun } from './live-run';
import { Session, type SessionHost } from './session';

interface LabEvents {
  /** A session changed, or another one is now the current one. */
  change: [];
  log: [text: string];
  begin: [session: Session];
  runEnd: [run: LiveRun];
}

/** Owns the experiments: the one on show, those still running, and the stored ones. Knows nothing of VS Code. */
export class Lab extends EventEmitter<LabEvents> {
  current?: Session;
  /** Why a session will not survive a reload. */
  readonly unkept = new WeakMap<Session, string>();
  private readonly active = new Map<Session, Promise<unknown>>();
  private readonly host: SessionHost;

  constructor(
    private readonly runner: Runner,
    requestFor: (job: Job) => Promise<RunRequest>,
    private readonly history: History,
  ) {
    super();
    this.host = {
      runner,
      requestFor,
      onChange: () => this.emit('change'),
      onLog: (text) => this.emit('log', text),
      onRunEnd: (run) => this.emit('runEnd', run),
    };
  }

  get running(): Session[] {
    return [...this.active.keys()].filter((session) => session.running);
  }

  /** Starts and shows a new experiment. Others carry on, except one that this repeats. */
  start(jobs: Job[], savedHash?: string): Promise<LiveRun[]> {
    for (const other of this.running) if (isDeepStrictEqual(other.jobs, jobs)) other.stop();
    const session = new Session([...jobs]);
    session.savedHash = savedHash;
    this.current = session;
    return this.execute(session, jobs);
  }

  /** Runs a session's jobs again, as a new experiment, on the files as they are now. */
  repeat(session: Session): Promise<LiveRun[]> {
    return this.start(session.jobs, session.imported ? session.runs[0]?.input.hash : undefined);
  }

  /** Adds a run to a session, beside its earlier ones. */
  extend(session: Session, job: Job): Promise<LiveRun[]> {
    if (session.running) return Promise.resolve([]);
    session.jobs.push(job);
    return this.execute(session, [job]);
  }

  /** Shows a saved experiment. Runs nothing. */
  open(experiment: Experiment): void {
    const session = Session.restore(experiment);
    session.imported = true;
    this.show(session);
    void this.keep(session);
  }

  show(session: Session): void {
    this.current = session;
    this.emit('change');
  }

  recent(): Promise<HistoryEntry[]> {
    return this.history.entries();
  }

  async showStored(entry: HistoryEntry): Promise<void> {
    const session = await this.history.load(entry);
    this.show(session);
    // Makes it the latest, which is the one that a reload brings back.
    await this.keep(session);
  }

  /** After a reload: shows the latest stored experiment, unless another is on show by then. */
  async resume(): Promise<void> {
    const [latest] = await this.history.entries();
    if (!latest || this.current) return;
    const session = await this.history.load(latest);
    if (!this.current) this.show(session);
  }

  stopAll(): void {
    for (const session of this.running) session.stop();
  }

  /** Stops what runs, and stores what it had reached. */
  async dispose(): Promise<void> {
    this.stopAll();
    await Promise.all(this.active.values());
    await this.runner.dispose();
  }

  private execute(session: Session, jobs: Job[]): Promise<LiveRun[]> {
    this.emit('begin', session);
    const runs = session.execute(jobs, this.host);
    const settled = runs.then(() => this.settle(session));
    this.active.set(session, settled);
    void settled.then(() => this.active.get(session) === settled && this.active.delete(session));
    return runs;
  }

  private async settle(session: Session): Promise<void> {
    // A typing error is not worth the place of an experiment in the history.
    if (session.runs.every(({ outcome }) => outcome?.kind === 'none' && outcome.reason === 'refused')) return;
    // Stored twice, since the picture may take seconds and the window may close before it comes.
    const before = session.landscape;
    await Promise.all([this.keep(session), session.sampleLandscape(this.host)]);
    if (session.landscape !== before) await this.keep(session);
  }

  private async keep(session: Session): Promise<void> {
    try {
      if (await this.history.keep(session)) return;
      this.unkept.set(session, `it is over ${this.history.limits.bytes / 2 ** 20} MB`);
    } catch (error) {
      this.unkept.set(session, error instanceof Error ? error.message : String(error));
    }
    this.emit('change');
  }
}
