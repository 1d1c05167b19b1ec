// Works out what a command is to run, from its arguments or else from what the user is looking at.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import * as vscode from 'vscode';
import { checkOptions } from '../../base/check-options';
import { InputError } from '../../base/errors';
import { parseStart, type TypedStart } from '../../objective/parse-start';
import { defaultFolder, openDocument, pathOf } from '../documents';
import { isMethodPath, planRuns, unplaced, type Values, type Variations } from '../../experiment/plan';
import { cutestName, isMatrixPath } from '../../experiment/suite';
import type { RunRequest, Value } from '../../experiment/types';
import { parseValues } from '../../experiment/values';
import { CODE_LANGUAGES } from '../names';
import { PROBLEM_OPTIONS, suiteDataFolder } from '../settings';
import { roleOf } from '../source/role';
import { findObjective } from '../source/find-objective';
import { functionAt } from '../source/function-at';

type Kind = RunRequest['kind'];

/**
 * The runs that a command's arguments ask for; none if the user dismissed the file picker. They may be problems
 * (URIs, paths, CUTEst names, or lists of them, as the Explorer passes) and an object of options. `shown` is the
 * request in the panel, which a command for either kind of problem takes when the panel has the focus, or one of
 * its matrices is in view.
 */
export async function requestsFor(
  kind: Kind | undefined,
  given: unknown[],
  shown?: RunRequest,
): Promise<RunRequest[]> {
  const items = given.flat();
  const { x0, exportName, mass, geometric, ...options } = items.find(isOptions) ?? {};
  const variations = variationsOf(options);
  const start = x0 === undefined ? undefined : startOf(x0);
  const pencil = { ...matrixOption('mass', mass), ...matrixOption('geometric', geometric) };

  const names = items.filter((item) => typeof item === 'string').filter(isCutestName);
  let files = unique(items.flatMap((item) => (names.includes(item as string) ? [] : (asUri(item) ?? []))));
  // A selection in the Explorer may hold other files too.
  if (files.length > 1) files = kind === 'minimize' ? [files[0]] : orFirst(files.filter(isMatrix), files);
  if (files.length + names.length === 0) {
    const inView = fileInView(kind);
    if (shown && !kind && (panelHasFocus() || !inView || isMatrixOf(shown, inView)))
      return planRuns([questionOf(shown)], variations);
    files = inView ? [inView] : await askForFiles(kind);
  }
  const problems = [...names, ...files].map((file): RunRequest => {
    const problem = problemOf(file, kind);
    if (problem.kind === 'eig') return { ...problem, ...pencil };
    const chosen =
      typeof exportName === 'string' || typeof file === 'string' ? exportName : functionUnderCursor(file);
    return { ...problem, ...(typeof chosen === 'string' && { exportName: chosen }), ...(start && { start }) };
  });
  return problems.length > 0 ? planRuns(problems, variations) : [];
}

/** A file, or a CUTEst name. */
export function problemOf(file: vscode.Uri | string, kind?: Kind): RunRequest {
  if (typeof file !== 'string')
    return { kind: kind ?? kindOf(file) ?? 'minimize', path: pathOf(file), overrides: {} };
  return {
    kind: 'minimize',
    path: '',
    cutest: cutestName(file),
    dataFolder: suiteDataFolder(),
    overrides: {},
  };
}

/** Any option may be a list, or text such as '1..10'. `set` holds constants in the same way. */
export function variationsOf({ set = {}, ...options }: Record<string, unknown>): Variations {
  const origin = "the command's options";
  if (!isOptions(set) || Array.isArray(set))
    throw new InputError(`In ${origin}: set must give values by name, as in { load: [1, 2] }.`);
  const read = (named: Record<string, unknown>): Values =>
    Object.fromEntries(
      Object.entries(named).map(([name, value]) => {
        const isList =
          typeof value === 'string' &&
          /,|\d\.\.[-+.\d]/.test(value) &&
          !existsSync(resolve(defaultFolder(), value));
        if (value instanceof vscode.Uri) return [name, pathOf(value)];
        return [name, isList ? parseValues(value, origin) : (value as Value)];
      }),
    );
  const variations = { options: read(options), constants: read(set), folder: defaultFolder() };
  for (const [name, values] of Object.entries(variations.options))
    for (const value of [values].flat())
      if (name !== 'method' || !isMethodPath(value ?? '')) checkOptions({ [name]: value }, origin);
  return variations;
}

export function panelHasFocus(): boolean {
  return vscode.window.tabGroups.activeTabGroup.activeTab?.input instanceof vscode.TabInputWebview;
}

function isCutestName(given: string): boolean {
  return cutestName(given) !== undefined && !existsSync(resolve(defaultFolder(), given));
}

function matrixOption(name: 'mass' | 'geometric', given: unknown): Partial<RunRequest> {
  const file = asUri(given);
  if (given !== undefined && !file)
    throw new InputError(`In the command's options: ${name} must be a URI or a path.`);
  return file ? { [name]: pathOf(file) } : {};
}

function isMatrixOf({ kind, path, mass, geometric }: RunRequest, file: vscode.Uri): boolean {
  return kind === 'eig' && [path, mass, geometric].includes(pathOf(file));
}

/** What the request seeks, and not how. */
function questionOf(request: RunRequest): RunRequest {
  const sought = PROBLEM_OPTIONS.filter((name) => name in request.overrides);
  const overrides = Object.fromEntries(sought.map((name) => [name, request.overrides[name]]));
  return {
    ...unplaced(request),
    constants: undefined,
    methodFile: undefined,
    methodName: undefined,
    overrides,
  };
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

export function isMethodFile(uri: vscode.Uri): boolean {
  const document = openDocument(uri);
  return document !== undefined && roleOf(document)?.role === 'method';
}

/** Looks at tabs, since a binary or very large file has no text editor. The active tab comes first. */
function fileInView(kind: Kind | undefined): vscode.Uri | undefined {
  const { activeTabGroup, all } = vscode.window.tabGroups;
  const shown = [activeTabGroup, ...all].map(
    ({ activeTab }) => (activeTab?.input as { uri?: unknown } | undefined)?.uri,
  );
  return [vscode.window.activeTextEditor?.document.uri, ...shown]
    .filter((uri) => uri instanceof vscode.Uri)
    .filter((uri) => !isMethodFile(uri))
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
