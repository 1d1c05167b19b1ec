// The fast way through a large file: rows of nothing but plain numbers, read without cutting them into strings.
import type { DelimitedText } from './rows';

const [TAB, NEWLINE, SPACE, PLUS, MINUS, POINT, ZERO, SMALL_E] = [...'\t\n +-.0e'].map((sign) =>
  sign.charCodeAt(0),
);
/** Whole numbers below 2⁵³ and these powers are exact, so their product or quotient is rounded rightly (Clinger). */
const POWERS = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

export class PlainRow {
  readonly values: Float64Array;
  /** For each column, the code of the decimal mark that it is known to have, or 0. */
  readonly marks: Uint8Array;
  private readonly text: string;
  private readonly delimiter: number;

  /** The rows have `width` cells, of which those in `wanted` are read. */
  constructor(
    { text, delimiter }: DelimitedText,
    private readonly width: number,
    private readonly wanted: boolean[],
  ) {
    this.text = text;
    this.delimiter = delimiter.charCodeAt(0);
    this.values = new Float64Array(width);
    this.marks = Uint8Array.from({ length: width }, (_, column) => (wanted[column] ? 0 : POINT));
  }

  /** Fills `values` from the line at `offset`, and returns the next line's offset. 0 if the row is not plain. */
  read(offset: number): number {
    const { text, delimiter, width, values, marks, wanted } = this;
    const isSpaced = delimiter === SPACE;
    let at = offset;
    let code = text.charCodeAt(at);
    for (let column = 0; column < width; column++) {
      while (code === SPACE || (isSpaced && code === TAB)) code = text.charCodeAt(++at);
      const start = at;
      const isNegative = code === MINUS;
      if (isNegative || code === PLUS) code = text.charCodeAt(++at);
      const firstDigit = at;
      let whole = 0;
      let power = 0;
      for (; code >= ZERO && code < ZERO + 10; code = text.charCodeAt(++at))
        whole = 10 * whole + (code - ZERO);
      if (at === firstDigit) return 0;
      if (code === marks[column] && code !== delimiter && code !== 0) {
        code = text.charCodeAt(++at);
        for (; code >= ZERO && code < ZERO + 10; code = text.charCodeAt(++at), power--)
          whole = 10 * whole + (code - ZERO);
        if (power === 0) return 0;
      }
      if ((code | 32) === SMALL_E) {
        code = text.charCodeAt(++at);
        const sign = code === MINUS ? -1 : 1;
        if (code === MINUS || code === PLUS) code = text.charCodeAt(++at);
        const from = at;
        let exponent = 0;
        for (; code >= ZERO && code < ZERO + 10; code = text.charCodeAt(++at))
          exponent = 10 * exponent + (code - ZERO);
        if (at === from) return 0;
        power += sign * exponent;
      }
      if (wanted[column]) {
        if (whole <= Number.MAX_SAFE_INTEGER && power > -POWERS.length && power < POWERS.length) {
          const size = power < 0 ? whole / POWERS[-power] : whole * POWERS[power];
          values[column] = isNegative ? -size : size;
        } else {
          const cell = text.slice(start, at);
          values[column] = parseFloat(marks[column] === POINT ? cell : cell.replace(',', '.'));
          if (!Number.isFinite(values[column])) return 0;
        }
      }
      if (column + 1 === width) break;
      if (code !== delimiter && !(isSpaced && code === TAB)) return 0;
      code = text.charCodeAt(++at);
    }
    while (code === SPACE || code === delimiter) code = text.charCodeAt(++at);
    return code === NEWLINE ? at + 1 : 0;
  }
}
