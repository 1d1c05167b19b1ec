// The ordinary lines of a matrix file: entries, comments and blank lines. Any other line is left to the caller, which
// alone decides what is an error. An array's address is 0 if the entries have no such field.
import { moveDown } from './memory/move';
import { cursor, readIndex, readReal } from './text/decimal';

const LF: u32 = 10;
const CR: u32 = 13;
const COMMA: u32 = 0x2c;
const MINUS: u32 = 0x2d;
/** What `readNodeAndDof` returns for anything else. */
const NO_LABEL: i64 = i64.MIN_VALUE;

/** Whole lines of text, and what has been made of them. */
@unmanaged
class Stretch {
  /** The first line that has not been parsed. */
  at: usize;
  end: usize;
  count: usize;
  lines: usize;
  /** The number in the file of its first entry, once that is known. */
  first: usize;
}

function isBlank(byte: u32): bool {
  return byte == 32 || byte == 9;
}

function skipBlanks(at: usize): usize {
  while (isBlank(load<u8>(at))) at++;
  return at;
}

/** Abaqus's `node, dof,` as node × 256 + dof. The cursor is left on the last comma. */
function readNodeAndDof(at: usize): i64 {
  const negative = <u32>load<u8>(at) == MINUS;
  at += <usize>negative;
  const node = <i64>readIndex(at);
  if (cursor == at || <u32>load<u8>(cursor) != COMMA) return NO_LABEL;
  at = skipBlanks(cursor + 1);
  const dof = <i64>readIndex(at);
  if (cursor == at || <u32>load<u8>(cursor) != COMMA || dof > 255) return NO_LABEL;
  return (select<i64>(-node, node, negative) << 8) | dof;
}

/** Parses a stretch up to the first line that it leaves. `whole` leaves lines with a fractional value. */
export function parse(
  record: usize,
  row: usize,
  column: usize,
  real: usize,
  imaginary: usize,
  dofs: usize,
  room: usize,
  rows: u32,
  columns: u32,
  whole: bool,
  table: usize,
): void {
  const stretch = changetype<Stretch>(record);
  const end = stretch.end;
  let at = stretch.at;
  let k: usize = 0;
  let lines: usize = 0;
  while (at < end) {
    let p = skipBlanks(at);
    let byte = <u32>load<u8>(p);
    if (byte <= 0x25) {
      // A # before a capital may be a spreadsheet's error in place of an index.
      if (byte == 0x25 || (byte == 0x23 && <u32>load<u8>(p + 1) - 0x41 >= 26)) {
        do byte = load<u8>(++p);
        while (byte != LF && byte != CR);
      } else if (byte != LF && byte != CR) break;
    } else {
      if (k == room) break;
      if (dofs) {
        const down = readNodeAndDof(p);
        if (down == NO_LABEL) break;
        const across = readNodeAndDof(skipBlanks(cursor + 1));
        if (across == NO_LABEL) break;
        store<i32>(row + (k << 2), <i32>(down >> 8));
        store<i32>(column + (k << 2), <i32>(across >> 8));
        store<i32>(dofs + (k << 2), <i32>(((down & 255) << 8) | (across & 255)));
        p = skipBlanks(cursor + 1);
      } else if (row) {
        const i = inline.always(readIndex(p)) - 1;
        if (i >= rows || !isBlank(load<u8>(cursor))) break;
        const j = inline.always(readIndex(skipBlanks(cursor + 1))) - 1;
        if (j >= columns) break;
        store<u32>(row + (k << 2), i);
        store<u32>(column + (k << 2), j);
        p = cursor;
        if (real) {
          if (!isBlank(load<u8>(p))) break;
          p = skipBlanks(p + 1);
        }
      }
      if (real) {
        const value = inline.always(readReal(p, table));
        if (value != value || (whole && value != trunc(value))) break;
        store<f64>(real + (k << 3), value);
        p = cursor;
      }
      if (imaginary) {
        if (!isBlank(load<u8>(p))) break;
        const value = readReal(skipBlanks(p + 1), table);
        if (value != value) break;
        store<f64>(imaginary + (k << 3), value);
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
    lines++;
  }
  stretch.at = at;
  stretch.count = k;
  stretch.lines = lines;
}

/**
 * Copies the entries that the stretch held before from their staging arrays to their place among all, and then parses
 * its new text there. Copying is mostly the system's work of supplying new pages, which threads do in turn. In one
 * job, one thread's copying goes on beside another's parsing.
 */
export function placeThenParse(
  record: usize,
  stagedRow: usize,
  stagedColumn: usize,
  stagedReal: usize,
  stagedImaginary: usize,
  stagedDofs: usize,
  row: usize,
  column: usize,
  real: usize,
  imaginary: usize,
  dofs: usize,
  room: usize,
  rows: u32,
  columns: u32,
  whole: bool,
  table: usize,
): void {
  const first = changetype<Stretch>(record).first,
    count = changetype<Stretch>(record).count;
  if (row) moveDown(row + (first << 2), stagedRow, count << 2);
  if (column) moveDown(column + (first << 2), stagedColumn, count << 2);
  if (real) moveDown(real + (first << 3), stagedReal, count << 3);
  if (imaginary) moveDown(imaginary + (first << 3), stagedImaginary, count << 3);
  if (dofs) moveDown(dofs + (first << 2), stagedDofs, count << 2);
  parse(
    record,
    stagedRow,
    stagedColumn,
    stagedReal,
    stagedImaginary,
    stagedDofs,
    room,
    rows,
    columns,
    whole,
    table,
  );
}
