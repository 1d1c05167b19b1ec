/** Undefined is an empty cell. */
export type Cell = string | number | undefined;

export interface Table {
  columns: string[];
  rows: Cell[][];
}

export function withoutEmptyColumns({ columns, rows }: Table): Table {
  const filled = columns.map(
    (_, i) => i === 0 || rows.some((row) => row[i] !== undefined && !Number.isNaN(row[i])),
  );
  return {
    columns: columns.filter((_, i) => filled[i]),
    rows: rows.map((row) => row.filter((_, i) => filled[i])),
  };
}

/** Numbers are written in full. The byte-order mark makes Excel read the text as UTF-8. */
export function toCsv({ columns, rows }: Table): string {
  return `\uFEFF${[columns, ...rows].map((row) => `${row.map(csvCell).join(',')}\r\n`).join('')}`;
}

function csvCell(cell: Cell): string {
  if (typeof cell === 'number' && Number.isFinite(cell)) return String(cell);
  // A spreadsheet runs text that starts like a formula, unless an apostrophe comes first.
  const text = plain(cell).replace(/^(?=\s*[=+\-@]|[\t\r])/, "'");
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function toMarkdown(table: Table): string {
  const escape = (cell: Cell): string => oneLine(cell).replace(/[\\`*_[\]<>|&~$]/g, '\\$&');
  const rule = numericColumns(table).map((numeric) => (numeric ? '---:' : '---'));
  const lines = [table.columns.map(escape), rule, ...table.rows.map((row) => row.map(escape))];
  return lines.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

const LATEX: Record<string, string | undefined> = {
  '\\': '\\textbackslash{}',
  '~': '\\textasciitilde{}',
  '^': '\\textasciicircum{}',
  '<': '\\textless{}',
  '>': '\\textgreater{}',
  '|': '\\textbar{}',
  // After a line break these would be read as its arguments.
  '[': '{[}',
  '*': '{*}',
};

/** A tabular that needs no package. */
export function toLatex(table: Table): string {
  const escape = (cell: Cell): string =>
    oneLine(cell).replace(/[\\~^<>|[*&%$#_{}]/g, (sign) => LATEX[sign] ?? `\\${sign}`);
  const line = (row: Cell[]): string => `${row.map(escape).join(' & ')} \\\\`;
  const alignment = numericColumns(table).map((numeric) => (numeric ? 'r' : 'l'));
  return [
    `\\begin{tabular}{${alignment.join('')}}`,
    '\\hline',
    line(table.columns),
    '\\hline',
    ...table.rows.map(line),
    '\\hline',
    '\\end{tabular}',
    '',
  ].join('\n');
}

/** Aligned columns for a terminal. */
export function toText(table: Table): string {
  const numeric = numericColumns(table);
  const lines = [table.columns, ...table.rows].map((row) => row.map(oneLine));
  const widths = table.columns.map((_, i) => Math.max(...lines.map((cells) => cells[i].length)));
  const pad = (text: string, i: number): string =>
    numeric[i] ? text.padStart(widths[i]) : text.padEnd(widths[i]);
  return lines.map((cells) => `${cells.map(pad).join('  ').trimEnd()}\n`).join('');
}

function numericColumns({ columns, rows }: Table): boolean[] {
  return columns.map((_, i) => rows.some((row) => typeof row[i] === 'number'));
}

function plain(cell: Cell): string {
  return cell === undefined || Number.isNaN(cell) ? '' : String(cell);
}

function oneLine(cell: Cell): string {
  return plain(cell).replace(/\p{Cc}+/gu, ' ');
}
