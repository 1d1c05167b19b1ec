import * as v from 'valibot';
import { InputError } from '../base/errors';
import { EXPERIMENT } from './file-schema';
import { withSuitesAsRuns } from './old-suites';
import { packed, storedNumber } from './stored-numbers';
import type { StoredExperiment } from './types';

const FORMAT = 'aggmbfgs-experiment';
/** A new version needs a migration in `parseExperiment`, and a frozen file among the tests. */
const VERSION = 3;

/** Under V8's longest string, of 536 million characters, which a file must be to be written or read. */
const MOST_BYTES = 500e6;

/** Their long lists are packed. The fields of version 1 stay lists, for the programs that read them. */
const BULKY_FIELDS = new Set(['plot', 'vectors']);

export class TooLargeError extends InputError {}

/** `packsAll` gives a file that is quick to write, and that only this program need read. */
export function serializeExperiment(
  experiment: StoredExperiment,
  { packsAll = false, mostBytes = MOST_BYTES } = {},
): string {
  const tooLarge = new TooLargeError(
    `The experiment is over ${Math.round(mostBytes / 1e6)} MB, too large for one file. Export its tables and vectors.`,
  );
  let packedBytes = 0;
  const stored = (value: unknown, packs: boolean): unknown => {
    if (typeof value === 'number') return storedNumber(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Float64Array || Array.isArray(value)) {
      const text = packs ? packed(value) : undefined;
      packedBytes += text?.length ?? 0;
      if (packedBytes > mostBytes) throw tooLarge;
      return text ?? Array.from<unknown, unknown>(value, (entry) => stored(entry, packs));
    }
    return Object.fromEntries(
      Object.entries(value).map(([field, part]) => [field, stored(part, packs || BULKY_FIELDS.has(field))]),
    );
  };
  const runs = experiment.runs.map((run) => ({
    ...run,
    // A column that does not apply to the run is all NaN, and is left out.
    trace: Object.fromEntries(
      Object.entries(run.trace).filter(
        ([name, column]) => name === 'iteration' || !column.every(Number.isNaN),
      ),
    ),
  }));
  try {
    const text = JSON.stringify(stored({ format: FORMAT, version: VERSION, ...experiment, runs }, packsAll));
    if (text.length < mostBytes) return `${text}\n`;
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
  }
  throw tooLarge;
}

/** Reads data only: nothing in the file is run, and no file that it names is opened. */
export function parseExperiment(text: string, fileName: string): StoredExperiment {
  let stored: { format?: unknown; version?: unknown } | null;
  try {
    stored = JSON.parse(text.replace(/^\uFEFF/, '')) as typeof stored;
  } catch (error) {
    throw new InputError(
      `${fileName} is damaged or cut short: it is not valid JSON (${(error as Error).message}).`,
    );
  }
  if (stored?.format !== FORMAT) {
    throw new InputError(`${fileName} is not an AggMBFGS Lab experiment: its "format" is not "${FORMAT}".`);
  }
  if (typeof stored.version === 'number' && stored.version > VERSION) {
    throw new InputError(
      `${fileName} was saved by a newer AggMBFGS Lab, in format version ${stored.version}; this one reads up to version ${VERSION}. Update to open it.`,
    );
  }
  const { version } = stored;
  if (version !== 1 && version !== 2 && version !== VERSION)
    throw new InputError(`${fileName} is damaged: it has no valid "version".`);
  // Each version adds optional fields. Only a suite has changed its form.
  const current = version === VERSION ? stored : withSuitesAsRuns(stored, version);
  const parsed = v.safeParse(EXPERIMENT, current, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  throw new InputError(
    `${fileName} is damaged at ${v.getDotPath(issue) ?? 'the top'}: ${issue.message.slice(0, 200)}`,
  );
}
