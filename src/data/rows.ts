// A text's rows and their cells. Any row can be read from its offset, so a large file is never held as cells.
import { tidy } from './cells';

/** Lines end in \n. The delimiter ' ' stands for any run of blanks. */
export interface DelimitedText {
  text: string;
  delimiter: string;
}

/** Where a row begins: its line, from 1, and its index in the text. */
export interface Place {
  line: number;
  offset: number;
}

export interface Row extends Place {
  /** Tidy. */
  cells: string[];
  next: Place;
  /** A quotation mark is never closed, or is followed by more text. The row is then its first line as it stands. */
  isMalformed: boolean;
}

export const DITTO = '"';

export function rowAt({ text, delimiter }: DelimitedText, { line, offset }: Place): Row {
  const end = endOfLine(text, offset);
  const first = text.slice(offset, end);
  const plain = (isMalformed: boolean): Row => {
    const cells = split(first, delimiter).map(tidy);
    return { line, offset, cells, next: { line: line + 1, offset: end }, isMalformed };
  };
  if (!first.includes('"')) return plain(false);

  const quoted = quotedCells(text, offset, delimiter);
  if (!quoted) return plain(split(first, delimiter).some((cell) => /^ *"(?! *$)/.test(cell)));
  const lines = text.slice(offset, quoted.end).replace(/\n$/, '').split('\n');
  // Two ditto marks enclose what lies between them. But then each of those lines is a whole row.
  if (lines.length > 1 && lines.every((each) => split(each, delimiter).length === quoted.cells.length))
    if (split(first, delimiter).some((cell) => cell.trim() === DITTO) || quoted.cells.length > 2)
      return plain(false);
  const next = { line: line + lines.length, offset: quoted.end };
  return { line, offset, cells: quoted.cells.map(tidy), next, isMalformed: false };
}

export function* rowsFrom(source: DelimitedText, from: Place, end = source.text.length): Generator<Row> {
  for (let place = from; place.offset < end;) {
    const row = rowAt(source, place);
    yield row;
    place = row.next;
  }
}

/** The index after the line that holds `offset`. */
export function endOfLine(text: string, offset: number): number {
  return text.indexOf('\n', offset) + 1 || text.length;
}

function split(line: string, delimiter: string): string[] {
  if (delimiter === ' ') return line.trim().split(/[ \t]+/);
  return (line.endsWith('\n') ? line.slice(0, -1) : line).split(delimiter);
}

/** A cell in quotes, or else one that does not begin with a quote; and what ends it. */
const CELLS = new Map<string, RegExp>();

function cellPattern(delimiter: string): RegExp {
  const [blank, stop] = delimiter === ' ' ? ['[ \\t]', ' \\t'] : [' ', delimiter];
  const ending = `(${blank}*(?:\\n|$))|${delimiter === ' ' ? '' : ' *'}[${stop}]`;
  return new RegExp(`${blank}*(?:"([^"]*(?:""[^"]*)*)"|(?!${blank}|")([^${stop}\\n]*))(?:${ending})`, 'y');
}

/** As in RFC 4180, with blanks allowed around the quotes. Undefined if the row is not of that form. */
function quotedCells(
  text: string,
  offset: number,
  delimiter: string,
): { cells: string[]; end: number } | undefined {
  if (!CELLS.has(delimiter)) CELLS.set(delimiter, cellPattern(delimiter));
  const pattern = CELLS.get(delimiter)!;
  const cells: string[] = [];
  pattern.lastIndex = offset;
  for (let match; (match = pattern.exec(text));) {
    const [, inQuotes, bare, lineEnd] = match as (string | undefined)[];
    cells.push(inQuotes?.replaceAll('""', '"') ?? bare!);
    if (lineEnd !== undefined) return { cells, end: pattern.lastIndex };
  }
  return undefined;
}
