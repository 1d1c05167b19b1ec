// The fields of one line, read with care: the rare spellings that the fast parser leaves, and every fault.
import { FormatFault, quoted } from './fault';

/** Without any comment at the line's end, or the Ctrl-Z with which DOS programs close a file. */
export function splitFields(line: string): string[] {
  const comment = line.search(/[%#]/);
  return (comment < 0 ? line : line.slice(0, comment)).replaceAll('\x1a', ' ').match(/\S+/g) ?? [];
}

const DECIMAL = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i;

/** NaN if the field is no plain number. */
export function decimalValue(field: string): number {
  return DECIMAL.test(field) ? Number(field) : NaN;
}

/** A finite number, correctly rounded. */
export function parseValue(field: string): number {
  const plain = DECIMAL.test(field)
    ? field
    : field
        .replaceAll('−', '-')
        .replace(/[dq]/i, 'e')
        // Fortran drops the letter before an exponent of three digits.
        .replace(/^([-+]?\d*\.\d+)([-+]\d{3})$/, '$1e$2');
  if (!DECIMAL.test(plain)) throw new FormatFault(whyNoNumber(field));
  const value = Number(plain);
  if (!Number.isFinite(value)) {
    throw new FormatFault(
      `the value ${quoted(field)} is beyond the range of double precision, about 1.8e308.`,
    );
  }
  return value;
}

function whyNoNumber(field: string): string {
  if (/^[-+]?(inf|infinity|nan(\(\w*\))?)$/i.test(field)) {
    return `the value ${quoted(field)} is not finite, so the matrix has no eigenvalues.`;
  }
  if (/^[-+]?[\d.]*,\d[\d,.]*(e[-+]?\d+)?$/i.test(field)) {
    return `${quoted(field)} has a comma, which may be a decimal comma or a separator. Write numbers as 1234.5.`;
  }
  return `${quoted(field)} is not a number.`;
}

/** An index from 1 to `size`, as one from 0. Some writers print it as 1.0 or 1.000e+00. */
export function parseIndex(field: string, role: 'row' | 'column', size: number, limit: string): number {
  const index = decimalValue(field);
  if (!Number.isInteger(index))
    throw new FormatFault(`the ${role} index ${quoted(field)} is not a whole number.`);
  if (index === 0) {
    throw new FormatFault(
      `the ${role} index is 0, out of range: Matrix Market counts from 1. If the file is zero-based, add 1 to every index.`,
    );
  }
  if (index < 0 || index > size) {
    throw new FormatFault(
      `the ${role} index ${field.slice(0, 30)} is out of range: ${limit} allows 1 to ${size}.`,
    );
  }
  return index - 1;
}

/** Whether a last line with no line end stops short of the number format of the lines before it. */
export function looksCutShort(last: string, earlier: string[]): boolean {
  // "-1.250e+03" has the shape ".000e+00".
  const shapeOf = (fields: string[]): string =>
    (fields.at(-1) ?? '')
      .replace(/^[-+]?\d*/, '')
      .replace(/\d/g, '0')
      .replace('-', '+');
  const shape = shapeOf(splitFields(last));
  const shapes = earlier
    .map(splitFields)
    .filter((fields) => fields.length > 0)
    .map(shapeOf);
  const [usual] = shapes;
  if (shapes.length < 2) return false;
  // Two lines show a format if it has an exponent; many decimals on a few lines may be chance.
  const shown = shapes.length >= 8;
  if (shapes.every((other) => other === usual)) {
    return (
      (/^\.0+[ed]/i.test(usual) || (shown && usual.length > 6)) && shape !== usual && usual.startsWith(shape)
    );
  }
  // Values in full precision vary in length, but only by a few digits.
  return shown && shapes.every((other) => other.length > Math.max(12, shape.length + 3));
}
