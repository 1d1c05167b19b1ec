import { mkdir, open, readdir, readFile, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { InputError } from '../../base/errors';
import { writeAtomically } from '../../experiment/atomic-write';
import { parseExperiment, serializeExperiment, TooLargeError } from '../../experiment/file-format';
import type { RunRequest, StoredExperiment } from '../../experiment/types';
import type { Settings } from './experiment';
import type { Folders } from './relocation';
import { firstReleaseEntries, firstReleaseFile, loadFirstRelease } from './history-1';
import type { SuiteJob } from './old-jobs';
import type { Summary } from './summary';

export const HISTORY_LIMITS = { experiments: 10, bytes: 100 * 2 ** 20 };

/** An entry is not checked as an experiment is. If `RunRequest` changes shape, migrate it to a new suffix. */
const SUFFIX = '.jsonl';
const MOST_LABELS = 20;

export interface HistoryEntry {
  id: string;
  title: string;
  created: string;
  /** The first few. */
  labels: string[];
  /** This, the settings and the files are missing from the entries of releases 0.1 and 0.2. */
  summary?: Summary;
  settings?: Settings;
  files?: [path: string, fingerprint: string][];
  folders?: Folders;
  /** What Run again repeats. The name is the stored one. */
  jobs: (RunRequest | SuiteJob)[];
  imported: boolean;
  bytes: number;
  /** When it was last stored, in milliseconds. The first release's entries have none. */
  kept?: number;
}

/** What the editor knows of an experiment besides its runs. */
type Origin = Omit<HistoryEntry, 'title' | 'created' | 'labels' | 'bytes'>;

/**
 * The latest experiments on disk. Each is one file of two lines: its entry, and the experiment as a saved file has
 * it. There is no index, so windows that share the folder have nothing to overwrite.
 */
export class History {
  /** This window's writes go in order, and its reads wait for them. */
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    readonly limits = HISTORY_LIMITS,
  ) {}

  /** Newest first. */
  async entries(): Promise<HistoryEntry[]> {
    await this.writing;
    return this.list();
  }

  async load({ id, title, kept }: HistoryEntry): Promise<StoredExperiment> {
    try {
      if (kept === undefined) return await loadFirstRelease(this.folder, id);
      const lines = await readFile(this.fileOf(id));
      return parseExperiment(lines.toString('utf8', lines.indexOf('\n')), title);
    } catch {
      throw new InputError(`The stored copy of the experiment ${title} is missing or damaged. Run it again.`);
    }
  }

  /** Makes the experiment the newest entry, unless `origin` has its place, and drops the oldest past the limits. False if it is too large. */
  keep(experiment: StoredExperiment, origin: Origin): Promise<boolean> {
    const written = this.writing.then(() => this.write(experiment, origin));
    this.writing = written.catch(() => undefined);
    return written;
  }

  private async write(experiment: StoredExperiment, origin: Origin): Promise<boolean> {
    let text: string;
    try {
      // Packed, because a long trace in digits would hold up the extension host for seconds after every run.
      text = serializeExperiment(experiment, { packsAll: true, mostBytes: this.limits.bytes });
    } catch (error) {
      if (error instanceof TooLargeError) return false;
      throw error;
    }
    const others = (await this.list()).filter(({ id }) => id !== origin.id);
    const { title, created, runs } = experiment;
    // Later than all the others, even if the clock was put back.
    const kept = origin.kept ?? Math.max(Date.now(), (others[0]?.kept ?? 0) + 1);
    const entry = {
      ...origin,
      title,
      created,
      labels: runs.slice(0, MOST_LABELS).map(({ label }) => label),
      bytes: text.length,
      kept,
    };
    await mkdir(this.folder, { recursive: true });
    await writeAtomically(this.fileOf(entry.id), `${JSON.stringify(entry)}\n${text}`);
    if (origin.kept !== undefined) return true;

    let total = entry.bytes;
    for (const [newer, { id, bytes }] of others.entries()) {
      total += bytes;
      if (newer + 1 < this.limits.experiments && total <= this.limits.bytes) continue;
      // A file that another window is reading goes at the next write.
      const files = [this.fileOf(id), firstReleaseFile(this.folder, id)];
      await Promise.allSettled(files.map((file) => rm(file)));
    }
    return true;
  }

  private async list(): Promise<HistoryEntry[]> {
    const names = await readdir(this.folder).catch(() => []);
    const ids = names.filter((name) => name.endsWith(SUFFIX)).map((name) => name.slice(0, -SUFFIX.length));
    const current = await Promise.all(ids.map((id) => this.readEntry(id)));
    const older: Partial<HistoryEntry>[] = (await firstReleaseEntries(this.folder, names)).filter(
      ({ id }) => !ids.includes(id),
    );
    return [...current, ...older].sort((a, b) => (b.kept ?? 0) - (a.kept ?? 0)).filter(isWhole);
  }

  private async readEntry(id: string): Promise<Partial<HistoryEntry>> {
    const file = await open(this.fileOf(id)).catch(() => undefined);
    try {
      for await (const line of file?.readLines() ?? []) return { ...(JSON.parse(line) as HistoryEntry), id };
    } catch {
      // Another window has dropped it, or it is damaged: it is not listed.
    } finally {
      await file?.close();
    }
    return {};
  }

  private fileOf(id: string): string {
    return join(this.folder, id + SUFFIX);
  }
}

function isWhole(entry: Partial<HistoryEntry>): entry is HistoryEntry {
  return Array.isArray(entry.jobs) && Array.isArray(entry.labels) && typeof entry.bytes === 'number';
}
