// Numbers as they are written in different countries.
import { ambiguousCell, CellError } from './cell-error';

export const DECIMAL_MARKS = ['.', ','] as const;
type DecimalMark = (typeof DECIMAL_MARKS)[number];

const PLAIN = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;

/** Thousands are set off by the other mark, a space or an apostrophe. D is Fortran's exponent. */
const SPELLINGS: Record<DecimalMark, RegExp> = {
  '.': /^[+-]?((\d+|[1-9]\d{0,2}([, '’]\d{3})+)(\.\d*)?|\.\d+)([eEdD][+-]?\d+)?$/,
  ',': /^[+-]?((\d+|[1-9]\d{0,2}([. '’]\d{3})+)(,\d+)?|,\d+)([eEdD][+-]?\d+)?$/,
};

/** 1,234 or 1.234: a thousand times more under one mark than under the other. */
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}([eEdD][+-]?\d+)?$/;

const MARK_NAMES: Record<DecimalMark, string> = { '.': 'point', ',': 'comma' };

const otherMark = (mark: DecimalMark): DecimalMark => (mark === '.' ? ',' : '.');

export const isNumber = (cell: string): boolean => SPELLINGS['.'].test(cell) || SPELLINGS[','].test(cell);

/** What some cells show of the way that their writer spells numbers. */
interface Evidence {
  /** For each decimal mark, the first cell that can be read with it alone. */
  proof: Partial<Record<DecimalMark, string>>;
  /** One of those cells sets off its thousands with the other mark. */
  groupsThousands: boolean;
}

function evidenceIn(cells: readonly string[]): Evidence {
  const evidence: Evidence = { proof: {}, groupsThousands: false };
  for (const cell of cells) {
    if (evidence.proof['.'] !== undefined && PLAIN.test(cell)) continue;
    const takesPoint = SPELLINGS['.'].test(cell);
    if (takesPoint === SPELLINGS[','].test(cell)) continue;
    const mark = takesPoint ? '.' : ',';
    evidence.proof[mark] ??= cell;
    evidence.groupsThousands ||= cell.includes(otherMark(mark));
  }
  return evidence;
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
export function readNumbers(
  cells: readonly string[],
  context: NumberContext,
): { values: Float64Array; note?: string } {
  const own = evidenceIn(context.decimal ? [] : cells);
  const { proof, groupsThousands } = Object.keys(own.proof).length > 0 ? own : evidenceIn(context.neighbours);
  const proven = Object.keys(proof) as DecimalMark[];
  const mark = context.decimal ?? proven[0] ?? '.';
  const isInDoubt = (cell: string): boolean =>
    !context.decimal &&
    (cell.includes(otherMark(mark)) ? !groupsThousands : proven.length > 1) &&
    AMBIGUOUS.test(cell);

  const values = new Float64Array(cells.length);
  cells.forEach((cell, index) => {
    if (isInDoubt(cell)) {
      const readings = DECIMAL_MARKS.map((decimal) => ({
        value: String(valueOf(cell, decimal)),
        spelling: { decimal },
      }));
      throw ambiguousCell(index, readings);
    }
    if (mark === '.' && PLAIN.test(cell)) values[index] = Number(cell);
    else if (SPELLINGS[mark].test(cell)) values[index] = valueOf(cell, mark);
    else if (!isNumber(cell)) throw new CellError(index, 'is not a number. Correct it, or empty the cell.');
    else {
      const source = context.decimal ? 'data.decimal' : `"${proof[mark]}" in the same column`;
      const cause = `needs a decimal ${MARK_NAMES[otherMark(mark)]}, but ${source} has a decimal ${MARK_NAMES[mark]}.`;
      throw new CellError(index, cause);
    }
    if (!Number.isFinite(values[index])) throw new CellError(index, 'is too large a number.');
  });

  const isGuess = context.doubtsPoint && !context.decimal && proven.length === 0;
  const guessed = isGuess ? cells.find((cell) => AMBIGUOUS.test(cell)) : undefined;
  if (guessed === undefined) return { values };
  const note = `the point in ${guessed} was read as a decimal point. If it sets off thousands, add decimal: ',' to data.`;
  return { values, note };
}

function valueOf(cell: string, mark: DecimalMark): number {
  const digits = cell.replace(mark === '.' ? /[, '’]/g : /[. '’]/g, '');
  return Number(digits.replace(',', '.').replace(/d/i, 'e'));
}
