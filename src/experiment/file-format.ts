import * as v from 'valibot';
import { InputError } from '../base/errors';
import { EXPERIMENT } from './file-schema';
import type { StoredExperiment } from './types';

const FORMAT = 'aggmbfgs-experiment';
/** A new version needs a migration in `parseExperiment`, and a file of the old one among the tests. */
const VERSION = 1;

export function serializeExperiment(experiment: StoredExperiment): string {
  const runs = experiment.runs.map((run) => ({
    ...run,
    // A column that does not apply to the run is all NaN, and is left out.
    trace: Object.fromEntries(
      Object.entries(run.trace).filter(
        ([name, column]) => name === 'iteration' || !column.every(Number.isNaN),
      ),
    ),
  }));
  return `${JSON.stringify({ format: FORMAT, version: VERSION, ...experiment, runs }, encode)}\n`;
}

function encode(_key: string, value: unknown): unknown {
  if (value instanceof Float64Array) return Array.from(value);
  return value === Infinity || value === -Infinity ? String(value) : value;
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
      `${fileName} was saved by a newer AggMBFGS Lab, in format version ${stored.version}; this one reads version ${VERSION}. Update to open it.`,
    );
  }
  if (stored.version !== VERSION) throw new InputError(`${fileName} is damaged: it has no valid "version".`);
  const parsed = v.safeParse(EXPERIMENT, stored, { abortEarly: true });
  if (parsed.success) return parsed.output;
  const [issue] = parsed.issues;
  throw new InputError(
    `${fileName} is damaged at ${v.getDotPath(issue) ?? 'the top'}: ${issue.message.slice(0, 200)}`,
  );
}
