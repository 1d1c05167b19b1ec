// Columns of numbers from a data file as people save it. What could be read in two ways is refused.
import { InputError } from '../base/errors';
import { CellError, type Reading, type Spelling } from './cell-error';
import { DataFile, quoted, type ColumnKey } from './data-file';
import { DATE_ORDERS, isDate, isTime, readDates, readTimes, type DateOrder } from './dates';
import { gather } from './gather';
import { DECIMAL_MARKS, readNumbers, type NumberContext } from './numbers';

export type { ColumnKey, Spelling };

export interface ReadOptions {
  /** In place of the file on disk. */
  contents?: Uint8Array | string;
  /** `data.decimal` and `data.dateOrder`, as the user wrote them. */
  decimal?: unknown;
  dateOrder?: unknown;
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

/** 20240131: as a number it leaps at the end of each month. */
const COMPACT_DATE = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;

/** Throws an InputError with the cause, the file and the line. */
export function readColumns(
  path: string,
  keys: readonly ColumnKey[],
  options: ReadOptions = {},
): DataColumns {
  const decimal = choice('decimal', options.decimal, DECIMAL_MARKS);
  const dateOrder = choice('dateOrder', options.dateOrder, DATE_ORDERS);
  return columnsOf(new DataFile(path, options.contents), keys, { decimal, dateOrder });
}

export function columnsOf(
  file: DataFile,
  keys: readonly ColumnKey[],
  { decimal, dateOrder }: Spelling,
): DataColumns {
  const found = keys.map((key) => file.findColumn(key));
  const indices = found.map(({ index }) => index);
  const { cells, lines, warnings } = gather(file, indices);
  const firstLine = file.layout.start?.line ?? 1;
  if (lines.length === 0) {
    const names = found.map(({ name }) => quoted(name)).join(', ');
    throw file.fault(firstLine, `no row from here on has a value in each of ${names}.`);
  }

  const { sample, delimiter } = file.source;
  const neighbours = sample.flatMap((row) => (row.line >= firstLine ? row.cells : []));
  const context = { decimal, neighbours, doubtsPoint: delimiter === ';' };
  const columns = found.map(({ name }, at) => {
    try {
      const { values, unit, note } = readCells(cells[at], context, dateOrder);
      if (unit) warnings.push(`${file.name}: ${quoted(name)} was read as ${unit}.`);
      if (note) warnings.push(`${file.name}: in ${quoted(name)}, ${note}`);
      return { name: unit ? `${name} (${unit})` : name, values };
    } catch (error) {
      if (!(error instanceof CellError)) throw error;
      const cell = cells[at][error.index];
      const fault = file.fault(lines[error.index], `${quoted(cell)} in ${quoted(name)} ${error.message}`);
      throw error.readings ? new AmbiguityError(fault, cell, error.readings) : fault;
    }
  });
  return { columns, lines: Uint32Array.from(lines), warnings };
}

/** The first cell says what kind a column is. */
function readCells(
  cells: string[],
  context: NumberContext,
  dateOrder?: DateOrder,
): { values: Float64Array; unit?: string; note?: string } {
  if (isDate(cells[0])) return readDates(cells, dateOrder);
  if (isTime(cells[0])) return readTimes(cells);
  const numbers = readNumbers(cells, context);
  if (!cells.every((cell) => COMPACT_DATE.test(cell))) return numbers;
  const note = `${cells[0]} was read as a plain number. If it is a date, write it with hyphens.`;
  return { ...numbers, note };
}

function choice<Value>(name: string, value: unknown, choices: readonly Value[]): Value | undefined {
  if (value === undefined || choices.includes(value as Value)) return value as Value | undefined;
  throw new InputError(`data.${name} must be ${choices.map((known) => `'${String(known)}'`).join(' or ')}.`);
}
