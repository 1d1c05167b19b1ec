import { dirname, join } from 'node:path';
import * as vscode from 'vscode';
import { openDocument, uriOf } from '../documents';
import type { Experiment } from '../experiments/experiment';
import { placesOf } from '../experiments/relocation';
import { PATH_FIELDS } from '../experiments/request';

const LOCATE = 'Locate It…';

/**
 * Points a saved experiment at its inputs as they lie now. Not done when it is opened, since its paths are of its
 * author's choosing. False if the user is asked, and gives up.
 */
export async function locateInputs(experiment: Experiment, mayAsk = true): Promise<boolean> {
  const { folders, requests } = experiment;
  if (!folders) return true;
  const dataFolders = new Set(requests.map(({ dataFolder }) => dataFolder));
  const found = new Map<string, string>();
  for (const path of new Set(
    requests.flatMap((request) => PATH_FIELDS.flatMap((field) => request[field] || [])),
  )) {
    if (openDocument(uriOf(path))?.isUntitled) continue;
    let places = placesOf(path, folders);
    // Files that lay together have most likely moved together.
    for (const [written, opened] of found)
      if (places.length === 0)
        places = placesOf(path, { opened: dirname(opened), written: written.replace(/[^\\/]*$/, '') });
    if (places.length === 1) found.set(path, places[0]);
    // A suite goes on without its measurements, and a file that is missing gets its row.
    else if (mayAsk && !dataFolders.has(path) && !(experiment.isSuite && places.length === 0)) {
      const place = await askForPlace(path, places, folders.opened);
      if (place === undefined) return false;
      found.set(path, place);
    }
  }
  experiment.changePaths((path) => found.get(path) ?? path);
  if (mayAsk) experiment.folders = undefined;
  return true;
}

async function askForPlace(path: string, places: string[], folder: string): Promise<string | undefined> {
  const name = path.replace(/^.*[\\/]/, '');
  if (places.length > 0) {
    const items = places.map((label) => ({
      label,
      description: label === path ? 'where it was then' : 'near the experiment',
    }));
    return (
      await vscode.window.showQuickPick(items, { title: `Which ${name} is meant?`, ignoreFocusOut: true })
    )?.label;
  }
  const question = { modal: true, detail: `It is not near the experiment's file, nor at ${path}.` };
  if ((await vscode.window.showWarningMessage(`Where is ${name}?`, question, LOCATE)) !== LOCATE)
    return undefined;
  const dialog = { title: `Locate ${name}`, defaultUri: vscode.Uri.file(join(folder, name)) };
  return (await vscode.window.showOpenDialog(dialog))?.[0].fsPath;
}
