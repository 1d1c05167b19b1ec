// One pass over the rows of data, which hands on the chosen cells and accounts for every row left out.
import { counted } from '../base/format';
import { COMMENT, isMissing, isValue, tidy } from './cells';
import { MOST_ROWS, type DataFile } from './data-file';
import { forEachRow, type Row } from './rows';

/** What a spreadsheet's last rows are called when they sum up the others. */
const SUMMARY =
  /^((grand |sub)?totals?|sum|mean|average|median|std\.? ?dev\.?|summe|gesamt|mittelwert|somme):?$/i;
/** How many last rows are examined for sums and notes. */
const FOOTER_ROWS = 20;
const LISTED_LINES = 5;

/** `visit` gets each whole row's chosen cells, in an array that is reused. Returns the warnings. */
export function gather(
  file: DataFile,
  columns: readonly number[],
  mayLack: readonly boolean[],
  visit: (cells: string[], line: number) => void,
): string[] {
  const { text, delimiter } = file.source;
  const { start, width, hasComments, doubtful } = file.layout;
  let kept = 0;
  const missing: number[] = [];
  const commented: number[] = [];
  const chosen = columns.map(() => '');

  const keep = (row: Row): void => {
    checkShape(file, row);
    columns.forEach((column, at) => (chosen[at] = tidy(row.cells[column] ?? '')));
    if (chosen.some((cell, at) => !mayLack[at] && isMissing(cell))) return void missing.push(row.line);
    if (++kept > MOST_ROWS) {
      throw file.fault(row.line, `the limit of ${counted(MOST_ROWS, 'row')} is passed.`);
    }
    visit(chosen, row.line);
  };

  // Rows wait here until it is plain that they are not the footer.
  const last: Row[] = [];
  forEachRow(text, delimiter, start ?? { line: 1, offset: text.length }, (row) => {
    const lead = tidy(row.cells[0]);
    if (lead === '' && row.cells.every((cell) => tidy(cell) === '')) return;
    if (hasComments && COMMENT.test(lead)) {
      if (row.cells.length >= width && holdsValue(row)) commented.push(row.line);
    } else if (last.push(row) > FOOTER_ROWS) keep(last.shift() as Row);
  });
  const footer = last.splice(footerStart(last, width)).map(({ line }) => line);
  last.forEach(keep);

  const leftOut = (rows: number[], kind: string): string[] => {
    if (rows.length === 0) return [];
    const listed = `${rows.slice(0, LISTED_LINES).join(', ')}${rows.length > LISTED_LINES ? ', …' : ''}`;
    const [verb, noun] = rows.length === 1 ? ['was', 'line'] : ['were', 'lines'];
    return [`${file.name}: ${counted(rows.length, 'row')} ${kind} ${verb} left out (${noun} ${listed}).`];
  };
  const warnings = [
    ...leftOut(missing, 'with a missing value'),
    ...leftOut(commented, 'marked as a comment'),
    ...leftOut(footer, 'of totals or notes below the data'),
  ];
  if (doubtful) {
    warnings.push(
      `${file.name}: the data were read from line ${start?.line}, as line ${doubtful.line} holds text.`,
    );
  }
  return warnings;
}

const holdsValue = ({ cells }: Row): boolean => cells.some((cell) => isValue(tidy(cell)));

/** Refuses a row whose cells may not be under their names. */
function checkShape(file: DataFile, { cells, line, isMalformed }: Row): void {
  if (isMalformed) throw file.fault(line, 'a quotation mark is not closed at the end of its cell.');
  const { width, headers } = file.layout;
  const { delimiter } = file.source;
  const isLong = cells.length > width && cells.slice(width).some((cell) => tidy(cell) !== '');
  // Between spaces there is no telling which cell is the missing one.
  if (!isLong && !(delimiter === ' ' && cells.length < width)) return;
  const others = headers.length > 0 ? 'the header has' : 'most rows have';
  const advice =
    delimiter === ',' ? ' A cell with a comma in it, such as 1,5 or 1,234, needs quotation marks.' : '';
  throw file.fault(line, `this row has ${counted(cells.length, 'cell')}, but ${others} ${width}.${advice}`);
}

/** The footer is the last rows that are a sum or a line of prose, provided that the rows above are neither. */
function footerStart(rows: Row[], width: number): number {
  const isSum = ({ cells }: Row): boolean => cells.some((cell) => SUMMARY.test(tidy(cell)));
  const isProse = (row: Row): boolean =>
    width > 1 && !holdsValue(row) && row.cells.filter((cell) => !isMissing(tidy(cell))).length === 1;
  const start = rows.findLastIndex((row) => !isSum(row) && !isProse(row)) + 1;
  return start === 0 || rows.slice(0, start).some(isSum) ? rows.length : start;
}
