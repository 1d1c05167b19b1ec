// Numbers as they are written in different countries.
import { ambiguousCell, CellError, type Cell } from './cell-error';

export const DECIMAL_MARKS = ['.', ','] as const;
type DecimalMark = (typeof DECIMAL_MARKS)[number];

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

export const isNumber = (cell: string): boolean => SPELLINGS['.'].test(cell) || SPELLINGS[','].test(cell);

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
  /** The file is of a kind in which a point often sets off thousands. */
  doubtsPoint: boolean;
}

/**
 * A column has one decimal mark, which its own cells show, or else the other columns. 1,234 is a thousand and more
 * only where another cell proves that thousands are set off, since it may as well be a slip for 1.234.
 */
export class NumberColumn {
  private readonly values: number[] = [];
  private proved?: DecimalMark;
  private readonly evidence = new Evidence();
  /** The cells like 1.234 and those like 1,234. Until `finish`, their sign stands as a decimal mark. */
  private readonly open = new Map<DecimalMark, { first: Cell; indices: number[] }>();

  constructor(private readonly context: NumberContext) {}

  add(text: string): void {
    const index = this.values.length;
    // Once the mark is proved, a plain number adds no evidence. This is nearly every cell of a large file.
    const value =
      this.proved && PLAIN[this.proved].test(text)
        ? plainValue(text, this.proved)
        : this.examine(text, index);
    if (!Number.isFinite(value)) throw new CellError({ index, text }, 'is too large a number.');
    this.values.push(value);
  }

  private examine(text: string, index: number): number {
    const { decimal } = this.context;
    let mark = this.evidence.add(text);
    if (mark === 'neither')
      throw new CellError({ index, text }, 'is not a number. Correct it, or empty the cell.');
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
    } else this.proved = mark;
    return valueOf(text, mark);
  }

  finish(): { values: Float64Array; note?: string } {
    const values = new Float64Array(this.values);
    let { evidence } = this;
    if (this.open.size > 0 && evidence.proofs.size === 0) {
      evidence = new Evidence();
      for (const cell of this.context.neighbours) evidence.add(cell);
    }
    const proven = [...evidence.proofs.keys()];
    for (const [sign, { first, indices }] of this.open) {
      const isDecimal = sign === (proven[0] ?? '.');
      if (proven.length > 1 || !(isDecimal || evidence.groupsThousands)) {
        const readings = DECIMAL_MARKS.map((decimal) => ({
          value: String(valueOf(first.text, decimal)),
          spelling: { decimal },
        }));
        throw ambiguousCell(first, readings);
      }
      if (!isDecimal) for (const index of indices) values[index] = Math.round(1000 * values[index]);
    }

    const guessed =
      this.context.doubtsPoint && proven.length === 0 ? this.open.get('.')?.first.text : undefined;
    if (guessed === undefined) return { values };
    const note = `the point in ${guessed} was read as a decimal point. If it sets off thousands, add decimal: ',' to data.`;
    return { values, note };
  }
}
