// Brings an earlier experiment back into the panel. Each function resolves to whether one was chosen.
import { basename, dirname } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { decodeText } from '../../data/decode';
import { parseExperiment } from '../../experiment/file-format';
import type { Experiments } from '../experiments/experiments';
import { messageOf } from '../notify';
import { asUri } from './target';

/** Node cannot hold a much longer string. */
const FILE_LIMIT = 500 * 2 ** 20;

export async function openExperiment(experiments: Experiments, given: unknown): Promise<boolean> {
  const dialog = { title: 'Open Experiment', filters: { Experiments: ['json'] } };
  const file = asUri(given) ?? (await vscode.window.showOpenDialog(dialog))?.[0];
  if (!file) return false;
  const name = basename(file.path);
  experiments.open(parseExperiment(await readText(file, name), name), dirname(file.fsPath));
  return true;
}

export async function pickRecent(experiments: Experiments): Promise<boolean> {
  const { running } = experiments;
  const stored = (await experiments.recent()).filter(
    ({ id }) => !running.some((experiment) => experiment.id === id),
  );
  const items = [
    ...running.map((experiment) => ({
      label: experiment.title,
      description: 'running',
      show: () => Promise.resolve(experiments.show(experiment)),
    })),
    ...stored.map((entry) => ({
      label: entry.title,
      description:
        entry.summary?.question ?? (entry.jobs[0]?.kind === 'suite' ? '' : entry.labels.join(' · ')),
      detail: [entry.summary?.answer, new Date(entry.created).toLocaleString(vscode.env.language)]
        .filter(Boolean)
        .join(' · '),
      show: () => experiments.showStored(entry),
    })),
    {
      label: '$(folder-opened) Open a saved experiment…',
      show: () => openExperiment(experiments, undefined),
    },
  ];
  const choice = await vscode.window.showQuickPick(items, {
    title: 'Recent Experiments',
    matchOnDescription: true,
  });
  return choice !== undefined && (await choice.show()) !== false;
}

async function readText(file: vscode.Uri, name: string): Promise<string> {
  try {
    const { size } = await vscode.workspace.fs.stat(file);
    if (size > FILE_LIMIT) throw new Error(`it is over ${FILE_LIMIT / 2 ** 20} MB.`);
    return decodeText(await vscode.workspace.fs.readFile(file));
  } catch (error) {
    throw new InputError(`Cannot read ${name}: ${messageOf(error)}`);
  }
}
