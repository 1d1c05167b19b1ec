// The files that a command writes, besides the experiment itself.
import { basename, extname } from 'node:path';
import { InputError } from '../base/errors';
import { writeAtomically } from '../experiment/atomic-write';
import { identityOf, refuseOverwriting, refuseUnwritable } from '../experiment/output-path';
import type { StoredExperiment, StoredRun } from '../experiment/types';
import { vectorsToMatrixMarket } from '../matrix/write';
import { complexInFull } from '../report/numbers';
import { traceCsv } from '../report/run-tables';
import { spectrumOf, vectorsOf } from '../report/spectrum';
import type { Flags } from './arguments';

const OUTPUTS = ['output', 'vector', 'trace', 'plot'] as const;
const PICTURE = /\.(svg|pdf|png|jpe?g|eps)$/i;

/** Refuses, before any work is done, what could not be written. */
export function checkOutputs(flags: Flags): void {
  const { output = '', plot, figure } = flags;
  if (PICTURE.test(output))
    throw new InputError(
      `--output saves the experiment as JSON. For a figure, use --plot ${output.replace(/\.(png|jpe?g|eps)$/i, '.svg')}.`,
    );
  if (plot && !/\.(svg|pdf)$/i.test(plot))
    throw new InputError(`--plot saves .svg or .pdf, not "${extname(plot) || plot}".`);
  if (figure && !plot) throw new InputError('--figure chooses what --plot saves. Add --plot FILE.');
  const taken = new Map<string, string>();
  for (const flag of OUTPUTS) {
    const path = flags[flag];
    if (!path) continue;
    refuseUnwritable(path);
    const other = taken.get(identityOf(path));
    if (other) throw new InputError(`--${other} and --${flag} name the same file, ${path}.`);
    taken.set(identityOf(path), flag);
  }
}

export function protectInputs(flags: Flags, inputs: string[]): void {
  for (const flag of OUTPUTS) if (flags[flag]) refuseOverwriting(flags[flag], inputs);
}

export async function saveOutputs({ runs }: StoredExperiment, { vector, trace }: Flags): Promise<void> {
  if (vector) await saveVectors(vector, runs[0]);
  if (trace) await writeAtomically(trace, traceCsv(runs));
}

async function saveVectors(file: string, { outcome, input }: StoredRun): Promise<void> {
  if (outcome.kind !== 'eigenvalue' || !outcome.result.vector) return;
  const { quantity, status } = outcome.result;
  const values = spectrumOf(outcome.result).map(
    (value) => `the vector of the ${quantity} value ${complexInFull(value.real, value.imaginary)}`,
  );
  const comment = values.map((text) => `${basename(input.path)}: ${text} (${status})`).join('\n');
  await writeAtomically(file, vectorsToMatrixMarket(vectorsOf(outcome.result), comment));
}
