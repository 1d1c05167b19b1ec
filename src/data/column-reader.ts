import { CellError } from './cell-error';
import { isDate, isTime, readDates, readTimes, type DateOrder } from './dates';
import { NumberColumn, type DecimalMark, type NumberContext } from './numbers';

/** Dates that pass for numbers: 20240131, 2024.01 and 01.2024. As numbers they leap at the end of a month or year. */
const COMPACT_DATE = /^(19|20)\d\d((0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])|\.?(0[1-9]|1[0-2]))$/;
const MONTH_DOT_YEAR = /^(0?[1-9]|1[0-2])\.((?:19|20)\d\d)$/;

export interface ReadColumn {
  values: Float64Array;
  /** What dates or times became. */
  unit?: string;
  /** The sign that stood beside each number, such as % or €. */
  sign?: string;
  note?: string;
}

/** Turns a column's cells into numbers. The first cell says whether they are numbers, dates or times. */
export class ColumnReader {
  private numbers?: NumberColumn;
  /** All cells so far, while they are or may be dates. Those are read together, since a later one may settle an earlier. */
  private texts?: string[] = [];
  /** The rows that have no value. */
  private readonly gaps: number[] = [];
  private rows = 0;

  constructor(
    private readonly context: NumberContext,
    private readonly dateOrder?: DateOrder,
  ) {}

  /** Whether plain numbers need no more looking at, if they are whole or have the decimal `mark`. */
  get takesValues(): boolean {
    return !this.texts && !this.numbers!.sign;
  }

  get mark(): DecimalMark | undefined {
    return this.numbers?.mark;
  }

  addValue(value: number): void {
    this.rows++;
    this.numbers!.addValue(value);
  }

  addGap(): void {
    this.gaps.push(this.rows++);
  }

  /** This and `finish` throw a CellError. */
  add(cell: string): void {
    if (this.rows++ === this.gaps.length && !isDate(cell) && !isTime(cell))
      this.numbers = new NumberColumn(this.context);
    this.numbers?.add(cell);
    if (this.numbers && this.texts && !COMPACT_DATE.test(cell) && !MONTH_DOT_YEAR.test(cell))
      this.texts = undefined;
    this.texts?.push(cell);
  }

  /** A gap becomes NaN. An error's index is that of its row. */
  finish(): ReadColumn {
    if (this.gaps.length === 0) return this.present();
    const gaps = new Set(this.gaps);
    const rows = Array.from({ length: this.rows }, (_, row) => row).filter((row) => !gaps.has(row));
    const values = new Float64Array(this.rows).fill(NaN);
    if (rows.length === 0) return { values };
    try {
      const read = this.present();
      rows.forEach((row, index) => (values[row] = read.values[index]));
      return { ...read, values };
    } catch (error) {
      if (error instanceof CellError) error.cell.index = rows[error.cell.index];
      throw error;
    }
  }

  private present(): ReadColumn {
    const { texts, numbers, dateOrder } = this;
    if (!numbers) return isDate(texts![0]) ? readDates(texts!, dateOrder) : readTimes(texts!);
    if (!texts) return numbers.finish();
    // No number is written with a 0 before its other digits.
    if (texts.every((cell) => MONTH_DOT_YEAR.test(cell)) && texts.some((cell) => cell.startsWith('0')))
      return readDates(texts.map((cell) => cell.replace(MONTH_DOT_YEAR, '$1/$2')));
    const note = `${texts[0]} was read as a plain number. If it is a date, write it with hyphens.`;
    return { ...numbers.finish(), note };
  }
}
