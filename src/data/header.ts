// The names of a table's columns, from the rows above it.
import { isComment } from './blocks';
import { COMMENT, isValue } from './cells';
import type { DelimitedText, Row } from './rows';

export interface Header {
  /** The rows that name the columns, the main one first. There may be group names above it. */
  names: string[][];
  units?: string[];
  line?: number;
  /** The names stand in a comment. */
  isComment?: boolean;
  /** The first column has no name, and only its numbers suggest that it holds row names. */
  isShiftGuessed?: boolean;
}

/** What a header must fit. */
export interface Body {
  first: Row;
  /** The cells in a row, less empty ones at its end. */
  width: number;
  valueColumns: number[];
}

/** Names, with group names and units. */
const MOST_HEADER_ROWS = 3;

const SYMBOL = String.raw`[fpnµμumcdkMG]?([smgVAKNWJlLΩMCFTS]|Pa|Hz|mol|eV|bar|[Oo]hms?|rad)[²³23]?`;
const WORD = String.raw`°.?|[Dd]eg ?[A-Za-z]*|%|-|h|min|sec|dBm?|pp[mb]|rpm|psi|cps|a\.?u\.?|[Aa]bs|([Vv]olt|[Aa]mp|[Ss]econd|[Mm]inute|[Hh]our|[Dd]ay|[Cc]ount)s?`;
const UNIT = new RegExp(String.raw`^([([].*[)\]]|\S+/\S+|${SYMBOL}|${WORD}|)$`);
const IN_BRACKETS = /^[([](.*)[)\]]$/;

/** `above` are the last rows before the body that are not empty. */
export function headerOf(source: DelimitedText, above: Row[], body: Body, hasComments: boolean): Header {
  const isNote = (row: Row): boolean => hasComments && isComment(row);
  const rows: { line: number; cells: string[]; isShiftGuessed?: boolean }[] = [];
  for (const row of above
    .filter((each) => !isNote(each))
    .slice(-MOST_HEADER_ROWS)
    .reverse()) {
    const aligned = alignedNames(source, row, body);
    const isAdjacent = rows.length === 0 || rows[rows.length - 1].line === row.next.line;
    if (aligned && isAdjacent) rows.push({ line: row.line, ...aligned });
  }
  const at = rows.findLastIndex(
    ({ cells }, k) => k + 1 < rows.length && areUnits(cells, rows[k + 1].cells, body),
  );
  const units = rows[at]?.cells as string[] | undefined;
  // The names come just above their units, and go first.
  rows.push(...rows.splice(0, at + 1));
  const lastAbove = above.at(-1);
  const commented = lastAbove && isNote(lastAbove) ? namesInComment(source, lastAbove, body) : [];
  return {
    names: [...rows.map(({ cells }) => cells), ...commented],
    units: units?.map((unit) => (unit === '-' ? '' : unit.replace(IN_BRACKETS, '$1'))),
    line: rows[0]?.line ?? (commented.length > 0 ? lastAbove?.line : undefined),
    isComment: rows.length === 0 && commented.length > 0,
    isShiftGuessed: rows[0]?.isShiftGuessed,
  };
}

/** Whether the row gives every column of values a name. */
export function namesAll(source: DelimitedText, row: Row, body: Body): boolean {
  const cells = alignedNames(source, row, body)?.cells;
  return cells !== undefined && namedColumns(body).every((column) => cells[column]);
}

/** A title fills only the first cell, which a header may leave empty. */
function namedColumns({ valueColumns, width }: Body): number[] {
  return valueColumns.filter((column) => column > 0 || width === 1);
}

/** The row's cells, each above its column. Undefined if it can be no header. */
function alignedNames(
  { text, delimiter }: DelimitedText,
  row: Row,
  body: Body,
): { cells: string[]; isShiftGuessed?: boolean } | undefined {
  const { width, first } = body;
  const cells = delimiter === ' ' ? joinedNames(row.cells, width) : row.cells;
  // R leaves out the name of its first column, the row names. Between commas, a decimal comma looks the same.
  if (cells.length === width - 1 && cells.length > 1 && cells.every(Boolean)) {
    const isName = text[first.offset] === '"' || !isValue(first.cells[0]);
    if (isName || (delimiter !== ',' && /^\d+$/.test(first.cells[0])))
      return { cells: ['', ...cells], isShiftGuessed: !isName };
  }
  const named = namedColumns(body);
  const fits =
    delimiter === ' ' ? cells.length === width : named.length === 0 || named.some((at) => cells[at]);
  return fits ? { cells } : undefined;
}

/** Between spaces, a lead such as "Data:" and a unit in brackets are cells of their own. */
function joinedNames(cells: string[], width: number): string[] {
  if (cells.length <= width) return cells;
  const names: string[] = [];
  for (const cell of cells.slice(cells[0].endsWith(':') ? 1 : 0))
    names.push(names.length > 0 && IN_BRACKETS.test(cell) ? `${names.pop()} ${cell}` : cell);
  return names;
}

function areUnits(cells: string[], names: string[], { valueColumns }: Body): boolean {
  const unitsIn = (row: string[]): number =>
    valueColumns.filter((at) => row[at] && UNIT.test(row[at])).length;
  const count = unitsIn(cells);
  const isNamed = valueColumns.every((at) => names[at] || !cells[at]);
  return (
    isNamed &&
    (valueColumns.every((at) => UNIT.test(cells[at] ?? '')) ||
      (2 * count >= valueColumns.length && count > unitsIn(names)))
  );
}

/** NumPy and gnuplot put the header in a comment. A name may also begin as a comment does, like "% strain". */
function namesInComment({ delimiter }: DelimitedText, { cells }: Row, { width }: Body): string[][] {
  const filled = cells.slice(0, cells.findLastIndex(Boolean) + 1);
  let bare = [filled[0].replace(COMMENT, ''), ...filled.slice(1)];
  // Between spaces, the mark is a cell of its own.
  if (bare.length > width && bare[0] === '') bare.shift();
  if (delimiter === ' ') bare = joinedNames(bare, width);
  return bare.length === width && !bare.some(isValue) ? [bare, filled.slice(-width)] : [];
}
