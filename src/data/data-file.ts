import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../base/errors';
import { isBlank } from './blocks';
import { isValue, quoted } from './cells';
import { columnName, findColumn, widthOf, type ColumnKey, type FoundColumn } from './columns';
import { decodeText } from './decode';
import { delimit } from './delimiter';
import { rowsFrom, type DelimitedText, type Place, type Row } from './rows';
import { findTables, type Table } from './tables';
import { readSheet } from './workbook';

/** The whole text is held at once, and must leave room for the fit in a run's 2 GB of heap. */
export const MOST_MEGABYTES = 250;

/** A column that could be fitted. */
export interface ColumnPreview {
  index: number;
  /** Its name, if that finds it. */
  key: ColumnKey;
  name: string;
  /** Its first values. */
  cells: string[];
}

const PREVIEWED_CELLS = 3;
/** The rows that stand for a table. */
const SAMPLE_ROWS = 500;

const ZIP = /^504b0304/;
/** The first bytes of .xls and of gzip. */
const PACKED = /^(d0cf11e0|1f8b)/;

/** A text file or a workbook's sheet, with its tables found and their rows not yet read. */
export class DataFile {
  readonly name: string;
  readonly source: DelimitedText;
  /** In the file's order. There is at least one. */
  readonly tables: Table[];
  /** Of a workbook: the names of its sheets, and of the one that was read. */
  readonly sheets?: { all: string[]; read: string };

  /** `contents` stands in for the file on disk. `sheet` is `data.sheet`, as the user wrote it. */
  constructor(
    readonly path: string,
    contents?: Uint8Array | string,
    sheet?: unknown,
  ) {
    this.name = basename(path);
    if (contents !== undefined) this.checkSize(contents.length);
    const given = contents ?? this.read();
    const opening = typeof given === 'string' ? '' : Buffer.from(given.subarray(0, 4)).toString('hex');
    if (PACKED.test(opening))
      throw new InputError(
        `${this.name} is an old or locked workbook, or an archive. Save the table as CSV or .xlsx.`,
      );
    if (ZIP.test(opening)) {
      const { text, ...sheets } = readSheet(this.name, given as Uint8Array, sheet);
      this.source = { text, delimiter: '\t' };
      this.sheets = sheets;
    } else if (sheet !== undefined)
      throw new InputError(`data.sheet is for a workbook, but ${this.name} is text.`);
    else this.source = delimit(typeof given === 'string' ? given : decodeText(given));
    this.tables = findTables(this.source);
    if (this.tables.length === 0) this.refuseText();
  }

  fault(line: number, cause: string): InputError {
    return new InputError(`${this.name}, line ${line}: ${cause}`, { location: { file: this.path, line } });
  }

  /** The table's first rows. */
  sample({ first, end }: { first: Place; end: Place }): Row[] {
    const rows: Row[] = [];
    for (const row of rowsFrom(this.source, first, end.offset)) if (rows.push(row) === SAMPLE_ROWS) break;
    return rows;
  }

  /** The columns that have numbers or dates among the first rows. */
  preview(table: Table): ColumnPreview[] {
    const rows = this.sample(table);
    const names = table.header.names[0] ?? [];
    const previews = Array.from({ length: widthOf(table) }, (_, index) => {
      const cells = rows.map((row) => row.cells[index] ?? '').filter(isValue);
      const isUnique = names[index] && names.filter((each) => each === names[index]).length === 1;
      const key = isUnique ? names[index] : index;
      return { index, key, name: columnName(table, index), cells: cells.slice(0, PREVIEWED_CELLS) };
    });
    return previews.filter(({ cells }) => cells.length > 0);
  }

  findColumn(table: Table, key: ColumnKey): FoundColumn {
    const found = findColumn(table, key);
    if (typeof found === 'string') throw this.fault(table.header.line ?? table.first.line, found);
    return found;
  }

  /** Refuses a file that has no number, by its first cell under what may be a header. */
  private refuseText(): never {
    const start = { line: 1, offset: 0 };
    const end = { line: Infinity, offset: this.source.text.length };
    const rows = this.sample({ first: start, end }).filter((row) => !isBlank(row));
    const width = Math.max(...rows.map(({ cells }) => cells.length));
    const body = rows.filter(({ cells }) => cells.length === width).at(1);
    if (body)
      throw this.fault(body.line, `${quoted(body.cells[0])} is not a number, and nor is any other cell.`);
    const cause = rows.length === 0 ? 'is empty' : 'has no rows of data';
    throw new InputError(`${this.name} ${cause}.`, { location: { file: this.path, line: 1 } });
  }

  private read(): Uint8Array {
    try {
      const status = statSync(this.path);
      if (!status.isFile()) throw new InputError(`The data file ${this.path} is not a file.`);
      this.checkSize(status.size);
      return readFileSync(this.path);
    } catch (error) {
      if (error instanceof InputError) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = code === 'ENOENT' ? 'does not exist' : `cannot be read (${code ?? message})`;
      throw new InputError(`The data file ${this.path} ${cause}.`);
    }
  }

  private checkSize(bytes: number): void {
    if (bytes <= MOST_MEGABYTES * 1e6) return;
    const size = `${Math.ceil(bytes / 1e6)} MB, and the limit is ${MOST_MEGABYTES} MB`;
    throw new InputError(`${this.name} has ${size}. Keep only the rows and columns that the fit needs.`);
  }
}
