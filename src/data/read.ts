// Columns of numbers from a data file as people save it. What could be read in two ways is refused.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { CellError, type Reading, type Spelling } from './cell-error';
import { quoted } from './cells';
import { ColumnReader } from './column-reader';
import type { ColumnKey } from './columns';
import { DataFile } from './data-file';
import { DATE_ORDERS } from './dates';
import { Gathering } from './gather';
import { DECIMAL_MARKS } from './numbers';
import type { Row } from './rows';
import { selectTables, type Selection, type TableChoice } from './selection';
import { summaryRows } from './summaries';
import type { Table } from './tables';

export type { ColumnKey, Spelling };

const MOST_ROWS = 5_000_000;
const LISTED_LINES = 5;

export interface ReadOptions extends TableChoice {
  /** In place of the file on disk. */
  contents?: Uint8Array | string;
  /** These fields of `data`, as the user wrote them. */
  sheet?: unknown;
  decimal?: unknown;
  dateOrder?: unknown;
  /** A column to read as text, such as the names of groups. */
  labels?: ColumnKey;
  /** Those of the keys in which a missing value becomes NaN, and does not cost the other columns their row. */
  withGaps?: readonly ColumnKey[];
}

export interface Column {
  /** As in the header, with the unit that dates or times were given. */
  name: string;
  values: Float64Array;
}

export interface DataColumns {
  /** Beside the keys. They have one length, of at least 1, and finite values. */
  columns: Column[];
  /** The line of each row, from 1. */
  lines: Uint32Array;
  /** The text of each row in the column `labels`. */
  labels?: string[];
  warnings: string[];
}

/** A refusal that one of `readings` would settle. */
export class AmbiguityError extends InputError {
  constructor(
    fault: InputError,
    readonly cell: string,
    readonly readings: Reading[],
  ) {
    super(fault.message, fault);
  }
}

/** Throws an InputError with the cause, the file and the line. */
export function readColumns(
  source: string | DataFile,
  keys: readonly ColumnKey[],
  options: ReadOptions = {},
): DataColumns {
  const decimal = choice('decimal', options.decimal, DECIMAL_MARKS);
  const dateOrder = choice('dateOrder', options.dateOrder, DATE_ORDERS);
  const file = typeof source === 'string' ? new DataFile(source, options.contents, options.sheet) : source;
  const selection = selectTables(file, keys, options);
  const [table] = selection.tables;
  const found = keys.map((key) => file.findColumn(table, key));
  const labelColumn = options.labels === undefined ? undefined : file.findColumn(table, options.labels).index;

  const sample = file.sample(table);
  const context = {
    decimal,
    neighbours: sample.flatMap(({ cells }) => cells),
    delimiter: file.source.delimiter,
    capacity: capacityOf(file, selection),
  };
  const wanted = found.map(({ index }, k) => ({
    index,
    reader: new ColumnReader(context, dateOrder),
    mayLack: options.withGaps?.includes(keys[k]) ?? false,
  }));
  const faultOf = (error: CellError, k: number, line: number): InputError => {
    const { text } = error.cell;
    const fault = file.fault(line, `${quoted(text)} in ${quoted(found[k].name)} ${error.message}`);
    return error.readings ? new AmbiguityError(fault, text, error.readings) : fault;
  };
  const rows = new Gathering(file, wanted, labelColumn, context.capacity);
  rows.read(selection, faultOf);
  if (rows.count === 0) {
    const names = found.map(({ name }) => quoted(name)).join(', ');
    throw file.fault(
      selection.lines?.[0] ?? table.first.line,
      `no row from here on has a value in each of ${names}.`,
    );
  }

  const remarks: string[] = [];
  const columns = wanted.map(({ reader, index }, k): Column => {
    const { name } = found[k];
    try {
      const { values, unit, sign, note = splitThousands(file, sample, index) } = reader.finish();
      if (unit) remarks.push(`${file.name}: ${quoted(name)} was read as ${unit}.`);
      if (note) remarks.push(`${file.name}: in ${quoted(name)}, ${note}`);
      const suffix = unit ?? (sign && !name.includes(sign) ? sign : undefined);
      return { name: suffix ? `${name} (${suffix})` : name, values };
    } catch (error) {
      throw error instanceof CellError ? faultOf(error, k, rows.lines[error.cell.index]) : error;
    }
  });

  const summaries = summaryRows({
    columns: columns.map(({ values }) => values),
    indices: found.map(({ index }) => index),
    rowOf: (index) => rows.rowOf(index),
    worded: rows.worded,
    followsPlainly: rows.followsPlainly,
    keepsLast: rows.lines[rows.count - 1] === selection.lines?.[1],
  });
  const { missing, commented, notes } = rows.leftOut;
  const isChosen = options.table !== undefined || selection.lines;
  const footer = isChosen ? [] : selection.tables.at(-1)!.footer;
  const totals = [...notes, ...summaries.map((index) => rows.lines[index]), ...footer].sort((a, b) => a - b);
  const dropped = new Set(summaries);
  const isKept = (_: unknown, index: number): boolean => !dropped.has(index);
  const lines = rows.lines.subarray(0, rows.count);
  return {
    columns:
      dropped.size > 0
        ? columns.map(({ name, values }) => ({ name, values: values.filter(isKept) }))
        : columns,
    lines: dropped.size > 0 ? lines.filter(isKept) : lines,
    labels: labelColumn === undefined ? undefined : rows.labels.filter(isKept),
    warnings: [
      ...selection.warnings,
      ...leftOut(file, missing, 'with a missing value'),
      ...leftOut(file, commented, 'marked as a comment'),
      ...leftOut(file, totals, 'of totals or notes'),
      ...doubts(file, table, keys, options),
      ...remarks,
    ],
  };
}

/** The most rows that can be read. */
function capacityOf(file: DataFile, { tables, lines: [from, to] = [1, Infinity] }: Selection): number {
  let [lines, rows] = [0, 0];
  for (const { first, end, rows: filled } of tables) {
    const span = Math.min(end.line, to + 1) - Math.max(first.line, from);
    [lines, rows] = [lines + span, rows + Math.min(span, filled)];
  }
  if (rows <= MOST_ROWS) return lines + 1;
  const limit = `${counted(rows, 'row')}, and the limit is ${counted(MOST_ROWS, 'row')}`;
  throw file.fault(
    tables[0].first.line,
    `the table that begins here has ${limit}. Add lines to data, to read a part.`,
  );
}

function leftOut({ name }: DataFile, lines: number[], kind: string): string[] {
  if (lines.length === 0) return [];
  const listed = `${lines.slice(0, LISTED_LINES).join(', ')}${lines.length > LISTED_LINES ? ', …' : ''}`;
  const [verb, noun] = lines.length === 1 ? ['was', 'line'] : ['were', 'lines'];
  return [`${name}: ${counted(lines.length, 'row')} ${kind} ${verb} left out (${noun} ${listed}).`];
}

/** What was settled by a guess. */
function doubts(
  { name, sheets }: DataFile,
  { first, doubtful, header }: Table,
  keys: readonly ColumnKey[],
  { lines, sheet }: ReadOptions,
): string[] {
  return [
    doubtful &&
      !lines &&
      `the data were read from line ${first.line}, as line ${doubtful.line} is unlike the rows below it.`,
    header.isShiftGuessed &&
      keys.some((key) => typeof key === 'string') &&
      'the header has one name fewer than the rows have cells, so the first column was taken for row names, as in R.',
    sheets &&
      sheets.all.length > 1 &&
      sheet === undefined &&
      `the sheet ${quoted(sheets.read)} was read, of ${sheets.all.map(quoted).join(', ')}. To choose, add sheet to data.`,
  ].flatMap((doubt) => (doubt ? [`${name}: ${doubt}`] : []));
}

/** Between commas, 2,004 is two cells. The zeros before the second give it away. */
function splitThousands({ source }: DataFile, sample: Row[], column: number): string | undefined {
  const pairs = sample.map(({ cells }) => `${cells[column]},${cells[column + 1] ?? ''}`);
  if (source.delimiter !== ',' || !pairs.every((pair) => /^-?\d{1,3},(\d{3})?$/.test(pair))) return undefined;
  const telling = pairs.find((pair) => /^-?[1-9]\d*,0/.test(pair));
  return (
    telling &&
    `${telling} was read as two cells. If that comma sets off thousands, put the number in quotation marks.`
  );
}

function choice<Value>(name: string, value: unknown, choices: readonly Value[]): Value | undefined {
  if (value === undefined || choices.includes(value as Value)) return value as Value | undefined;
  throw new InputError(`data.${name} must be ${choices.map((known) => `'${String(known)}'`).join(' or ')}.`);
}
