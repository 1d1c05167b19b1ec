// Where the header and the data are, among a file's first rows.
import { COMMENT, isMissing, isText, isValue } from './cells';
import type { DelimitedText } from './delimiter';
import type { Row } from './rows';

export interface Layout {
  /** The first row of data. */
  start?: Row;
  /** The rows that name the columns, the main one first. There may be group names above it, or units below. */
  headers: string[][];
  /** How many cells a row has. */
  width: number;
  /** False if the rows of data themselves begin as comments do. */
  hasComments: boolean;
  /** A row above the data that may have been meant as data. */
  doubtful?: Row;
}

/** Names, with group names and units. */
const MOST_HEADER_ROWS = 3;

const UNIT = /^([([].*[)\]]|\S+\/\S+|[pnµμumckMG]?([smgVAKNWJlLΩ]|Pa|Hz|mol)|°.?|%|-|h|min|sec|)$/;

const isBlank = ({ cells }: Row): boolean => cells.every((cell) => cell === '');
const isComment = ({ cells }: Row): boolean => COMMENT.test(cells[0]);
const holdsValue = ({ cells }: Row): boolean => cells.some(isValue);

/**
 * The data are the rows around the first typical one, up to a row of nothing but text. So a fault in the first row
 * of data is reported as a fault, and does not pass for a header.
 */
export function findLayout({ sample, delimiter }: DelimitedText): Layout {
  const hasComments = sample.some((row) => holdsValue(row) && !isComment(row));
  const rows = sample.filter((row) => !isBlank(row) && !(hasComments && isComment(row)));
  const valueColumns = typicalValueColumns(rows);
  const inValueColumns = ({ cells }: Row): string[] => valueColumns.map((column) => cells[column] ?? '');
  const isMixed = (row: Row): boolean => inValueColumns(row).some(isText);
  const typical = rows.filter(
    (row) => !isMixed(row) && inValueColumns(row).filter(isValue).length >= Math.min(2, valueColumns.length),
  );
  const width = commonest(typical.map(({ cells }) => cells.length)) ?? 0;
  if (valueColumns.length === 0) {
    // Nothing can be read. The first full row stands as the header, so that the message can name a cell.
    const at = rows.findIndex(({ cells }) => cells.length === width);
    return { start: rows[at + 1], headers: at < 0 ? [] : [rows[at].cells], width, hasComments };
  }

  const firstTypical = rows.indexOf(typical[0]);
  const isData = (row: Row): boolean =>
    holdsValue(row) || (row.cells.length >= width && inValueColumns(row).every(isMissing));
  let first = rows.findLastIndex((row, index) => index < firstTypical && !isData(row)) + 1;
  // A title fills only the first cell, which a header may leave empty.
  const named = valueColumns.filter((column) => column > 0 || width === 1);
  const mayBeHeader = ({ cells }: Row): boolean =>
    delimiter === ' ' ? cells.length === width : named.length === 0 || named.some((column) => cells[column]);
  const isFull = (row: Row): boolean => mayBeHeader(row) && named.every((column) => row.cells[column]);
  let headers = headerRows(rows.slice(0, first), mayBeHeader);

  // With no header above it, a row such as "time,400,500" or "Gain,2" is no faulty row of data.
  const mixed = rows.findLastIndex(
    (row, index) => index >= first && index < firstTypical && isMixed(row) && !isValue(row.cells[0]),
  );
  const doubtful = mixed >= 0 && !headers.some(isFull) ? rows[mixed] : undefined;
  if (doubtful) [first, headers] = [mixed + 1, isFull(doubtful) ? [doubtful] : []];
  const start = rows[first];

  const above = sample.findLast((row) => row.line < start.line && !isBlank(row));
  const names = [
    ...withUnitsSecond(headers),
    ...(above && isComment(above) ? namesInComment(above, width) : []),
  ];
  return { start, headers: names, width: names[0]?.length ?? width, hasComments, doubtful };
}

/** The commonest pattern of values. A rich row counts for more, as a preamble's "name, value" lines can be many. */
function typicalValueColumns(rows: Row[]): number[] {
  const patterns = rows.map(({ cells }) => cells.flatMap((cell, column) => (isValue(cell) ? [column] : [])));
  const keys = patterns.map(String);
  const key = commonest(keys, (index) => patterns[index].length ** 2);
  return key === undefined ? [] : patterns[keys.indexOf(key)];
}

function commonest<Item>(items: Item[], weight: (index: number) => number = () => 1): Item | undefined {
  const totals = new Map<Item, number>();
  items.forEach((item, index) => totals.set(item, (totals.get(item) ?? 0) + weight(index)));
  return [...totals].sort((a, b) => b[1] - a[1])[0]?.[0];
}

/** The last adjacent rows of names, the lowest first. */
function headerRows(above: Row[], mayBeHeader: (row: Row) => boolean): Row[] {
  const headers: Row[] = [];
  for (const row of above.slice(-MOST_HEADER_ROWS).reverse()) {
    const isAdjacent = headers.length === 0 || headers[headers.length - 1].line === row.line + 1;
    if (isAdjacent && mayBeHeader(row) && (headers.length === 0 || !holdsValue(row))) headers.push(row);
  }
  return headers;
}

function withUnitsSecond(headers: Row[]): string[][] {
  const [last, before, ...rest] = headers.map(({ cells }) => cells);
  if (!before) return last ? [last] : [];
  const areUnits = last.length === before.length && last.every((cell) => UNIT.test(cell));
  return areUnits ? [before, last, ...rest] : [last, before, ...rest];
}

/** NumPy and gnuplot put the header in a comment. A name may also begin as a comment does, like "% strain". */
function namesInComment({ cells }: Row, width: number): string[][] {
  const bare = [cells[0].replace(COMMENT, ''), ...cells.slice(1)];
  // Between spaces, the mark is a cell of its own.
  if (bare.length > width && bare[0] === '') bare.shift();
  return bare.length === width && !bare.some(isValue) ? [bare, cells.slice(-width)] : [];
}
