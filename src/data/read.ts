// Columns of numbers from a data file as people save it. What could be read in two ways is refused.
import { InputError } from '../base/errors';
import { CellError, type Reading, type Spelling } from './cell-error';
import { isMissing } from './cells';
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
  file: string | DataFile,
  keys: readonly ColumnKey[],
  options: ReadOptions = {},
): DataColumns {
  const decimal = choice('decimal', options.decimal, DECIMAL_MARKS);
  const dateOrder = choice('dateOrder', options.dateOrder, DATE_ORDERS);
  const opened = typeof file === 'string' ? new DataFile(file, options.contents) : file;
  return columnsOf(opened, keys, { decimal, dateOrder }, options);
}

function columnsOf(
  file: DataFile,
  keys: readonly ColumnKey[],
  { decimal, dateOrder }: Spelling,
  { labels: labelKey, withGaps = [] }: ReadOptions,
): DataColumns {
  const found = keys.map((key) => file.findColumn(key));
  const firstLine = file.layout.start?.line ?? 1;
  const { sample, delimiter } = file.source;
  const neighbours = sample.flatMap((row) => (row.line >= firstLine ? row.cells : []));
  const readers = keys.map(
    () => new ColumnReader({ decimal, neighbours, doubtsPoint: delimiter === ';' }, dateOrder),
  );
  const lines: number[] = [];
  const rowsOf = keys.map((): number[] => []);
  let at = 0;
  try {
    const indices = found.map(({ index }) => index);
    if (labelKey !== undefined) indices.push(file.findColumn(labelKey).index);
    const mayLack = keys.map((key) => withGaps.includes(key));
    const labels: string[] = [];
    const warnings = gather(file, indices, mayLack, (cells, line) => {
      const row = lines.push(line) - 1;
      for (at = 0; at < keys.length; at++) {
        if (mayLack[at] && isMissing(cells[at])) continue;
        rowsOf[at].push(row);
        readers[at].add(cells[at]);
      }
      if (labelKey !== undefined) labels.push(cells[keys.length]);
    });
    if (lines.length === 0) {
      const names = found.map(({ name }) => quoted(name)).join(', ');
      throw file.fault(firstLine, `no row from here on has a value in each of ${names}.`);
    }
    const columns: Column[] = [];
    for (at = 0; at < found.length; at++) {
      const { name } = found[at];
      const { values: present, unit, note } = readers[at].finish();
      const values = new Float64Array(lines.length).fill(NaN);
      rowsOf[at].forEach((row, index) => (values[row] = present[index]));
      if (unit) warnings.push(`${file.name}: ${quoted(name)} was read as ${unit}.`);
      if (note) warnings.push(`${file.name}: in ${quoted(name)}, ${note}`);
      columns.push({ name: unit ? `${name} (${unit})` : name, values });
    }
    return {
      columns,
      lines: new Uint32Array(lines),
      labels: labelKey === undefined ? undefined : labels,
      warnings,
    };
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    const { index, text } = error.cell;
    const fault = file.fault(
      lines[rowsOf[at][index]],
      `${quoted(text)} in ${quoted(found[at].name)} ${error.message}`,
    );
    throw error.readings ? new AmbiguityError(fault, text, error.readings) : fault;
  }
}

function choice<Value>(name: string, value: unknown, choices: readonly Value[]): Value | undefined {
  if (value === undefined || choices.includes(value as Value)) return value as Value | undefined;
  throw new InputError(`data.${name} must be ${choices.map((known) => `'${String(known)}'`).join(' or ')}.`);
}
