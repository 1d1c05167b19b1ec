// Asks for methods, ours and the user's, and for a problem to try a method on.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { withCommas } from '../../base/format';
import { METHOD_LABELS, OPTIONS, type Method } from '../../base/options';
import type { RunRequest } from '../../experiment/types';
import { PROBLEM_SIZES } from '../../problems/names';
import { pathOf, uriOf } from '../documents';
import type { MethodFile } from '../method-files';
import { comparedMethods } from '../settings';
import { roleOf } from '../source/role';
import { asUri, problemOf } from './target';

const DESCRIPTIONS: Record<Method, string> = {
  aggmbfgs: 'limited memory, with displacement aggregation',
  mlbfgs: 'limited memory; drops the oldest pair',
  mbfgs: 'a full matrix, for small problems',
  lbfgs: 'the textbook baseline',
  krylov: 'the reference solver for matrices',
};

/** `method` is a name or a path. */
type MethodItem = vscode.QuickPickItem & { method: string };

/** The files that were ticked when the list was last accepted. */
let tickedFiles: string[] = [];

function methodItems(forMatrix: boolean, files: MethodFile[]): MethodItem[] {
  return [
    ...OPTIONS.method.choices
      .filter((method) => forMatrix || method !== 'krylov')
      .map((method) => ({ method, label: METHOD_LABELS[method], description: DESCRIPTIONS[method] })),
    ...files.map(({ path, label }) => ({ method: path, label, description: 'method file' })),
  ];
}

export async function pickMethod(forMatrix: boolean, files: MethodFile[]): Promise<string | undefined> {
  const other = { method: '', label: '$(folder-opened) Another method file…' };
  const choice = await vscode.window.showQuickPick([...methodItems(forMatrix, files), other], {
    title: 'Method',
  });
  if (choice !== other) return choice?.method;
  const [file] = (await vscode.window.showOpenDialog({ title: 'Choose a Method File' })) ?? [];
  return file && pathOf(file);
}

/** Undefined if none is ticked. */
export async function pickMethods(
  title: string,
  forMatrix: boolean,
  files: MethodFile[],
): Promise<string[] | undefined> {
  const usual = [...comparedMethods(), ...tickedFiles];
  const items = methodItems(forMatrix, files).map((item) => ({
    ...item,
    picked: usual.includes(item.method),
  }));
  const box = { title, placeHolder: 'Tick the methods to run', canPickMany: true as const };
  const chosen = await vscode.window.showQuickPick(items, box);
  if (!chosen?.length) return undefined;
  // In the list's order, since the first is the yardstick.
  const methods = items.filter((item) => chosen.includes(item)).map(({ method }) => method);
  tickedFiles = methods.filter((method) => files.some(({ path }) => path === method));
  return methods;
}

/** The path of the method file that a command is given, or else of the one in view. */
export function methodFileOf(given: unknown[]): string {
  const { activeTextEditor, visibleTextEditors } = vscode.window;
  const inView = [activeTextEditor, ...visibleTextEditors].find(
    (each) => each && roleOf(each.document)?.role === 'method',
  );
  const uri = asUri(given[0]) ?? (inView ?? activeTextEditor)?.document.uri;
  if (!uri)
    throw new InputError('Open a method file first. "AggMBFGS: New Method" starts one from a template.');
  return pathOf(uri);
}

/** The objectives that are open come first. */
export async function pickProblem(methodFile: string, examples: vscode.Uri): Promise<RunRequest | undefined> {
  const open = vscode.workspace.textDocuments.filter((document) => roleOf(document)?.role === 'objective');
  const items: (vscode.QuickPickItem & { problem?: vscode.Uri | string })[] = [
    ...open.map(({ uri }) => ({
      label: basename(pathOf(uri)),
      description: 'open in the editor',
      problem: uri,
    })),
    { label: "Rosenbrock's function", description: 'n = 2', problem: exampleObjective(examples) },
    { label: '$(folder-opened) Another objective or matrix…' },
    ...Object.entries(PROBLEM_SIZES).map(([label, n]) => ({
      label,
      description: `CUTEst, n = ${withCommas(n)}`,
      problem: label,
    })),
  ];
  const choice = await vscode.window.showQuickPick(items, {
    title: `Run ${basename(uriOf(methodFile).path)} on`,
  });
  const problem =
    choice && (choice.problem ?? (await vscode.window.showOpenDialog({ title: 'Choose a Problem' }))?.[0]);
  return problem ? problemOf(problem) : undefined;
}

export function exampleObjective(examples: vscode.Uri): vscode.Uri {
  return vscode.Uri.joinPath(examples, 'rosenbrock.ts');
}
