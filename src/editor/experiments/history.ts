import { mkdir, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { InputError } from '../../base/errors';
import { writeAtomically } from '../../experiment/atomic-write';
import type { StoredExperiment } from '../../experiment/types';
import type { Request } from './request';

export const HISTORY_LIMITS = { experiments: 10, bytes: 100 * 2 ** 20 };

/** What is stored here is not checked again. If `StoredExperiment` or `Request` changes shape, migrate it to a new name. */
const INDEX = 'index-1.json';
const SUFFIX = '.bin';

export interface HistoryEntry {
  id: string;
  title: string;
  created: string;
  labels: string[];
  /** What Run again repeats. The name is the stored one. */
  jobs: Request[];
  imported: boolean;
  bytes: number;
}

/** What the editor knows of an experiment besides its runs. */
type Origin = Pick<HistoryEntry, 'id' | 'jobs' | 'imported'>;

/**
 * The latest experiments on disk, newest first: one file each, and an index. The files are V8's binary form,
 * because writing a long trace as JSON after every run would hold up the extension host for seconds.
 */
export class History {
  /** Every change of the index waits for the one before it. */
  private index: Promise<HistoryEntry[]>;

  constructor(
    private readonly folder: string,
    readonly limits = HISTORY_LIMITS,
  ) {
    this.index = this.readIndex();
  }

  entries(): Promise<HistoryEntry[]> {
    return this.index;
  }

  async load({ id, title }: HistoryEntry): Promise<StoredExperiment> {
    try {
      return deserialize(await readFile(join(this.folder, id + SUFFIX))) as StoredExperiment;
    } catch {
      throw new InputError(`The stored copy of the experiment ${title} is missing or damaged. Run it again.`);
    }
  }

  /** Makes the experiment the newest entry, and drops the oldest past the limits. False if it is too large. */
  async keep(experiment: StoredExperiment, origin: Origin): Promise<boolean> {
    const before = this.index;
    const written = before.then((entries) => this.write(experiment, origin, entries));
    this.index = written.catch(() => before);
    return (await written)[0]?.id === origin.id;
  }

  private async write(
    experiment: StoredExperiment,
    origin: Origin,
    entries: HistoryEntry[],
  ): Promise<HistoryEntry[]> {
    const { id } = origin;
    const { title, created } = experiment;
    const labels = experiment.runs.map((run) => run.label);
    const data = serialize(experiment);
    let kept = entries.filter((entry) => entry.id !== id);

    await mkdir(this.folder, { recursive: true });
    if (data.length <= this.limits.bytes) {
      await writeAtomically(join(this.folder, id + SUFFIX), data);
      kept = this.withinLimits([{ ...origin, title, created, labels, bytes: data.length }, ...kept]);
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
