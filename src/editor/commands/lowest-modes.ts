// Makes one problem K x = λ M x, or K x = λ G x, of the files that "Compute Lowest Modes" is given.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { geometricByName, massByEntries, massByName } from '../../eigen/stiffness-or-mass';
import { contentsApartFromDisk, uriOf } from '../documents';
import type { RunRequest } from '../../experiment/types';
import { settingsLayer } from '../settings';

/** As many as a free body has rigid motions, and four that deform it. */
const DEFAULT_COUNT = 10;
/** Asking is quicker than reading larger files twice, which would also hold up the editor. */
const LARGEST_FILE_SURVEYED = 20 * 2 ** 20;

/** From a request for each selected file. Undefined if there is none, or if the user gives up. */
export async function lowestModesRequest(selected: RunRequest[]): Promise<RunRequest | undefined> {
  if (selected.length > 2) {
    throw new InputError(
      `Select one matrix, or a stiffness and a mass matrix. ${selected.length} files are selected.`,
    );
  }
  const request = selected.length === 2 ? await pair(selected) : selected.at(0);
  if (!request) return undefined;
  const { count = DEFAULT_COUNT } = settingsLayer(true, uriOf(request.path));
  return {
    ...request,
    overrides: { ...(!request.geometric && { which: 'smallest' }), count, ...request.overrides },
  };
}

async function pair(requests: RunRequest[]): Promise<RunRequest | undefined> {
  const [first, second] = requests.map(({ path }) => path);
  const geometric = geometricByName(first, second);
  if (geometric !== undefined) return { ...requests[1 - geometric], geometric: requests[geometric].path };
  const mass =
    massByName(first, second) ?? (await massByReading(first, second)) ?? (await askForMass([first, second]));
  return mass === undefined ? undefined : { ...requests[1 - mass], mass: requests[mass].path };
}

async function massByReading(first: string, second: string): Promise<number | undefined> {
  try {
    const { readMatrix } = await import('../../matrix/read');
    const sizes = await Promise.all(
      [first, second].map(async (path) => (await vscode.workspace.fs.stat(uriOf(path))).size),
    );
    if (Math.max(...sizes) > LARGEST_FILE_SURVEYED) return undefined;
    const source = async (path: string): Promise<string | Uint8Array> =>
      (await contentsApartFromDisk(path)) ?? path;
    return massByEntries(await readMatrix(await source(first)), await readMatrix(await source(second)));
  } catch {
    // The run will report what is wrong with the file, and where.
    return undefined;
  }
}

async function askForMass(paths: string[]): Promise<number | undefined> {
  const items = paths.map((path, index) => ({
    label: basename(path),
    description: `is M, and ${vscode.workspace.asRelativePath(paths[1 - index])} is K`,
    index,
  }));
  return (
    await vscode.window.showQuickPick(items, {
      title: 'Which file holds the mass matrix, or for buckling the geometric stiffness?',
    })
  )?.index;
}
