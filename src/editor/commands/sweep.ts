// Asks what to sweep, and over which values.
import { basename } from 'node:path';
import * as vscode from 'vscode';
import { counted } from '../../base/format';
import { planRuns, type Values, type Variations } from '../../experiment/plan';
import type { RunRequest, Value } from '../../experiment/types';
import { MOST_RUNS, parseValues, tooManyRuns } from '../../experiment/values';
import { defaultFolder, pathOf, uriOf } from '../documents';
import { withoutValue } from '../experiments/request';
import type { MethodFiles } from '../method-files';
import { inert, messageOf } from '../notify';
import { constantAt } from '../source/constants';
import { pickMethods } from './methods';
import { constantAxes, optionAxes, type Axis } from './sweep-axes';

const TITLE = 'Sweep';
const FORMS = 'A list such as 3, 5, 10; or 1..10; 0..1:11 for 11 even steps; 1e-2..1e2:5log.';
const MOST_SHOWN = 6;
const SIZE: Axis = {
  name: 'n',
  label: 'n',
  file: 'CUTEst',
  description: 'the number of variables',
  proposal: '10, 100, 1000',
};

/** By the axis's file and name, to offer again. */
const typedValues = new Map<string, string>();

/**
 * The runs of a sweep of `base`, or none if the user gives up. With `fromCursor`, a constant under the cursor is
 * swept without asking which.
 */
export async function askForSweep(
  base: RunRequest[],
  methodFiles: MethodFiles,
  fromCursor: boolean,
): Promise<RunRequest[]> {
  const forMatrix = base.every(({ kind }) => kind === 'eig');
  let axes = [...(await constantsOf(base)), ...optionAxes(forMatrix)];
  const atCursor = axisAtCursor(axes);
  const chosen = new Map<Axis, Value[]>();
  let axis = fromCursor ? atCursor : undefined;
  for (let wantsMore = true; wantsMore; axis = undefined) {
    axis ??= await pickAxis(axes, chosen.size > 0 ? undefined : atCursor);
    if (!axis) return [];
    base = withoutValue(base, axis.name, axis.file !== undefined);
    const runs = [...chosen.values()].reduce((count, { length }) => count * length, base.length);
    const isMethod = axis.name === 'method' && !axis.file;
    const methods = isMethod
      ? await pickMethods(`${TITLE}: Methods`, forMatrix, await methodFiles.all())
      : undefined;
    const answer = isMethod
      ? methods && { values: methods, wantsMore: chosen.size === 0 }
      : await askForValues(axis, base[0], runs);
    if (!answer) return [];
    chosen.set(axis, answer.values);
    axes = axes.filter((each) => !chosen.has(each));
    ({ wantsMore } = answer);
  }
  return planRuns(base, variationsOf(chosen));
}

function variationsOf(chosen: Map<Axis, Value[]>): Variations {
  const [options, constants]: Values[] = [{}, {}];
  for (const [{ name, file }, values] of chosen) (file ? constants : options)[name] = values;
  return { options, constants, folder: defaultFolder() };
}

async function constantsOf(base: RunRequest[]): Promise<Axis[]> {
  const objectives = new Set(base.flatMap(({ kind, path }) => (kind === 'minimize' && path) || []));
  const methods = new Set(base.flatMap(({ methodFile }) => methodFile ?? []));
  const sources = new Map<string, string>();
  for (const path of [...(objectives.size === 1 ? objectives : []), ...methods])
    sources.set(path, (await vscode.workspace.openTextDocument(uriOf(path))).getText());
  return [...constantAxes(sources), ...(base.every(({ cutest }) => cutest) ? [SIZE] : [])];
}

function axisAtCursor(axes: Axis[]): Axis | undefined {
  const { document, selection } = vscode.window.activeTextEditor ?? {};
  if (!document || !selection) return undefined;
  const name = constantAt(document.getText(), document.offsetAt(selection.active))?.name;
  return axes.find(({ label, file }) => label === name && file === pathOf(document.uri));
}

async function pickAxis(axes: Axis[], first?: Axis): Promise<Axis | undefined> {
  const ordered = [...(first ? [first] : []), ...axes.filter((axis) => axis !== first)];
  const items = ordered.flatMap((axis, k) => {
    const heading = {
      label: axis.file ? `constants of ${basename(axis.file)}` : 'options',
      kind: vscode.QuickPickItemKind.Separator,
      axis,
    };
    const item = { label: axis.label, description: axis.description, axis };
    return k > 0 && ordered[k - 1].file === axis.file ? [item] : [heading, item];
  });
  const box = { title: TITLE, placeHolder: 'Choose a constant or an option', ignoreFocusOut: true };
  return (await vscode.window.showQuickPick(items, box))?.axis;
}

/** `runs` is the number of runs for each value. */
function askForValues(
  axis: Axis,
  example: RunRequest,
  runs: number,
): Promise<{ values: Value[]; wantsMore: boolean } | undefined> {
  const key = `${axis.file}:${axis.label}`;
  const box = Object.assign(vscode.window.createInputBox(), {
    title: `${TITLE} ${axis.label}`,
    prompt: FORMS,
    placeholder: FORMS,
    value: typedValues.get(key) ?? axis.proposal,
    ignoreFocusOut: true,
    buttons: [{ iconPath: new vscode.ThemeIcon('add'), tooltip: 'Sweep something else too' }],
  });
  const check = (): Value[] | undefined => {
    try {
      const values = [parseValues(box.value, `the values of ${axis.label}`)].flat();
      if (values.length * runs > MOST_RUNS) throw tooManyRuns(values.length * runs);
      planRuns([example], variationsOf(new Map([[axis, values]])));
      const message = `${counted(values.length * runs, 'run')}: ${axis.label} = ${briefList(values)}. Enter runs them, and + sweeps something else too. ${FORMS}`;
      box.validationMessage = { message: inert(message), severity: vscode.InputBoxValidationSeverity.Info };
      return values;
    } catch (error) {
      box.validationMessage = box.value.trim() ? inert(messageOf(error)) : undefined;
      return undefined;
    }
  };
  return new Promise((resolve) => {
    const accept = (wantsMore: boolean): void => {
      const values = check();
      if (!values) return;
      typedValues.set(key, box.value);
      resolve({ values, wantsMore });
      box.hide();
    };
    box.onDidChangeValue(check);
    box.onDidAccept(() => accept(false));
    box.onDidTriggerButton(() => accept(true));
    box.onDidHide(() => {
      resolve(undefined);
      box.dispose();
    });
    check();
    box.show();
  });
}

function briefList(values: Value[]): string {
  const shown = values.length > MOST_SHOWN ? [...values.slice(0, 3), '…', values[values.length - 1]] : values;
  return shown
    .map((value) =>
      typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(4)) : value,
    )
    .join(', ');
}
