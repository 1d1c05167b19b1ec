// Rows that sum up others. They are known by their arithmetic, in any language, where something sets them apart too.
import { isText } from './cells';
import type { Row } from './rows';

/** Words that need no arithmetic. */
export const SUMMARY_WORD =
  /^((grand |sub-?)?totals?|sum|mean|average|avg|median|std?\.? ?dev\.?|summe|gesamt|mittelwert|somme):?$/i;

/** A row is no point if its cells would match by chance less often than this, in a table of its length. */
const BY_CHANCE = 0.01;
/** A statistic is printed to within this share of itself, which spares most rows a closer look. */
const ROUGHLY = 0.06;
/** With nothing else to set it apart, the last row must sum up this many. */
const LEAST_ROWS = { apart: 2, last: 5 };

/** The rows that count as the end of a table. */
const LAST_ROWS = 3;

/** The statistics of some rows of one column, by Welford's recurrence. */
class Tally {
  count = 0;
  mean = 0;
  least = Infinity;
  most = -Infinity;
  private squares = 0;

  add(value: number): void {
    if (Number.isNaN(value)) return;
    const gap = value - this.mean;
    this.mean += gap / ++this.count;
    this.squares += gap * (value - this.mean);
    if (value < this.least) this.least = value;
    if (value > this.most) this.most = value;
  }

  /** The sum and the mean can open a summary. The others only follow one. */
  statistics(areAll: boolean): number[] {
    const { count, mean, squares } = this;
    if (!areAll) return [count * mean, mean];
    const deviation = Math.sqrt(squares / (count - 1));
    const spreads = [deviation, Math.sqrt(squares / count), deviation ** 2, deviation / Math.sqrt(count)];
    return [count * mean, mean, ...spreads, (100 * deviation) / mean, count, this.least, this.most];
  }

  isNearSumOrMean(value: number): boolean {
    const slack = ROUGHLY * Math.abs(value);
    return Math.abs(value - this.mean) <= slack || Math.abs(value - this.count * this.mean) <= slack;
  }
}

export interface ReadRows {
  columns: Float64Array[];
  /** Where each column is in a row. */
  indices: number[];
  rowOf(index: number): Row;
  /** The rows that a word marks as summaries. */
  worded: number[];
  /** 1 for a row that nothing can set apart, but for its place at the end. */
  followsPlainly: Uint8Array;
  /** The user asked for the last row by its line. */
  keepsLast: boolean;
}

/** The indices of the rows that are statistics of those above: of all, or of those since the last such row. */
export function summaryRows(read: ReadRows): number[] {
  const { columns } = read;
  const count = columns[0].length;
  const worded = new Set(2 * read.worded.length <= count ? read.worded : []);
  const found: number[] = [];
  const all = columns.map(() => new Tally());
  let section = all;
  let follows = false;
  for (let i = 0; i < count; i++) {
    let isNear = !read.followsPlainly[i] || i >= count - LAST_ROWS;
    for (let k = 0; isNear && k < columns.length; k++)
      isNear = all[k].isNearSumOrMean(columns[k][i]) || section[k].isNearSumOrMean(columns[k][i]);
    const isAsked = read.keepsLast && i === count - 1;
    const isSummary: boolean =
      (worded.size > 0 && worded.has(i)) ||
      ((isNear || follows) &&
        !isAsked &&
        [section, all].some((tallies) => sumsUp(read, i, tallies, follows)));
    if (isSummary) found.push(i);
    else {
      if (follows) section = columns.map(() => new Tally());
      for (let k = 0; k < columns.length; k++) {
        all[k].add(columns[k][i]);
        if (section !== all) section[k].add(columns[k][i]);
      }
    }
    follows = isSummary;
  }
  return found;
}

function sumsUp(read: ReadRows, i: number, tallies: Tally[], follows: boolean): boolean {
  const { columns, indices } = read;
  const [x] = columns;
  if (tallies[0].count < LEAST_ROWS.apart) return false;
  // 3 is the sum of 1 and 2, and also the next step.
  if (!follows && Math.abs(x[i] - 2 * x[i - 1] + x[i - 2]) <= 1e-9 * Math.abs(x[i])) return false;
  const row = read.rowOf(i);
  const statistics = tallies.map((tally) => tally.statistics(follows));
  const units = indices.map((column) => lastDigit(row.cells[column] ?? ''));
  const matches = statistics[0].some((_, kind) =>
    columns.every(
      (values, k) =>
        Math.abs(values[i] - statistics[k][kind]) <= 0.51 * units[k] + 1e-9 * Math.abs(values[i]),
    ),
  );
  if (!matches) return false;
  const chance = tallies.reduce((product, { least, most, mean }, k) => {
    const spread = Math.max(most - least, Math.abs(columns[k][i] - mean));
    return product * Math.min(1, units[k] / spread);
  }, 1);
  const above = read.rowOf(i - 1);
  if (follows)
    return labelOf(row) !== ''
      ? i === x.length - 1 || labelOf(row) !== labelOf(read.rowOf(i + 1))
      : chance < BY_CHANCE;
  const isApart = labelOf(row) !== labelOf(above) || row.line > above.next.line;
  const isNearEnd = i >= x.length - LAST_ROWS && tallies[0].count >= LEAST_ROWS.last;
  // A label that breaks a run of like ones is rare, and so gives chance few tries.
  const tries = isApart && labelOf(above) === labelOf(read.rowOf(i - 2)) ? 1 : x.length;
  return (isApart || isNearEnd) && chance * tries < BY_CHANCE;
}

/** The row's text, less its digits: "run 7" and "run 8" are alike. */
function labelOf({ cells }: Row): string {
  return cells.filter(isText).join().replace(/\d+/g, '');
}

/** The worth of the last digit that is printed. */
function lastDigit(cell: string): number {
  const [, decimals = '', exponent = 0] = /(?:[.,](\d*))?(?:[eEdD]([-+]?\d+))?\D*$/.exec(cell) ?? [];
  return 10 ** (Number(exponent) - decimals.length);
}
