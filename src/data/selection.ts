// Which of a file's tables is meant.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { findColumn, type ColumnKey } from './columns';
import type { DataFile } from './data-file';
import { isProper, type Table } from './tables';

/** `data.table` and `data.lines`, as the user wrote them. */
export interface TableChoice {
  table?: unknown;
  lines?: unknown;
}

export interface Selection {
  /** They are read as one. The first names the columns. */
  tables: Table[];
  /** The first and the last line to read. */
  lines?: [number, number];
  warnings: string[];
}

const LISTED_TABLES = 6;

export function linesOf({ first, end }: Table): string {
  return end.line - 1 > first.line ? `lines ${first.line}–${end.line - 1}` : `line ${first.line}`;
}

/** The tables that `data.table` counts. */
export function numberedTables({ tables }: DataFile): Table[] {
  return tables.some(isProper) ? tables.filter(isProper) : tables;
}

/** Takes the table that has the columns `keys`, and refuses the file if several could be meant. */
export function selectTables(file: DataFile, keys: readonly ColumnKey[], choice: TableChoice): Selection {
  if (choice.table !== undefined && choice.lines !== undefined)
    throw new InputError('data has both table and lines. Give one of them.');
  if (choice.table !== undefined) return { tables: [byNumber(file, choice.table)], warnings: [] };
  const lines = choice.lines === undefined ? undefined : checkedLines(choice.lines);
  const near = file.tables.filter(
    ({ first, end }) => !lines || (first.line <= lines[1] && end.line > lines[0]),
  );
  if (near.length === 0)
    throw new InputError(
      `${file.name} has no data in lines ${lines!.join('–')}. ${listOf(file, numberedTables(file))}.`,
    );

  const having = near.filter((table) => hasColumns(table, keys));
  const largest = largestOf(having.length > 0 ? having : near);
  // Reading the largest says what is wrong with it.
  if (having.length === 0) return { tables: [largest], lines, warnings: [] };
  if (lines) {
    const tables = having.filter((table) =>
      keys.every((key) => indexOf(table, key) === indexOf(largest, key)),
    );
    return { tables, lines, warnings: [] };
  }

  const tables = having.filter((table) => isRival(table, largest));
  const advice = `Add table: ${numberedTables(file).indexOf(tables[0]) + 1 || 1} to data for one of them, or lines: [${tables[0].first.line}, ${tables.at(-1)!.end.line - 1}] for all.`;
  const several = `${file.name} has ${tables.length} tables with these columns`;
  if (tables.slice(1).some((table) => !table.mayContinue))
    throw new InputError(`${several}. ${listOf(file, tables)}. ${advice}`, {
      location: { file: file.path, line: tables[1].first.line },
    });

  const warnings = tables.length > 1 ? [`${several}, which were read as one. ${advice}`] : [];
  const isAlike = (table: Table): boolean =>
    isProper(table) &&
    table.rows ** 2 > largest.rows &&
    table.valueColumns.join() === largest.valueColumns.join();
  const passedOver = file.tables.filter(
    (table) => !tables.includes(table) && (having.includes(table) || isAlike(table)),
  );
  if (passedOver.length > 0) {
    const others = passedOver.slice(0, LISTED_TABLES).map(linesOf).join(', ');
    warnings.push(
      `${file.name}: the table in ${linesOf(largest)} was read, and not the numbers in ${others}. To choose, add table or lines to data.`,
    );
  }
  return { tables, warnings };
}

/** The tables that could be meant, whatever the columns. */
export function mainTables({ tables }: DataFile): Table[] {
  const largest = largestOf(tables);
  return tables.filter((table) => table === largest || (isProper(table) && isRival(table, largest)));
}

/** Settings and statistics make tables too, but far smaller ones. */
function isRival(table: Table, largest: Table): boolean {
  return (
    table === largest ||
    table.rows ** 2 > largest.rows ||
    table.mayContinue ||
    namesOf(table) === (namesOf(largest) ?? '')
  );
}

const largestOf = (tables: Table[]): Table => tables.reduce((a, b) => (weight(b) > weight(a) ? b : a));

const weight = ({ rows, valueColumns }: Table): number => rows * Math.min(2, valueColumns.length) ** 4;

const namesOf = ({ header }: Table): string | undefined => header.names[0]?.join();

function indexOf(table: Table, key: ColumnKey): number | undefined {
  const found = findColumn(table, key);
  return typeof found === 'string' ? undefined : found.index;
}

/** A column that is named may hold a faulty cell, but some of them must hold values. */
function hasColumns(table: Table, keys: readonly ColumnKey[]): boolean {
  const holdsValues = (key: ColumnKey): boolean => table.valueColumns.includes(indexOf(table, key) ?? -1);
  const isNamed = (key: ColumnKey): boolean =>
    typeof key === 'string' && !/^column \d+$/.test(key) && indexOf(table, key) !== undefined;
  return (
    keys.every((key) => holdsValues(key) || isNamed(key)) && (keys.length === 0 || keys.some(holdsValues))
  );
}

function byNumber(file: DataFile, number: unknown): Table {
  const tables = numberedTables(file);
  if (typeof number === 'number' && number - 1 in tables) return tables[number - 1];
  throw new InputError(
    `data.table must be a table's number, from 1, and ${file.name} has ${counted(tables.length, 'table')}. ${listOf(file, tables)}.`,
  );
}

function checkedLines(lines: unknown): [number, number] {
  const [first, last] = Array.isArray(lines) && lines.length === 2 ? (lines as number[]) : [];
  if (Number.isInteger(first) && (Number.isInteger(last) || last === Infinity) && first >= 1 && last >= first)
    return [first, last];
  throw new InputError('data.lines must be the first and the last line, counting from 1, such as [5, 120].');
}

function listOf(file: DataFile, tables: Table[]): string {
  const numbered = numberedTables(file);
  const entries = tables
    .slice(0, LISTED_TABLES)
    .map((table) =>
      numbered.includes(table)
        ? `table ${numbered.indexOf(table) + 1} is in ${linesOf(table)}`
        : `one is in ${linesOf(table)}`,
    );
  return `${entries.join(', ')}${tables.length > LISTED_TABLES ? ', …' : ''}`.replace(/^./, (first) =>
    first.toUpperCase(),
  );
}
