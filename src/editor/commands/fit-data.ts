// "Fit a Model to This Data…": asks for columns and a curve, and writes an objective file beside the data.
import { writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { InputError } from '../../base/errors';
import { CURVES, DEGREES, polynomial, type Curve } from '../../fit/curves/curves';
import type { ColumnKey } from '../../data/columns';
import { DataFile, type ColumnPreview } from '../../data/data-file';
import { selectTables } from '../../data/selection';
import { DATE_ORDERS } from '../../data/dates';
import { guessStart } from '../../fit/curves/guess';
import { DECIMAL_MARKS } from '../../data/numbers';
import { objectiveText } from '../../fit/curves/objective-text';
import { AmbiguityError, readColumns, type DataColumns, type Spelling } from '../../data/read';
import { columnFor, contentsApartFromDisk, pathOf } from '../documents';
import { asUri, isOptions } from './target';

const TITLE = 'Fit a Model';

const Key = v.union([v.string(), v.number()]);
const Choices = v.strictObject({
  x: v.optional(Key),
  y: v.optional(Key),
  sigma: v.optional(Key),
  curve: v.optional(v.picklist(CURVES.map(({ name }) => name)), CURVES[0].name),
  degree: v.optional(v.picklist(DEGREES), DEGREES[0]),
  decimal: v.optional(v.picklist(DECIMAL_MARKS)),
  dateOrder: v.optional(v.picklist(DATE_ORDERS)),
});

interface Plan {
  /** x, y, and perhaps sigma. */
  keys: ColumnKey[];
  curve: Curve;
  spelling: Spelling;
}

/**
 * Resolves to the objective, opened in the editor; undefined if the user gives up. `given` may hold the data file
 * and an object of choices, and with that nothing is asked. No code is run here, so this needs no trust.
 */
export async function fitData(given: unknown[]): Promise<vscode.Uri | undefined> {
  const uri = given.map(asUri).find(Boolean) ?? (await fileInViewOrChosen());
  if (!uri) return undefined;
  if (uri.scheme !== 'file') throw new InputError('Save the data in a folder on disk first.');
  const path = pathOf(uri);
  const file = new DataFile(path, await contentsApartFromDisk(path));
  const columns = file.preview(selectTables(file, [], {}).tables[0]);
  if (columns.length < 2) throw new InputError(`${file.name} needs two columns of numbers, for x and for y.`);

  const choices = given.flat().find(isOptions);
  const plan = choices ? planOf(choices, file, columns) : await askForPlan(columns);
  const table = plan && (await readSettled(file, plan, !choices));
  if (!plan || !table) return undefined;
  const [x, y, sigma] = table.columns.map(({ values }) => values);
  const data = {
    file: `./${file.name}`,
    x: plan.keys[0],
    y: plan.keys[1],
    // A number there would be the standard deviation itself.
    sigma: typeof plan.keys[2] === 'number' ? `column ${plan.keys[2]}` : plan.keys[2],
    ...plan.spelling,
  };
  const guess = guessStart(plan.curve, x, y, sigma);

  // Beside data in a folder that cannot be written to, the objective opens untitled.
  const document =
    (await createObjective(path, plan.curve, objectiveText(data, plan.curve, guess))) ??
    (await vscode.workspace.openTextDocument({
      language: 'typescript',
      content: objectiveText({ ...data, file: path }, plan.curve, guess),
    }));
  await vscode.window.showTextDocument(document, { viewColumn: columnFor(document.uri), preview: false });
  return document.uri;
}

async function fileInViewOrChosen(): Promise<vscode.Uri | undefined> {
  // The tab, since a large file has no text editor.
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  if (/\.[ct]sv$/i.test(input?.uri?.path ?? '')) return input?.uri;
  const filters = { Data: ['csv', 'tsv', 'txt', 'dat'] };
  return (await vscode.window.showOpenDialog({ title: TITLE, filters }))?.[0];
}

function planOf(choices: unknown, file: DataFile, columns: ColumnPreview[]): Plan {
  const parsed = v.safeParse(Choices, choices);
  if (!parsed.success) {
    const [issue] = parsed.issues;
    throw new InputError(`In the fit's ${v.getDotPath(issue) ?? 'choices'}: ${issue.message}.`);
  }
  const { x, y, sigma, curve, degree, ...spelling } = parsed.output;
  const taken = [x, y, sigma].map((key) =>
    key === undefined ? undefined : file.findColumn(selectTables(file, [], {}).tables[0], key).index,
  );
  const free = columns.filter(({ index }) => !taken.includes(index)).map(({ key }) => key);
  const keys = [x ?? free.shift(), y ?? free.shift()].filter((key) => key !== undefined);
  if (keys.length < 2) throw new InputError(`${file.name} has no column left for x or y.`);
  return {
    keys: sigma === undefined ? keys : [...keys, sigma],
    curve: curve === 'polynomial' ? polynomial(degree) : CURVES.filter(({ name }) => name === curve)[0],
    spelling,
  };
}

async function askForPlan(columns: ColumnPreview[]): Promise<Plan | undefined> {
  const keys: ColumnKey[] = [];
  const free = (): (vscode.QuickPickItem & { key?: ColumnKey })[] =>
    columns
      .filter(({ key }) => !keys.includes(key))
      .map(({ key, name, cells }) => ({ key, label: inert(name), description: `${cells.join('   ')}   …` }));
  for (const [axis, meaning] of [
    ['x', 'what was varied, such as time'],
    ['y', 'what was measured'],
  ]) {
    const column = await pick(free(), `The column for ${axis}`, `Choose ${axis}: ${meaning}`);
    if (column?.key === undefined) return undefined;
    keys.push(column.key);
  }
  if (free().length > 0) {
    const none = { label: 'No error bars', description: 'every point counts the same', key: undefined };
    const column = await pick(
      [none, ...free()],
      'Error bars',
      "Choose the column with each y's standard deviation",
    );
    if (!column) return undefined;
    if (column.key !== undefined) keys.push(column.key);
  }
  const curve = await askForCurve();
  return curve && { keys, curve, spelling: {} };
}

async function askForCurve(): Promise<Curve | undefined> {
  const curves = CURVES.map((curve) => ({ label: curve.label, description: curve.formula, curve }));
  const curve = (await pick(curves, 'The curve', 'Choose a curve. You can change its formula afterwards'))
    ?.curve;
  if (curve?.name !== 'polynomial') return curve;
  const degrees = DEGREES.map((degree) => ({ label: `Degree ${degree}`, curve: polynomial(degree) }));
  return (await pick(degrees, 'The degree', 'Choose the highest power of x'))?.curve;
}

/** Reads the columns. Where a number or a date has two readings, asks which, and adds the answer to the plan. */
async function readSettled(file: DataFile, plan: Plan, mayAsk: boolean): Promise<DataColumns | undefined> {
  try {
    return readColumns(file, plan.keys, plan.spelling);
  } catch (error) {
    if (!(error instanceof AmbiguityError && mayAsk)) throw error;
    const readings = error.readings.map(({ value, spelling }) => ({ label: value, spelling }));
    const reading = await pick(readings, `Line ${error.location?.line}`, `What does ${error.cell} mean?`);
    Object.assign(plan.spelling, reading?.spelling);
    return reading && readSettled(file, plan, mayAsk);
  }
}

function pick<Item extends vscode.QuickPickItem>(
  items: Item[],
  step: string,
  placeHolder: string,
): Thenable<Item | undefined> {
  return vscode.window.showQuickPick(items, {
    title: `${TITLE}: ${step}`,
    placeHolder,
    ignoreFocusOut: true,
  });
}

/** A list would draw $(name) as an icon. */
const inert = (text: string): string => text.replaceAll('$(', '$\u200b(');

/** Under the first name that is free, or that holds this very text. Nothing is overwritten. */
async function createObjective(
  dataPath: string,
  curve: Curve,
  text: string,
): Promise<vscode.TextDocument | undefined> {
  const stem = parse(dataPath).name.replace(/[^\p{L}\p{N}_-]+/gu, '-');
  for (let copy = 1; ; copy++) {
    const path = join(dirname(dataPath), `${stem}-${curve.name}${copy > 1 ? `-${copy}` : ''}.ts`);
    try {
      await writeFile(path, text, { flag: 'wx' });
      return await vscode.workspace.openTextDocument(path);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') return undefined;
    }
    const existing = await vscode.workspace.openTextDocument(path).then(undefined, () => undefined);
    if (existing?.getText() === text) return existing;
  }
}
