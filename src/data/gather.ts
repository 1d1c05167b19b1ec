// One pass over the rows of data, which reads the chosen cells and accounts for every row left out.
import { counted } from '../base/format';
import { isBlank, isComment } from './blocks';
import { CellError } from './cell-error';
import { isMissing, isText, isValue } from './cells';
import type { ColumnReader } from './column-reader';
import { widthOf } from './columns';
import type { DataFile } from './data-file';
import { PlainRow } from './plain-row';
import { DITTO, rowAt, type Row } from './rows';
import type { Selection } from './selection';
import { SUMMARY_WORD } from './summaries';
import type { Table } from './tables';

export interface WantedColumn {
  index: number;
  reader: ColumnReader;
  /** A missing value does not cost the other columns their row. */
  mayLack: boolean;
}

/** The lines of the rows that were left out, by cause. */
export interface LeftOut {
  missing: number[];
  commented: number[];
  notes: number[];
}

export class Gathering {
  count = 0;
  /** Of each row that is kept. */
  readonly lines: Uint32Array;
  readonly offsets: Uint32Array;
  /** 1 for a row of plain numbers that directly follows the last row kept. */
  readonly followsPlainly: Uint8Array;
  readonly labels: string[] = [];
  /** The kept rows that have a word such as Total. */
  readonly worded: number[] = [];
  readonly leftOut: LeftOut = { missing: [], commented: [], notes: [] };
  /** A row with words in place of its first value. It is a note, unless rows of data lie on both sides. */
  private labelled?: Row;

  constructor(
    private readonly file: DataFile,
    private readonly columns: WantedColumn[],
    private readonly labelColumn: number | undefined,
    capacity: number,
  ) {
    this.lines = new Uint32Array(capacity);
    this.offsets = new Uint32Array(capacity);
    this.followsPlainly = new Uint8Array(capacity);
  }

  /** Throws what `fault` makes of a cell that cannot be read. */
  read(
    { tables, lines: [from, to] = [1, Infinity] }: Selection,
    fault: (error: CellError, column: number, line: number) => Error,
  ): void {
    const { source } = this.file;
    const { columns } = this;
    for (const table of tables) {
      const wanted = Array.from({ length: table.width }, (_, at) =>
        columns.some(({ index }) => index === at),
      );
      const plain = new PlainRow(source, table.width, wanted);
      const mayBePlain =
        this.labelColumn === undefined &&
        table.width <= widthOf(table) &&
        columns.every(({ index }) => index < table.width);
      let isPlain = false;
      let { line, offset } = table.first;
      while (offset < table.end.offset && line <= to) {
        const next = isPlain ? plain.read(offset) : 0;
        if (next > 0) {
          for (let k = 0; k < columns.length; k++) columns[k].reader.addValue(plain.values[columns[k].index]);
          if (this.lines[this.count - 1] === line - 1) this.followsPlainly[this.count] = 1;
          this.keep(line++, offset);
          offset = next;
          continue;
        }
        const row = rowAt(source, { line, offset });
        if (line >= from) this.take(row, table, fault);
        ({ line, offset } = row.next);
        isPlain =
          mayBePlain && this.count > 0 && !this.labelled && columns.every(({ reader }) => reader.takesValues);
        if (isPlain)
          for (const { index, reader } of columns) plain.marks[index] = reader.mark?.charCodeAt(0) ?? 0;
      }
      this.labelled = undefined;
    }
  }

  rowOf(index: number): Row {
    return rowAt(this.file.source, { line: this.lines[index], offset: this.offsets[index] });
  }

  private keep(line: number, offset: number): void {
    this.lines[this.count] = line;
    this.offsets[this.count++] = offset;
  }

  private take(row: Row, table: Table, fault: Parameters<Gathering['read']>[1]): void {
    const { columns, leftOut, labelColumn } = this;
    const { cells, line } = row;
    if (isBlank(row)) return;
    if (table.hasComments && isComment(row)) {
      if (cells.length >= table.width && cells.some(isValue)) leftOut.commented.push(line);
      return;
    }
    const hasWord = cells.some((cell, at) => at !== labelColumn && SUMMARY_WORD.test(cell));
    const lead = cells.findIndex(Boolean);
    const isLabelled = /^\p{L}/u.test(cells[lead]) && isText(cells[lead]);
    const isProse =
      isLabelled &&
      table.width > 1 &&
      !cells.some(isValue) &&
      (cells.length !== table.first.cells.length || cells.filter(Boolean).length === 1);
    if (isProse || (isLabelled && columns.some(({ index }) => index === lead))) {
      if (!isProse && !hasWord && this.count > 0) this.labelled ??= row;
      return void leftOut.notes.push(line);
    }
    this.checkShape(row, table);
    const chosen = columns.map(({ index }) => this.cellOf(row, index));
    const label = labelColumn === undefined ? undefined : this.cellOf(row, labelColumn);
    if (label === '' || chosen.some((cell, k) => !columns[k].mayLack && isMissing(cell)))
      return void (hasWord ? leftOut.notes : leftOut.missing).push(line);

    const { labelled } = this;
    columns.forEach(({ index, reader }, k) => {
      try {
        if (labelled && isText(labelled.cells[index] ?? '')) reader.add(labelled.cells[index]);
      } catch (error) {
        throw error instanceof CellError ? fault(error, k, labelled!.line) : error;
      }
    });
    columns.forEach(({ reader }, k) => {
      try {
        if (isMissing(chosen[k])) reader.addGap();
        else reader.add(chosen[k]);
      } catch (error) {
        throw error instanceof CellError ? fault(error, k, line) : error;
      }
    });
    if (label !== undefined) this.labels.push(label);
    if (hasWord) this.worded.push(this.count);
    this.keep(line, row.offset);
  }

  /** What each column last had, for a ditto mark to repeat. */
  private readonly repeated = new Map<number, string>();

  private cellOf({ cells }: Row, column: number): string {
    const cell = cells[column] ?? '';
    if (cell !== DITTO || this.count === 0) return cell;
    const above = this.rowOf(this.count - 1).cells[column];
    if (above !== DITTO) this.repeated.set(column, above);
    return this.repeated.get(column) ?? cell;
  }

  /** Refuses a row whose cells may not be under their names. */
  private checkShape({ cells, line, isMalformed }: Row, table: Table): void {
    const { file } = this;
    if (isMalformed) throw file.fault(line, 'a quotation mark is not closed at the end of its cell.');
    const width = widthOf(table);
    const { delimiter } = file.source;
    const isLong = cells.length > width && cells.slice(width).some(Boolean);
    // Between spaces there is no telling which cell is the missing one.
    if (!isLong && !(delimiter === ' ' && cells.length < width)) return;
    const others = table.header.names.length > 0 ? 'the header has' : 'most rows have';
    const advice =
      delimiter === ',' ? ' A cell with a comma in it, such as 1,5 or 1,234, needs quotation marks.' : '';
    throw file.fault(line, `this row has ${counted(cells.length, 'cell')}, but ${others} ${width}.${advice}`);
  }
}
