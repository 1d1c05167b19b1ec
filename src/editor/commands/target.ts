// Works out what a command is to run, from its arguments or else from what the user is looking at.
import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { InputError } from '../../base/errors';
import type { Options } from '../../base/options';
import { parseStart, type TypedStart } from '../../objective/parse-start';
import { defaultFolder, openDocument, pathOf } from '../documents';
import { unplaced } from '../../experiment/plan';
import { isMatrixPath } from '../../experiment/suite';
import type { RunRequest } from '../../experiment/types';
import { CODE_LANGUAGES } from '../names';
import { findObjective } from '../source/find-objective';
import { functionAt } from '../source/function-at';

type Kind = RunRequest['kind'];

/**
 * One request for each file; none if the user dismissed the file picker. Arguments may be files (URIs, paths or
 * lists of them, as the Explorer passes) and an object of options. `shown` is the request in the panel,
 * which a command for either kind of problem takes when the panel has the focus, or one of its matrices is in view.
 */
export async function requestsFor(
  kind: Kind | undefined,
  given: unknown[],
  shown?: RunRequest,
): Promise<RunRequest[]> {
  const items = given.flat();
  const { x0, exportName, mass, ...options } = items.find(isOptions) ?? {};
  const overrides = checkOptions(options, "the command's options");
  const start = x0 === undefined ? undefined : startOf(x0);
  const massFile = asUri(mass);
  if (mass !== undefined && !massFile)
    throw new InputError("In the command's options: mass must be a URI or a path.");

  let files = unique(items.flatMap((item) => asUri(item) ?? []));
  // A selection in the Explorer may hold other files too.
  if (files.length > 1) files = kind === 'minimize' ? [files[0]] : orFirst(files.filter(isMatrix), files);
  if (files.length === 0) {
    const inView = fileInView(kind);
    const inPanel = vscode.window.tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputWebview;
    const isShown =
      shown?.kind === 'eig' && inView && [shown.path, shown.mass, shown.geometric].includes(pathOf(inView));
    if (shown && !kind && (inPanel || !inView || isShown))
      return [
        {
          ...unplaced(shown),
          constants: undefined,
          methodFile: undefined,
          methodName: undefined,
          overrides: { ...question(shown.overrides), ...overrides },
        },
      ];
    files = inView ? [inView] : await askForFiles(kind);
  }
  return files.map((uri): RunRequest => {
    const path = pathOf(uri);
    if ((kind ?? kindOf(uri)) === 'eig')
      return { kind: 'eig', path, overrides, ...(massFile && { mass: pathOf(massFile) }) };
    const chosen = typeof exportName === 'string' ? exportName : functionUnderCursor(uri);
    return {
      kind: 'minimize',
      path,
      overrides,
      ...(chosen !== undefined && { exportName: chosen }),
      ...(start && { start }),
    };
  });
}

/** The options that say what is sought, and not how. */
function question(options: Options): Options {
  const names = ['which', 'near', 'count', 'transpose', 'maximize', 'likelihood'];
  return Object.fromEntries(Object.entries(options).filter(([name]) => names.includes(name)));
}

function startOf(x0: unknown): TypedStart {
  if (Array.isArray(x0) && x0.length > 0 && x0.every(Number.isFinite)) return { x0: x0 as number[] };
  return parseStart(typeof x0 === 'string' ? x0 : JSON.stringify(x0), "the command's x0");
}

/** Only in a file that exports nothing. */
function functionUnderCursor(uri: vscode.Uri): string | undefined {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const editor = [activeTextEditor, ...visibleTextEditors].find(
    (each) => each?.document.uri.toString() === uri.toString(),
  );
  return editor && functionAt(editor.document.getText(), editor.document.offsetAt(editor.selection.active));
}

export function asUri(item: unknown): vscode.Uri | undefined {
  if (item instanceof vscode.Uri) return item;
  if (typeof item !== 'string') return undefined;
  return /^[a-z][\w+.-]+:/i.test(item)
    ? vscode.Uri.parse(item)
    : vscode.Uri.file(resolve(defaultFolder(), item));
}

/** A title bar's button passes the editor's group after the URI. */
export function isOptions(item: unknown): item is Record<string, unknown> {
  return typeof item === 'object' && item !== null && !(item instanceof vscode.Uri) && !('groupId' in item);
}

function unique(files: vscode.Uri[]): vscode.Uri[] {
  const last = new Map(files.map((uri, index) => [uri.toString(), index]));
  return files.filter((uri, index) => last.get(uri.toString()) === index);
}

function orFirst(chosen: vscode.Uri[], all: vscode.Uri[]): vscode.Uri[] {
  return chosen.length > 0 ? chosen : all.slice(0, 1);
}

function isMatrix(uri: vscode.Uri): boolean {
  return kindOf(uri) === 'eig';
}

function kindOf(uri: vscode.Uri): Kind | undefined {
  const document = openDocument(uri);
  if (isMatrixPath(uri.path) || /^\s*%+MatrixMarket/i.test(document?.lineAt(0).text ?? '')) return 'eig';
  if (/\.[cm]?[jt]sx?$/i.test(uri.path) || CODE_LANGUAGES.includes(document?.languageId ?? ''))
    return 'minimize';
  // A new file has no language until the editor guesses one.
  return document?.isUntitled && findObjective(document.getText()) !== undefined ? 'minimize' : undefined;
}

/** Looks at tabs, since a binary or very large file has no text editor. The active tab comes first. */
function fileInView(kind: Kind | undefined): vscode.Uri | undefined {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  const shown = [activeTabGroup, ...all].map(
    ({ activeTab }) => (activeTab?.input as { uri?: unknown } | undefined)?.uri,
  );
  return [vscode.window.activeTextEditor?.document.uri, ...shown]
    .filter((uri) => uri instanceof vscode.Uri)
    .find((uri) => (kind ? kindOf(uri) === kind : kindOf(uri) !== undefined));
}

async function askForFiles(kind: Kind | undefined): Promise<vscode.Uri[]> {
  if (kind !== 'eig') {
    const wanted = kind ? 'a TypeScript or JavaScript objective' : 'an objective or a .mtx file';
    throw new InputError(`Open ${wanted} first. "AggMBFGS: New Objective" starts one from a template.`);
  }
  const files = await vscode.window.showOpenDialog({
    title: 'Choose Matrix Files',
    canSelectMany: true,
    filters: { 'Matrix Market': ['mtx', 'gz'] },
  });
  return files ?? [];
}
