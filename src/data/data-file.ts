import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { isValue, tidy } from './cells';
import { decodeText } from './decode';
import { delimit, type DelimitedText } from './delimiter';
import { findLayout, type Layout } from './layout';

/** The whole text is held at once, and must leave room for the fit in a run's 2 GB of heap. */
export const MOST_MEGABYTES = 250;
export const MOST_ROWS = 5_000_000;

/** A column's name, or its number from 0. */
export type ColumnKey = string | number;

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

/** A message quotes this much of a cell, and lists this many columns. */
const QUOTED_LENGTH = 40;
const LISTED_COLUMNS = 20;

/** The first bytes of .xlsx and .ods, of .xls, and of gzip. */
const PACKED = /^(504b0304|d0cf11e0|1f8b)/;

export function quoted(cell: string): string {
  return JSON.stringify(cell.length > QUOTED_LENGTH ? `${cell.slice(0, QUOTED_LENGTH)}…` : cell);
}

/** A table in a text file, with its layout found and its rows not yet read. */
export class DataFile {
  readonly name: string;
  readonly source: DelimitedText;
  readonly layout: Layout;

  /** `contents` stands in for the file on disk. */
  constructor(
    readonly path: string,
    contents?: Uint8Array | string,
  ) {
    this.name = basename(path);
    if (contents !== undefined) this.checkSize(contents.length);
    this.source = delimit(typeof contents === 'string' ? contents : this.decode(contents ?? this.read()));
    this.layout = findLayout(this.source);
    if (!this.layout.start) {
      const cause = this.layout.width === 0 ? 'is empty' : 'has no rows of data';
      throw new InputError(`${this.name} ${cause}.`, { location: { file: path, line: 1 } });
    }
  }

  fault(line: number, cause: string): InputError {
    return new InputError(`${this.name}, line ${line}: ${cause}`, { location: { file: this.path, line } });
  }

  /** The columns that have numbers or dates among the first rows. */
  preview(): ColumnPreview[] {
    const { headers, start, width } = this.layout;
    const rows = this.source.sample.filter(({ line }) => line >= (start?.line ?? 1));
    const previews = Array.from({ length: width }, (_, index) => {
      const name = this.columnName(index);
      const cells = rows.map((row) => row.cells[index] ?? '').filter(isValue);
      const isUnique = headers[0]?.filter((each) => each === name).length === 1;
      return { index, key: isUnique ? name : index, name, cells: cells.slice(0, PREVIEWED_CELLS) };
    });
    return previews.filter(({ cells }) => cells.length > 0);
  }

  private columnName(index: number): string {
    return this.layout.headers[0]?.[index] || `column ${index}`;
  }

  /** The column's number, and its name as the file spells it. An exact name goes before one in another case. */
  findColumn(key: ColumnKey): { index: number; name: string } {
    const { headers, width } = this.layout;
    if (typeof key === 'number') {
      if (Number.isInteger(key) && key >= 0 && key < width) return { index: key, name: this.columnName(key) };
      throw this.headerFault(
        `there is no column ${key}. Columns count from 0, and the last is ${width - 1}.`,
      );
    }
    const fold = (name: string): string => tidy(name).normalize('NFKC').toUpperCase();
    for (const header of headers) {
      for (const spell of [tidy, fold]) {
        const found = header.flatMap((name, index) => (spell(name) === spell(key) ? [index] : []));
        if (found.length === 1) return { index: found[0], name: header[found[0]] };
        if (found.length === 0) continue;
        throw this.headerFault(
          `${quoted(key)} names the columns ${found.join(' and ')}. Choose one by its number.`,
        );
      }
    }
    const numbered = /^column (\d+)$/.exec(key);
    if (numbered) return this.findColumn(Number(numbered[1]));
    const names = headers[0]?.slice(0, LISTED_COLUMNS).map(quoted).join(', ');
    const choice = names
      ? `The columns are ${names}${width > LISTED_COLUMNS ? `, and ${width - LISTED_COLUMNS} more` : ''}.`
      : `The file has no header, so choose among its ${counted(width, 'column')} by number, from 0.`;
    throw this.headerFault(`there is no column ${quoted(key)}. ${choice}`);
  }

  private headerFault(cause: string): InputError {
    const { headers, start } = this.layout;
    const header = this.source.sample.find(({ cells }) => cells === headers[0]);
    return this.fault((header ?? start)?.line ?? 1, cause);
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

  private decode(bytes: Uint8Array): string {
    if (!PACKED.test(Buffer.from(bytes.subarray(0, 4)).toString('hex'))) return decodeText(bytes);
    throw new InputError(`${this.name} is a workbook or an archive, not text. Save the table as CSV.`);
  }
}
