// "Fit a Model to This Data…": asks for columns and a curve, and writes an objective file beside the data.
import { writeFile } from 'node:fs/promises';
import { dirname, join, parse } from 'node:path';
import * as v from 'valibot';
import * as vscode from 'vscode';
import { InputError } from '../../../base/errors';
import { counted } from '../../../base/format';
import type { ColumnKey } from '../../../data/columns';
import { DataFile, type ColumnPreview } from '../../../data/data-file';
import { DATE_ORDERS } from '../../../data/dates';
import { DECIMAL_MARKS } from '../../../data/numbers';
import { AmbiguityError, readColumns, type DataColumns } from '../../../data/read';
import { mainTables, selectTables } from '../../../data/selection';
import type { Table } from '../../../data/tables';
import { CURVES, DEGREES, polynomial, type Curve } from '../../../fit/curves/curves';
import { guessStart } from '../../../fit/curves/guess';
import { objectiveText, type DataFields } from '../../../fit/curves/objective-text';
import { columnFor, contentsApartFromDisk, pathOf } from '../../documents';
import { asUri, isOptions } from '../target';
import { askForColumns, askForCurve, askForReading, askForSheet, askForTable, TITLE } from './questions';

const Key = v.optional(v.union([v.string(), v.number()]));
const Choices = v.strictObject({
  x: Key,
  y: Key,
  sigma: Key,
  sheet: Key,
  table: v.optional(v.number()),
  curve: v.optional(v.picklist(CURVES.map(({ name }) => name)), CURVES[0].name),
  degree: v.optional(v.picklist(DEGREES), DEGREES[0]),
  decimal: v.optional(v.picklist(DECIMAL_MARKS)),
  dateOrder: v.optional(v.picklist(DATE_ORDERS)),
});

interface Plan {
  /** x, y, and perhaps sigma. */
  keys: ColumnKey[];
  /** The other fields of `data`. */
  fields: Omit<DataFields, 'file' | 'x' | 'y' | 'sigma'>;
  read: DataColumns;
  curve: Curve;
}

type Opener = (sheet?: string | number) => DataFile;

/**
 * Resolves to the objective, opened in the editor; undefined if the user gives up. `given` may hold the data file
 * and an object of choices, and with that nothing is asked. No code is run here, so this needs no trust.
 */
export async function fitData(given: unknown[]): Promise<vscode.Uri | undefined> {
  const uri = given.map(asUri).find(Boolean) ?? (await fileInViewOrChosen());
  if (!uri) return undefined;
  if (uri.scheme !== 'file') throw new InputError('Save the data in a folder on disk first.');
  const path = pathOf(uri);
  const contents = await contentsApartFromDisk(path);
  const open: Opener = (sheet) => new DataFile(path, contents, sheet);
  const choices = given.flat().find(isOptions);
  const plan = choices ? planOf(choices, open) : await askForPlan(open);
  if (!plan) return undefined;

  const { keys, fields, read, curve } = plan;
  const [x, y, sigma] = read.columns.map(({ values }) => values);
  const guess = guessStart(curve, x, y, sigma);
  // A number there would be the standard deviation itself.
  const columns = {
    x: keys[0],
    y: keys[1],
    sigma: typeof keys[2] === 'number' ? `column ${keys[2]}` : keys[2],
  };
  const textFor = (file: string): string => objectiveText({ file, ...columns, ...fields }, curve, guess);
  return openObjective(
    dirname(path),
    parse(path).name,
    curve,
    textFor(`./${parse(path).base}`),
    textFor(path),
  );
}

async function fileInViewOrChosen(): Promise<vscode.Uri | undefined> {
  // The tab, since a large file has no text editor.
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input as { uri?: vscode.Uri } | undefined;
  if (/\.([ct]sv|xlsx|dat|lvm)$/i.test(input?.uri?.path ?? '')) return input?.uri;
  const filters = { Data: ['csv', 'tsv', 'xlsx', 'txt', 'dat', 'lvm'], 'Any file': ['*'] };
  return (await vscode.window.showOpenDialog({ title: TITLE, filters }))?.[0];
}

function columnsOf(file: DataFile, table: Table): ColumnPreview[] {
  const columns = file.preview(table);
  if (columns.length < 2) throw new InputError(`${file.name} needs two columns of numbers, for x and for y.`);
  return columns;
}

function planOf(choices: unknown, open: Opener): Plan {
  const parsed = v.safeParse(Choices, choices);
  if (!parsed.success) {
    const [issue] = parsed.issues;
    throw new InputError(`In the fit's ${v.getDotPath(issue) ?? 'choices'}: ${issue.message}.`);
  }
  const { x, y, sigma, curve, degree, ...fields } = parsed.output;
  const file = open(fields.sheet);
  const named = [x, y, sigma].filter((key) => key !== undefined);
  const [table] = selectTables(file, named, fields).tables;
  const taken = named.map((key) => file.findColumn(table, key).index);
  const free = columnsOf(file, table).flatMap(({ index, key }) => (taken.includes(index) ? [] : key));
  const keys = [x ?? free.shift(), y ?? free.shift()].filter((key) => key !== undefined);
  if (keys.length < 2) throw new InputError(`${file.name} has no column left for x or y.`);
  if (sigma !== undefined) keys.push(sigma);
  const chosen = curve === 'polynomial' ? polynomial(degree) : CURVES.find(({ name }) => name === curve)!;
  return { keys, fields, read: readColumns(file, keys, fields), curve: chosen };
}

/** The sheet and the table are asked for only where there are several. */
async function askForPlan(open: Opener): Promise<Plan | undefined> {
  const fields: Plan['fields'] = {};
  let file = open();
  if (file.sheets && file.sheets.all.length > 1) {
    if ((fields.sheet = await askForSheet(file)) === undefined) return undefined;
    if (fields.sheet !== file.sheets.read) file = open(fields.sheet);
  }
  const tables = mainTables(file);
  if (
    tables.slice(1).some(({ mayContinue }) => !mayContinue) &&
    !(fields.table = await askForTable(file, tables))
  )
    return undefined;
  const [table] = fields.table ? selectTables(file, [], fields).tables : tables;
  const keys = await askForColumns(file, table, columnsOf(file, table));
  const read = keys && (await readSettled(file, keys, fields));
  if (!keys || !read) return undefined;

  const { lines } = read;
  const [x, y] = read.columns.map(({ values }) => values);
  const first = `x = ${x[0]} and y = ${y[0]} first`;
  const curve = await askForCurve(
    x,
    `${counted(x.length, 'point')} from lines ${lines[0]}–${lines.at(-1)}, ${first}`,
  );
  return curve && { keys, fields, read, curve };
}

/** Reads the columns. Where a number or a date has two readings, asks which, and adds the answer to `fields`. */
async function readSettled(
  file: DataFile,
  keys: ColumnKey[],
  fields: Plan['fields'],
): Promise<DataColumns | undefined> {
  try {
    return readColumns(file, keys, fields);
  } catch (error) {
    if (!(error instanceof AmbiguityError)) throw error;
    const spelling = await askForReading(error);
    return spelling && readSettled(file, keys, Object.assign(fields, spelling));
  }
}

/** Writes the objective and shows it. In a folder that cannot be written to, `untitled` opens in its place. */
export async function openObjective(
  folder: string,
  name: string,
  curve: Curve,
  text: string,
  untitled: string,
): Promise<vscode.Uri> {
  const stem = join(folder, `${name.replace(/[^\p{L}\p{N}_-]+/gu, '-')}-${curve.name}`);
  const document =
    (await createObjective(stem, text)) ??
    (await vscode.workspace.openTextDocument({ language: 'typescript', content: untitled }));
  await vscode.window.showTextDocument(document, { viewColumn: columnFor(document.uri), preview: false });
  return document.uri;
}

/** Under the first name that is free, or that holds this very text. Nothing is overwritten. */
async function createObjective(stem: string, text: string): Promise<vscode.TextDocument | undefined> {
  for (let copy = 1; ; copy++) {
    const path = `${stem}${copy > 1 ? `-${copy}` : ''}.ts`;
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
