// What the wizard asks. Each resolves to undefined if the user gives up.
import * as vscode from 'vscode';
import { InputError } from '../../../base/errors';
import { counted } from '../../../base/format';
import type { ColumnKey } from '../../../data/columns';
import type { ColumnPreview, DataFile } from '../../../data/data-file';
import { AmbiguityError, readColumns, type Spelling } from '../../../data/read';
import { linesOf, numberedTables } from '../../../data/selection';
import type { Table } from '../../../data/tables';
import { CURVES, DEGREES, polynomial, type Curve } from '../../../fit/curves/curves';
import { originOf, shifted } from '../../../fit/curves/guess';

export const TITLE = 'Fit a Model';

/** The lines that are read for a first look, and the values of them that are shown. */
const FIRST_LINES = 2000;
const SHOWN = 3;

export async function askForSheet({ sheets }: DataFile): Promise<string | undefined> {
  const names = [sheets!.read, ...sheets!.all.filter((name) => name !== sheets!.read)];
  return (
    await pick(
      names.map((name) => ({ label: inert(name), name })),
      'The sheet',
      'Choose the sheet with the data',
    )
  )?.name;
}

/** Its number, from 1. */
export async function askForTable(file: DataFile, tables: Table[]): Promise<number | undefined> {
  const items = tables.map((table) => ({
    label: `Table ${numberedTables(file).indexOf(table) + 1}`,
    description: inert(
      `${linesOf(table)}: ${(table.header.names[0] ?? table.first.cells).filter(Boolean).join('   ')}`,
    ),
    table,
  }));
  const chosen = await pick(
    items,
    'The table',
    `${file.name} has ${counted(tables.length, 'table')}. Choose one`,
  );
  return chosen && numberedTables(file).indexOf(chosen.table) + 1;
}

/** x, y and perhaps sigma. A file that has no two columns that can be read is refused first. */
export async function askForColumns(
  file: DataFile,
  table: Table,
  columns: ColumnPreview[],
): Promise<ColumnKey[] | undefined> {
  const items = columns.map((column) => ({
    key: column.key,
    label: inert(column.name),
    ...firstLook(file, table, column),
  }));
  const faults = items.flatMap(({ fault }) => fault ?? []);
  if (items.length - faults.length < 2) throw faults[0];
  const keys: ColumnKey[] = [];
  const none = {
    label: 'No error bars',
    description: 'every point counts the same',
    key: undefined,
    fault: undefined,
  };
  for (const [step, advice] of [
    ['The column for x', 'Choose x: what was varied, such as time'],
    ['The column for y', 'Choose y: what was measured'],
    ['Error bars', "Choose the column with each y's standard deviation"],
  ]) {
    const free = items.filter(({ key }) => !keys.includes(key));
    if (free.length === 0) break;
    const column = await pick(keys.length === 2 ? [none, ...free] : free, step, advice);
    if (!column) return undefined;
    if (column.fault) throw column.fault;
    if (column.key !== undefined) keys.push(column.key);
  }
  return keys;
}

/** A column's first values as they are read, or why it cannot be. */
function firstLook(
  file: DataFile,
  { first }: Table,
  { key, cells }: ColumnPreview,
): { description: string; detail?: string; fault?: InputError } {
  try {
    const { columns, lines } = readColumns(file, [key], { lines: [first.line, first.line + FIRST_LINES] });
    return { description: `${columns[0].values.slice(0, SHOWN).join('   ')}   …   from line ${lines[0]}` };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const description = `${cells.join('   ')}   …`;
    return error instanceof AmbiguityError
      ? { description }
      : { description, detail: `$(warning) ${inert(error.message)}`, fault: error };
  }
}

export async function askForReading({
  readings,
  cell,
  location,
}: AmbiguityError): Promise<Spelling | undefined> {
  const items = readings.map(({ words, spelling }) => ({ label: words, spelling }));
  return (await pick(items, `Line ${location?.line}`, `What does ${cell} mean?`))?.spelling;
}

/** Each formula is the one that would be fitted to this x. `points` says what was read. */
export async function askForCurve(x: Float64Array, points: string): Promise<Curve | undefined> {
  const origin = originOf(x);
  const curves = CURVES.map((curve) => ({
    label: curve.label,
    description: curve.needsOrigin
      ? curve.formula.replace(/\bx\b/g, shifted(origin).replace('-', '−'))
      : curve.formula,
    curve,
  }));
  const curve = (await pick(curves, 'The curve', `Choose a curve for ${points}`))?.curve;
  if (curve?.name !== 'polynomial') return curve;
  const degrees = DEGREES.map((degree) => ({ label: `Degree ${degree}`, curve: polynomial(degree) }));
  return (await pick(degrees, 'The degree', 'Choose the highest power of x'))?.curve;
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
