// The history as version 0.1 stored it: an index, and each experiment in V8's binary form. Read, never written.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import type { StoredExperiment } from '../../experiment/types';
import { withSuitesAsRuns } from '../../experiment/old-suites';
import { makeTrace } from '../../experiment/trace';

const INDEX = 'index-1.json';
const SUFFIX = '.bin';

export const firstReleaseFile = (folder: string, id: string): string => join(folder, id + SUFFIX);

/** Newest first, and only those whose file is among `names`, the folder's files. */
export async function firstReleaseEntries(folder: string, names: string[]): Promise<{ id: string }[]> {
  try {
    const entries = JSON.parse(await readFile(join(folder, INDEX), 'utf8')) as { id: string }[];
    return entries.filter(({ id }) => names.includes(id + SUFFIX));
  } catch {
    // There is no index, or one that cannot be read.
    return [];
  }
}

export async function loadFirstRelease(folder: string, id: string): Promise<StoredExperiment> {
  const data = await readFile(firstReleaseFile(folder, id));
  // The second byte is the format's version, and V8 refuses a later one unread. What these files hold (plain
  // values, and typed arrays in Node's own encoding) is tried under this V8's version; a real change still throws.
  data[1] = Math.min(data[1], serialize(null)[1]);
  const stored = withSuitesAsRuns(deserialize(data) as StoredExperiment, 1);
  const runs = stored.runs.map((run) => ({
    ...run,
    trace: makeTrace((name) => Float64Array.from(run.trace[name] ?? run.trace.iteration.map(() => NaN))),
  }));
  return { ...stored, runs };
}
