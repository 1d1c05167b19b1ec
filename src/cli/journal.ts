// The --output file of a running experiment: saved as results come, and read back by --resume.
import { createHash } from 'node:crypto';
import { closeSync, createReadStream, openSync, readSync, statSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, dirname, relative, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { decodeText } from '../data/decode';
import { writeAtomically } from '../experiment/atomic-write';
import { parseExperiment, serializeExperiment } from '../experiment/file-format';
import { isFinished } from '../experiment/shards';
import type { StoredExperiment, StoredRun } from '../experiment/types';

/** Between saves: at least this many milliseconds, and this many times what the last one took. */
const PAUSE = { least: 100, factor: 15 };
/** Beyond this many runs, traces are packed, which is smaller and quicker but not plain JSON. */
const MOST_PLAIN_RUNS = 200;

export async function readExperiment(file: string): Promise<StoredExperiment> {
  const bytes = await readFile(file).catch((error: Error) => {
    throw new InputError(`Cannot read ${file}: ${error.message}`);
  });
  return parseExperiment(decodeText(bytes), file);
}

export function saveExperiment(file: string, experiment: StoredExperiment): Promise<void> {
  const packsAll = experiment.runs.length > MOST_PLAIN_RUNS;
  return writeAtomically(
    file,
    serializeExperiment({ ...experiment, folder: dirname(resolve(file)) }, { packsAll }),
  );
}

export class Journal {
  private readonly hashes = new Map<string, Promise<string | undefined>>();
  private readonly closing = new AbortController();
  private isWaiting = false;
  private saving = Promise.resolve();
  private due = 0;
  /** Any other file that is there may yet turn out to be a later run's data, and a pipe takes one text only. */
  private readonly savesEarly: boolean;

  constructor(
    private readonly file: string,
    private readonly snapshot: () => StoredExperiment,
  ) {
    this.savesEarly = isAbsentOrExperiment(file);
  }

  /** The finished runs that the file holds, by key. Refuses a file that has others than `wanted`, or whose inputs have changed. */
  async finishedRuns(wanted: Set<string>): Promise<Map<string | undefined, StoredRun>> {
    const { file } = this;
    if (!statSync(file, { throwIfNoEntry: false })?.size) return new Map();
    const { runs, plan } = await readExperiment(file);
    const refusal = (cause: string): InputError =>
      new InputError(
        `Cannot resume ${file}: ${cause}. Choose another name, or leave out --resume to replace it.`,
      );
    const foreign = runs.filter(({ key = '' }) => !wanted.has(key));
    if (foreign.length > 0)
      throw refusal(
        `it is of another experiment, with ${counted(foreign.length, 'run')} that this one has not, such as "${foreign[0].label}"`,
      );
    for (const [path, hash] of Object.entries(plan?.inputs ?? {}))
      if ((await this.note(resolve(dirname(file), path))) !== hash)
        throw refusal(`${basename(path)} has changed since`);
    return new Map(runs.filter(isFinished).map((run) => [run.key, run]));
  }

  /** Records what an input holds, the first time that it is met. */
  note(input: string): Promise<string | undefined> {
    const path = relative(dirname(this.file), input).replaceAll('\\', '/');
    if (!this.hashes.has(path)) this.hashes.set(path, hashOf(input));
    return this.hashes.get(path)!;
  }

  /** A failure is left for the last save to report. */
  saveSoon(): void {
    if (!this.savesEarly || this.isWaiting) return;
    this.isWaiting = true;
    this.saving = this.saving
      .then(async () => {
        await sleep(Math.max(0, this.due - performance.now()), undefined, { signal: this.closing.signal });
        const began = performance.now();
        this.isWaiting = false;
        await this.write();
        this.due = performance.now() + Math.max(PAUSE.least, PAUSE.factor * (performance.now() - began));
      })
      .catch(() => undefined);
  }

  async close(): Promise<void> {
    this.closing.abort();
    await this.saving;
  }

  async write(): Promise<void> {
    const hashes = await Promise.all(
      [...this.hashes].map(async ([path, hash]) => [path, await hash] as const),
    );
    const inputs = Object.fromEntries(hashes.flatMap(([path, hash]) => (hash ? [[path, hash]] : [])));
    const { plan, ...experiment } = this.snapshot();
    await saveExperiment(this.file, { ...experiment, plan: plan && { ...plan, inputs } });
  }
}

async function hashOf(path: string): Promise<string | undefined> {
  const hash = createHash('sha256');
  try {
    if (!statSync(path).isFile()) return undefined;
    for await (const chunk of createReadStream(path)) hash.update(chunk as Buffer);
    return hash.digest('hex');
  } catch {
    return undefined;
  }
}

function isAbsentOrExperiment(path: string): boolean {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found?.size) return found?.isFile() ?? true;
    const [file, head] = [openSync(path, 'r'), Buffer.alloc(64)];
    readSync(file, head);
    closeSync(file);
    return head.includes('aggmbfgs-experiment');
  } catch {
    return false;
  }
}
