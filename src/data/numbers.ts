// Numbers as they are written in different countries.
import { ambiguousCell, CellError, type Cell, type Reading } from './cell-error';

export const DECIMAL_MARKS = ['.', ','] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

const PLAIN: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?$/,
  ',': /^[+-]?\d+(?:,\d+)?(?:[eE][+-]?\d+)?$/,
};

/** Thousands are set off by the other mark, a space or an apostrophe. D is Fortran's exponent. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?((\d+(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?|[1-9]\d{0,2}([, '’]\d{3})+(\.\d*)?)$/,
  ',': /^[+-]?((\d+|\d*,\d+)([eEdD][+-]?\d+)?|[1-9]\d{0,2}([. '’]\d{3})+(,\d+)?)$/,
};

const MARK_NAMES: Record<DecimalMark, string> = { '.': 'point', ',': 'comma' };

const otherMark = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.');

/** 5%, -$5, $-5, 5 € and an accountant's ($5). */
const SIGNED =
  /^(?<open>\()?(?<minus>-)?(?:(?<before>[A-Z]{0,2}\p{Sc}) ?(?<lead>-?[\d.][\d.,'’ ]*)|(?<digits>[+-]?[\d.][\d.,'’ ]*?) ?(?<after>[%‰]|\p{Sc}))(?<close>\))?$/u;

/** The cell without its percent or currency sign, and that sign. */
function withoutSign(cell: string): { number: string; sign?: string; isBefore?: boolean } {
  const parts: Partial<Record<string, string>> | undefined = SIGNED.exec(cell)?.groups;
  if (!parts || !parts.open !== !parts.close) return { number: cell };
  const number = `${(parts.open ?? parts.minus) ? '-' : ''}${parts.lead ?? parts.digits}`;
  return { number, sign: parts.before ?? parts.after, isBefore: parts.before !== undefined };
}

const isBareNumber = (cell: string): boolean => SPELLINGS['.'].test(cell) || SPELLINGS[','].test(cell);

export const isNumber = (cell: string): boolean =>
  isBareNumber(cell) || isBareNumber(withoutSign(cell).number);

/** Good enough to tell which of two cells is the larger. NaN for any but a plain number. */
export const roughValue = (cell: string): number => (cell === '' ? NaN : Number(cell.replace(',', '.')));

const plainValue = (cell: string, mark: DecimalMark): number =>
  Number(mark === '.' ? cell : cell.replace(',', '.'));

function valueOf(cell: string, mark: DecimalMark): number {
  return plainValue(cell.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '').replace(/d/i, 'e'), mark);
}

/** What some cells show of the way that their writer spells numbers. */
class Evidence {
  /** For each decimal mark, the first cell that can be read with it alone. */
  readonly proofs = new Map<DecimalMark, string>();
  /** One of those cells sets off its thousands with the other mark. */
  groupsThousands = false;

  /** The decimal marks with which the cell is a number. */
  add(cell: string): DecimalMark | 'either' | 'neither' {
    const takesPoint = SPELLINGS['.'].test(cell);
    if (takesPoint === SPELLINGS[','].test(cell)) return takesPoint ? 'either' : 'neither';
    const mark = takesPoint ? '.' : ',';
    if (!this.proofs.has(mark)) this.proofs.set(mark, cell);
    this.groupsThousands ||= cell.includes(otherMark(mark));
    return mark;
  }
}

/** What is known beyond a column's own cells. */
export interface NumberContext {
  /** The user's choice. */
  decimal?: DecimalMark;
  /** Cells from all of the file's columns. */
  neighbours: readonly string[];
  /** Between semicolons, a point often sets off thousands. */
  delimiter: string;
  /** The most values that a column can have. */
  capacity: number;
}

/**
 * A column has one decimal mark, which its own cells show, or else the other columns. 1,234 is a thousand and more
 * only where another cell proves that thousands are set off, since it may as well be a slip for 1.234.
 */
export class NumberColumn {
  /** Once a cell has proved it. */
  mark?: DecimalMark;
  /** The percent or currency sign of its cells. */
  sign?: string;
  private readonly values: Float64Array;
  private count = 0;
  /** The first cell that is not 0, with whose sign the others must agree. */
  private model?: string;
  private readonly evidence = new Evidence();
  /** The cells like 1.234 and those like 1,234. Until `finish`, their sign stands as a decimal mark. */
  private readonly open = new Map<DecimalMark, { first: Cell; indices: number[] }>();

  constructor(private readonly context: NumberContext) {
    this.values = new Float64Array(context.capacity);
  }

  addValue(value: number): void {
    this.values[this.count++] = value;
  }

  add(text: string): void {
    const index = this.count;
    // Once the mark is proved, a plain number adds no evidence. This is nearly every cell of a large file.
    const value =
      this.mark && !this.sign && PLAIN[this.mark].test(text)
        ? plainValue(text, this.mark)
        : this.examine(text, index);
    if (!Number.isFinite(value)) throw new CellError({ index, text }, 'is too large a number.');
    this.addValue(value);
  }

  private examine(text: string, index: number): number {
    const { number, sign, isBefore } = withoutSign(text);
    // Where these two stand before a number, its decimal mark is the point.
    const decimal = this.context.decimal ?? (isBefore && (sign === '$' || sign === '£') ? '.' : undefined);
    let mark = this.evidence.add(number);
    if (mark === 'neither')
      throw new CellError({ index, text }, 'is not a number. Correct it, or empty the cell.');
    if (/[1-9]/.test(number)) {
      if (this.model === undefined) [this.model, this.sign] = [text, sign];
      else if (sign !== this.sign)
        throw new CellError(
          { index, text },
          `may not be in the unit of "${this.model}" in the same column. Write them alike.`,
        );
    }
    if (mark === 'either') {
      mark = decimal ?? (text.includes(',') ? ',' : '.');
      if (!decimal && text.includes(mark)) {
        if (!this.open.has(mark)) this.open.set(mark, { first: { index, text }, indices: [] });
        this.open.get(mark)?.indices.push(index);
      }
    } else if (decimal ? mark !== decimal : this.evidence.proofs.size > 1) {
      const other = otherMark(mark);
      const source = decimal ? 'data.decimal' : `"${this.evidence.proofs.get(other)}" in the same column`;
      const cause = `needs a decimal ${MARK_NAMES[mark]}, but ${source} has a decimal ${MARK_NAMES[other]}.`;
      throw new CellError({ index, text }, cause);
    } else this.mark = mark;
    return valueOf(number, mark);
  }

  finish(): { values: Float64Array; sign?: string; note?: string } {
    const { sign: unit } = this;
    const values = this.values.subarray(0, this.count);
    let { evidence } = this;
    if (this.open.size > 0 && evidence.proofs.size === 0) {
      evidence = new Evidence();
      for (const cell of this.context.neighbours) evidence.add(withoutSign(cell).number);
    }
    const proven = [...evidence.proofs.keys()];
    for (const [sign, { first, indices }] of this.open) {
      const isDecimal = sign === (proven[0] ?? '.');
      if (proven.length > 1 || !(isDecimal || evidence.groupsThousands)) {
        // Among 798 and 2.5, or between commas, 1,051 is likelier a thousand. Elsewhere a comma is mostly decimal.
        const isLikelyDecimal =
          proven.length === 0 && this.context.delimiter !== ',' && !hasHundreds(values, indices);
        throw ambiguousCell(first, readingsOf(withoutSign(first.text).number, sign, isLikelyDecimal));
      }
      if (!isDecimal) for (const index of indices) values[index] = Math.round(1000 * values[index]);
    }

    const guessed = proven.length === 0 ? this.open.get('.') : undefined;
    if (!guessed || !(this.context.delimiter === ';' || hasHundreds(values, guessed.indices)))
      return { values, sign: unit };
    const note = `the point in ${guessed.first.text} was read as a decimal point. If it sets off thousands, add decimal: ',' to data.`;
    return { values, sign: unit, note };
  }
}

/** Whether a value besides these is in the hundreds: 798 is far from 1.051, and near to 1,051. */
function hasHundreds(values: Float64Array, besides: number[]): boolean {
  const skipped = new Set(besides);
  return values.some((value, index) => Math.abs(value) >= 100 && !skipped.has(index));
}

function readingsOf(cell: string, sign: DecimalMark, isLikelyDecimal: boolean): Reading[] {
  const [small, name] = [valueOf(cell, sign), MARK_NAMES[sign]];
  const readings = [
    { decimal: sign, words: `About ${Math.round(small)}: the ${name} is a decimal ${name}` },
    {
      decimal: otherMark(sign),
      words: `About ${Math.round(small)} thousand: the ${name} sets off thousands`,
    },
  ].map(({ decimal, words }) => ({ value: String(valueOf(cell, decimal)), words, spelling: { decimal } }));
  return isLikelyDecimal ? readings : readings.reverse();
}
