// Columns of numbers from a data file as people save it. What could be read in two ways is refused.
import { InputError } from '../base/errors';
import { CellError, type Reading, type Spelling } from './cell-error';
import { ColumnReader } from './column-reader';
import { DataFile, quoted, type ColumnKey } from './data-file';
import { DATE_ORDERS } from './dates';
import { gather } from './gather';
import { DECIMAL_MARKS } from './numbers';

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

/** Throws an InputError with the cause, the file and the line. */
export function readColumns(
  file: string | DataFile,
  keys: readonly ColumnKey[],
  options: ReadOptions = {},
): DataColumns {
  const decimal = choice('decimal', options.decimal, DECIMAL_MARKS);
  const dateOrder = choice('dateOrder', options.dateOrder, DATE_ORDERS);
  const opened = typeof file === 'string' ? new DataFile(file, options.contents) : file;
  return columnsOf(opened, keys, { decimal, dateOrder });
}

function columnsOf(
  file: DataFile,
  keys: readonly ColumnKey[],
  { decimal, dateOrder }: Spelling,
): DataColumns {
  const found = keys.map((key) => file.findColumn(key));
  const firstLine = file.layout.start?.line ?? 1;
  const { sample, delimiter } = file.source;
  const neighbours = sample.flatMap((row) => (row.line >= firstLine ? row.cells : []));
  const readers = keys.map(
    () => new ColumnReader({ decimal, neighbours, doubtsPoint: delimiter === ';' }, dateOrder),
  );
  const lines: number[] = [];
  let at = 0;
  try {
    const indices = found.map(({ index }) => index);
    const warnings = gather(file, indices, (cells, line) => {
      lines.push(line);
      for (at = 0; at < cells.length; at++) readers[at].add(cells[at]);
    });
    if (lines.length === 0) {
      const names = found.map(({ name }) => quoted(name)).join(', ');
      throw file.fault(firstLine, `no row from here on has a value in each of ${names}.`);
    }
    const columns: Column[] = [];
    for (at = 0; at < found.length; at++) {
      const { name } = found[at];
      const { values, unit, note } = readers[at].finish();
      if (unit) warnings.push(`${file.name}: ${quoted(name)} was read as ${unit}.`);
      if (note) warnings.push(`${file.name}: in ${quoted(name)}, ${note}`);
      columns.push({ name: unit ? `${name} (${unit})` : name, values });
    }
    return { columns, lines: new Uint32Array(lines), warnings };
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    const { index, text } = error.cell;
    const fault = file.fault(lines[index], `${quoted(text)} in ${quoted(found[at].name)} ${error.message}`);
    throw error.readings ? new AmbiguityError(fault, text, error.readings) : fault;
  }
}

function choice<Value>(name: string, value: unknown, choices: readonly Value[]): Value | undefined {
  if (value === undefined || choices.includes(value as Value)) return value as Value | undefined;
  throw new InputError(`data.${name} must be ${choices.map((known) => `'${String(known)}'`).join(' or ')}.`);
}
