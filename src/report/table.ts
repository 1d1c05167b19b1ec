import { toDigits } from './numbers';

/** Undefined is an empty cell. */
export type Cell = string | number | undefined;

export interface Table {
  title?: string;
  columns: string[];
  /** Beside the columns. Neighbours that share a group stand under one heading. */
  groups?: (string | undefined)[];
  rows: Cell[][];
  /** Beside the rows' cells: those to set in bold. */
  best?: boolean[][];
  /** Sentences that go under it. */
  notes?: string[];
}

export function withoutEmptyColumns(table: Table): Table {
  return withColumns(table, (i) => i === 0 || table.rows.some((row) => plain(row[i]) !== ''));
}

export function withColumns(table: Table, keeps: (column: number) => boolean): Table {
  const kept = table.columns.map((_, i) => keeps(i));
  const of = <Item>(row: Item[]): Item[] => row.filter((_, i) => kept[i]);
  const { columns, groups, rows, best } = table;
  return {
    ...table,
    columns: of(columns),
    rows: rows.map(of),
    ...(groups && { groups: of(groups) }),
    ...(best && { best: best.map(of) }),
  };
}

/** Numbers are written in full. The byte-order mark makes Excel read the text as UTF-8. */
export function toCsv(table: Table): string {
  return `\uFEFF${[headings(table), ...table.rows].map(csvLine).join('')}`;
}

export function csvLine(row: Cell[]): string {
  return `${row.map(csvCell).join(',')}\r\n`;
}

function csvCell(cell: Cell): string {
  if (typeof cell === 'number' && Number.isFinite(cell)) return String(cell);
  // A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
  const text = plain(cell).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toMarkdown(table: Table): string {
  const escape = (cell: Cell): string => rounded(cell).replace(/[\\`*_[\]<>|&~$]/g, '\\$&');
  const rule = numericColumns(table).map((numeric) => (numeric ? '---:' : '---'));
  const rows = table.rows.map((row, r) =>
    row.map((cell, i) => (table.best?.[r][i] ? `**${escape(cell)}**` : escape(cell))),
  );
  const lines = [headings(table).map(escape), rule, ...rows].map((cells) => `| ${cells.join(' | ')} |\n`);
  const paragraph = (text: string): string => `${escape(text)}\n`;
  const title = table.title ? [`**${escape(table.title)}**\n`] : [];
  return [...title, lines.join(''), ...(table.notes?.length ? [paragraph(table.notes.join(' '))] : [])].join(
    '\n',
  );
}

/** Aligned columns for a terminal, without the title and the notes. */
export function toText(table: Table): string {
  const numeric = numericColumns(table);
  const lines = [headings(table), ...table.rows].map((row) => row.map(oneLine));
  const widths = table.columns.map((_, i) =>
    lines.reduce((most, cells) => Math.max(most, cells[i].length), 0),
  );
  const pad = (text: string, i: number): string =>
    numeric[i] ? text.padStart(widths[i]) : text.padEnd(widths[i]);
  return lines.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}

/** For a format with one row of headings. */
function headings({ columns, groups }: Table): string[] {
  return columns.map((title, i) => (groups?.[i] === undefined ? title : `${groups[i]} ${title}`));
}

/** A number as the presenter writes it, perhaps with its error or a mark. */
export const NUMBER_TEXT = /^-?\d[\d,.]*(e[-+]?\d+)?( ± [\d.]+(e[-+]?\d+)?)?†?$/;

export function numericColumns({ columns, rows }: Table): boolean[] {
  return columns.map((_, i) =>
    rows.some((row) => typeof row[i] === 'number' || (i > 0 && NUMBER_TEXT.test(plain(row[i])))),
  );
}

/** For a page. A number that needs other digits than these comes as text. */
export function rounded(cell: Cell): string {
  return oneLine(
    typeof cell === 'number' && !Number.isSafeInteger(cell) && !Number.isNaN(cell) ? toDigits(cell, 6) : cell,
  );
}

function plain(cell: Cell): string {
  return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
}

function oneLine(cell: Cell): string {
  return plain(cell).replace(/\p{Cc}+/gu, ' ');
}
