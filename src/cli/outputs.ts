// The files that a command writes, besides the experiment itself.
import { basename, extname } from 'node:path';
import { InputError } from '../base/errors';
import { writeAtomically } from '../experiment/atomic-write';
import { identityOf, refuseOverwriting, refuseUnwritable } from '../experiment/output-path';
import type { StoredExperiment, StoredRun } from '../experiment/types';
import { vectorsToMatrixMarket } from '../matrix/write';
import { FIGURE_KINDS, renderFigure, type FigureKind } from '../report/figures/render';
import { complexInFull } from '../report/numbers';
import { traceCsv } from '../report/run-tables';
import { spectrumOf, vectorsOf } from '../report/spectrum';
import { parseChoice, type Flags } from './arguments';

const OUTPUTS = ['output', 'vector', 'trace', 'plot'] as const;
const PICTURE = /\.(svg|pdf|png|jpe?g|eps)$/i;

/** Refuses, before any work is done, what could not be written. */
export function checkOutputs(flags: Flags): void {
  const { output = '', plot } = flags;
  if (PICTURE.test(output))
    throw new InputError(
      `--output saves the experiment as JSON. For a figure, use --plot ${output.replace(/\.(png|jpe?g|eps)$/i, '.svg')}.`,
    );
  if (plot && !/\.(svg|pdf)$/i.test(plot))
    throw new InputError(`--plot saves .svg or .pdf, not "${extname(plot) || plot}".`);
  const choice = figureKindOf(flags) ? 'figure' : flags.quantity && 'quantity';
  if (choice && !plot) throw new InputError(`--${choice} chooses what --plot saves. Add --plot FILE.`);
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

export async function saveOutputs(experiment: StoredExperiment, flags: Flags): Promise<void> {
  const { vector, trace, plot } = flags;
  if (vector) await saveVectors(vector, experiment.runs[0]);
  if (trace) await writeAtomically(trace, traceCsv(experiment.runs));
  if (!plot) return;
  const format = /\.pdf$/i.test(plot) ? 'pdf' : 'svg';
  await writeAtomically(
    plot,
    await renderFigure(__dirname, experiment, figureKindOf(flags), format, flags.quantity),
  );
}

function figureKindOf({ figure }: Flags): FigureKind | undefined {
  return figure === undefined ? undefined : parseChoice('figure', figure, FIGURE_KINDS);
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
