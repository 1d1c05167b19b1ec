import { basename, dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { writeAtomically } from '../../experiment/atomic-write';
import { serializeExperiment } from '../../experiment/file-format';
import { encodeFigure, type FigureFormat } from '../../report/figures/render';
import type { Figure } from '../../report/figures/types';
import { formatExperiment } from '../../report/formats';
import { traceCsv } from '../../report/run-tables';
import { spectrumOf, vectorsOf } from '../../report/spectrum';
import { toCsv } from '../../report/table';
import { namedFiles, refuseOverwriting } from '../../experiment/output-path';
import type { StoredExperiment } from '../../experiment/types';
import { vectorsToMatrixMarket } from '../../matrix/write';
import { defaultFolder } from '../documents';
import type { Run } from '../../run/run';
import type { Experiment } from '../experiments/experiment';
import { messageOf, notifyBriefly } from '../notify';
import type { ExportFormat } from '../../shared/messages';
import { complexInFull } from '../../report/numbers';
import { mentionedFiles } from '../source/mentioned-files';
import { dataFileOf } from './fit/points';
import { fitTable } from '../../report/fit-table';

const FORMATS: Record<ExportFormat, { suffix: string; write(stored: StoredExperiment): Iterable<string> }> = {
  experiment: { suffix: '.aggmbfgs.json', write: serializeExperiment },
  trace: { suffix: '-trace.csv', write: ({ runs }) => traceCsv(runs) },
  csv: { suffix: '-results.csv', write: (stored) => formatExperiment(stored, 'csv') },
  markdown: { suffix: '-results.md', write: (stored) => formatExperiment(stored, 'markdown') },
  latex: { suffix: '-results.tex', write: (stored) => formatExperiment(stored, 'latex') },
};

/** Asks where to save, unless `target` says. */
export async function exportAs(
  experiment: Experiment,
  format: ExportFormat,
  target?: vscode.Uri,
): Promise<void> {
  const stored = experiment.stored();
  if (stored.runs.length === 0) throw new InputError('No run has ended yet. Wait for one, or stop it.');
  const file = target ?? (await chooseFile(experiment, FORMATS[format].suffix));
  if (file) await save(experiment, file, FORMATS[format].write({ ...stored, folder: dirname(file.fsPath) }));
}

export async function saveImage(experiment: Experiment, name: string, png: Uint8Array): Promise<void> {
  const file = await chooseFile(experiment, `-${name}.png`);
  if (file) await save(experiment, file, png);
}

export async function saveFigure(
  experiment: Experiment,
  name: string,
  figure: Figure,
  format: FigureFormat,
): Promise<void> {
  const file = await chooseFile(experiment, `-${name}.${format}`);
  if (file) await save(experiment, file, await encodeFigure(dirname(__dirname), figure, format));
}

/** As the columns of one file, whose comment has a line for each. */
export async function saveVectors(experiment: Experiment, { latest: outcome, input }: Run): Promise<void> {
  if (outcome?.kind !== 'eigenvalue') return;
  const { quantity, status } = outcome.result;
  const vectors = vectorsOf(outcome.result);
  const name = basename(input.path) || experiment.title;
  const comment = spectrumOf(outcome.result).map(
    ({ real, imaginary, residual }) =>
      `${name}: ${quantity} ${complexInFull(real, imaginary)}, residual ${residual}, ${status}`,
  );
  const file = await chooseFile(experiment, vectors.length > 1 ? '-vectors.mtx' : '-vector.mtx', name);
  if (file) await save(experiment, file, vectorsToMatrixMarket(vectors, comment.join('\n')));
}

export async function saveFit(experiment: Experiment, { latest: outcome }: Run): Promise<void> {
  if (outcome?.kind !== 'minimum' || !outcome.result.plot) return;
  const file = await chooseFile(experiment, '-fit.csv');
  if (file) await save(experiment, file, toCsv(fitTable(outcome.result)));
}

function chooseFile(
  experiment: Experiment,
  suffix: string,
  title = experiment.title,
): Thenable<vscode.Uri | undefined> {
  const stem = title.replace(/\.(mtx(\.gz)?|[cm]?[jt]sx?)$/i, '').replace(/[^\p{L}\p{N}_-]+/gu, '-');
  const extension = suffix.slice(suffix.lastIndexOf('.') + 1);
  return vscode.window.showSaveDialog({
    defaultUri: vscode.Uri.file(join(dataFolderOf(experiment) ?? defaultFolder(), stem + suffix)),
    filters: { [extension.toUpperCase()]: [extension] },
  });
}

/** What is saved of a fit belongs beside its data. */
function dataFolderOf(experiment: Experiment): string | undefined {
  const file = experiment.runs.at(0) && dataFileOf(experiment, experiment.runs[0]);
  return file && dirname(file);
}

async function save(
  experiment: Experiment,
  file: vscode.Uri,
  data: string | Uint8Array | Iterable<string>,
): Promise<void> {
  const named = experiment.requests.flatMap(namedFiles);
  // What a saved experiment's code imports or reads is not known until it runs.
  refuseOverwriting(
    file.fsPath,
    experiment.files.size > 0 ? new Set([...named, ...experiment.files.keys()]) : mentionedFiles(named),
  );
  try {
    if (file.scheme === 'file') await writeAtomically(file.fsPath, data);
    else await vscode.workspace.fs.writeFile(file, bytesOf(data));
  } catch (error) {
    throw error instanceof InputError
      ? error
      : new InputError(`Cannot save ${file.fsPath}: ${messageOf(error)}`);
  }
  notifyBriefly(`Saved ${basename(file.path)}`);
}

function bytesOf(data: string | Uint8Array | Iterable<string>): Uint8Array {
  if (data instanceof Uint8Array) return data;
  return Buffer.concat(Array.from(typeof data === 'string' ? [data] : data, (piece) => Buffer.from(piece)));
}
