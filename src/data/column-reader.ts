import { isDate, isTime, readDates, readTimes, type DateOrder } from './dates';
import { NumberColumn, type NumberContext } from './numbers';

/** 20240131: as a number it leaps at the end of each month. */
const COMPACT_DATE = /^(19|20)\d\d(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])$/;

/** Turns a column's cells into numbers. The first cell says whether they are numbers, dates or times. */
export class ColumnReader {
  private first?: string;
  private numbers?: NumberColumn;
  /** Dates and times are read together, since a later one may settle an earlier. */
  private readonly times: string[] = [];
  private mayBeDates = true;

  constructor(
    private readonly context: NumberContext,
    private readonly dateOrder?: DateOrder,
  ) {}

  /** This and `finish` throw a CellError. */
  add(cell: string): void {
    if (this.first === undefined && !isDate(cell) && !isTime(cell))
      this.numbers = new NumberColumn(this.context);
    this.first ??= cell;
    this.mayBeDates &&= COMPACT_DATE.test(cell);
    if (this.numbers) this.numbers.add(cell);
    else this.times.push(cell);
  }

  finish(): { values: Float64Array; unit?: string; note?: string } {
    if (!this.numbers)
      return isDate(this.times[0]) ? readDates(this.times, this.dateOrder) : readTimes(this.times);
    const numbers = this.numbers.finish();
    if (!this.mayBeDates) return numbers;
    return {
      ...numbers,
      note: `${this.first} was read as a plain number. If it is a date, write it with hyphens.`,
    };
  }
}
