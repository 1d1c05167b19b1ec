// The ordinary lines of a Matrix Market file: entries, comments and blank lines. Any other line is left to the
// caller, which alone decides what is an error.
import { cursor, readIndex, readReal } from './text/decimal';

const LF: u32 = 10;
const CR: u32 = 13;

/** Entries stored and lines passed so far. The caller adds those that it handles itself. */
export let count: u32 = 0;
export let lines: u32 = 0;

function isBlank(byte: u32): bool {
  return byte == 32 || byte == 9;
}

function skipBlanks(at: usize): usize {
  while (isBlank(load<u8>(at))) at++;
  return at;
}

/**
 * Parses the whole lines in [at, end) and returns the address of the first that it leaves, or `end`.
 * An array's address is 0 if the entries have no such field. `whole` leaves lines with a fractional value.
 */
export function parse(
  at: usize,
  end: usize,
  table: usize,
  declared: u32,
  rows: u32,
  columns: u32,
  row: usize,
  column: usize,
  real: usize,
  imaginary: usize,
  whole: bool,
): usize {
  let k = count;
  let line = lines;
  while (at < end) {
    let p = skipBlanks(at);
    let byte = <u32>load<u8>(p);
    if (byte <= 0x25) {
      if (byte == 0x25 || byte == 0x23) {
        do byte = load<u8>(++p);
        while (byte != LF && byte != CR);
      } else if (byte != LF && byte != CR) break;
    } else {
      if (k == declared) break;
      if (row) {
        const i = inline.always(readIndex(p)) - 1;
        if (i >= rows || !isBlank(load<u8>(cursor))) break;
        const j = inline.always(readIndex(skipBlanks(cursor + 1))) - 1;
        if (j >= columns) break;
        store<u32>(row + ((<usize>k) << 2), i);
        store<u32>(column + ((<usize>k) << 2), j);
        p = cursor;
        if (real) {
          if (!isBlank(load<u8>(p))) break;
          p = skipBlanks(p + 1);
        }
      }
      if (real) {
        const value = inline.always(readReal(p, table));
        if (value != value || (whole && value != trunc(value))) break;
        store<f64>(real + ((<usize>k) << 3), value);
        p = cursor;
      }
      if (imaginary) {
        if (!isBlank(load<u8>(p))) break;
        const value = readReal(skipBlanks(p + 1), table);
        if (value != value) break;
        store<f64>(imaginary + ((<usize>k) << 3), value);
        p = cursor;
      }
      byte = load<u8>(p);
      if (byte != LF) {
        p = skipBlanks(p);
        byte = load<u8>(p);
        if (byte != LF && byte != CR) break;
      }
      k++;
    }
    at = p + 1;
    if (byte == CR && load<u8>(at) == LF) at++;
    line++;
  }
  count = k;
  lines = line;
  return at;
}
