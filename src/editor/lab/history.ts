import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { writeAtomically } from '../../experiment/atomic-write';
import { parseExperiment, serializeExperiment } from '../../experiment/file-format';
import type { Job } from './job';
import { Session } from './session';

export const HISTORY_LIMITS = { experiments: 10, bytes: 100 * 2 ** 20 };

const INDEX = 'index.json';
const SUFFIX = '.aggmbfgs.json';

export interface HistoryEntry {
  id: string;
  title: string;
  created: string;
  labels: string[];
  jobs: Job[];
  imported: boolean;
  bytes: number;
}

/** The latest experiments on disk, newest first: one file each, and an index. */
export class History {
  /** Every change of the index waits for the one before it. */
  private index: Promise<HistoryEntry[]>;

  constructor(
    private readonly folder: string,
    private readonly limits = HISTORY_LIMITS,
  ) {
    this.index = this.readIndex();
  }

  entries(): Promise<HistoryEntry[]> {
    return this.index;
  }

  async load({ id, title, jobs, imported }: HistoryEntry): Promise<Session> {
    const text = await readFile(join(this.folder, id + SUFFIX), 'utf8');
    const session = Session.restore(parseExperiment(text, `the stored copy of ${title}`), jobs, id);
    session.imported = imported;
    return session;
  }

  /** Makes the session the newest entry, and drops the oldest past the limits. False if it is too large. */
  async keep(session: Session): Promise<boolean> {
    const before = this.index;
    const written = before.then((entries) => this.write(session, entries));
    this.index = written.catch(() => before);
    return (await written)[0]?.id === session.id;
  }

  private async write(session: Session, entries: HistoryEntry[]): Promise<HistoryEntry[]> {
    const { id, title, created, jobs, imported } = session;
    const experiment = session.experiment();
    const others = entries.filter((entry) => entry.id !== id);
    // A number takes at least two bytes, so a trace far past the limit is never turned into text.
    const numbers = experiment.runs.flatMap(({ trace }) => Object.values(trace).map(({ length }) => length));
    const fits = 2 * numbers.reduce((sum, count) => sum + count, 0) <= this.limits.bytes;
    const text = fits ? serializeExperiment(experiment) : '';
    const bytes = fits ? Buffer.byteLength(text) : Infinity;
    const labels = experiment.runs.map((run) => run.label);

    await mkdir(this.folder, { recursive: true });
    let kept = others;
    if (bytes <= this.limits.bytes) {
      await writeAtomically(join(this.folder, id + SUFFIX), text);
      kept = this.withinLimits([{ id, title, created, labels, jobs, imported, bytes }, ...others]);
    }
    await writeAtomically(join(this.folder, INDEX), JSON.stringify(kept));
    const names = new Set(kept.map((entry) => entry.id + SUFFIX));
    for (const name of await readdir(this.folder)) {
      if (name.endsWith(SUFFIX) && !names.has(name)) await rm(join(this.folder, name), { force: true });
    }
    return kept;
  }

  private withinLimits(entries: HistoryEntry[]): HistoryEntry[] {
    let total = 0;
    return entries
      .slice(0, this.limits.experiments)
      .filter(({ bytes }) => (total += bytes) <= this.limits.bytes);
  }

  private async readIndex(): Promise<HistoryEntry[]> {
    try {
      const entries = JSON.parse(await readFile(join(this.folder, INDEX), 'utf8')) as HistoryEntry[];
      return entries.filter(({ jobs, labels }) => Array.isArray(jobs) && Array.isArray(labels));
    } catch {
      // No index yet, or one that cannot be read: either way the history starts empty.
      return [];
    }
  }
}
