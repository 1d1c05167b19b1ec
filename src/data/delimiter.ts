// What separates the cells of a file, judged by its first lines.
import { isValue, tidy } from './cells';
import { endOfLine, forEachRow, type Row } from './rows';

/** Enough to get past an instrument's preamble, and little enough to parse once for each delimiter. */
const SAMPLE_LINES = 500;
const SAMPLE_CHARACTERS = 1_000_000;

/** The earlier wins a tie: a comma or a space is often part of a cell, and the others seldom are. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];

export interface DelimitedText {
  /** Ready for the parser, with its lines where they were. */
  text: string;
  delimiter: string;
  /** The first rows, with tidy cells. */
  sample: Row[];
}

/** The delimiter is the one under which the most text becomes numbers and dates. */
export function delimit(source: string): DelimitedText {
  const text = source.replace(/\r\n?/g, '\n');
  let end = 0;
  for (let line = 0; line < SAMPLE_LINES && end < SAMPLE_CHARACTERS; line++) end = endOfLine(text, end);

  const candidates = DELIMITERS.map((delimiter) => {
    const sample: Row[] = [];
    forEachRow(withoutPadding(text.slice(0, end), delimiter), delimiter, { line: 1, offset: 0 }, (row) =>
      sample.push({ ...row, cells: row.cells.map(tidy) }),
    );
    const split = sample.filter(({ cells }) => cells.length > 1 && (delimiter !== ' ' || !hasOther(cells)));
    const values = split.flatMap(({ cells }) => cells.filter(isValue));
    return { delimiter, sample, rows: split.length, length: values.join(' ').length };
  });
  const { delimiter, sample } = candidates.reduce((best, next) =>
    next.length > best.length || (best.length === 0 && next.rows > best.rows) ? next : best,
  );
  return { text: withoutPadding(text, delimiter), delimiter, sample };
}

/** "1,2,sample 12345" is not two cells with a space between. */
const hasOther = (cells: string[]): boolean => cells.some((cell) => /[;|,]/.test(cell) && !isValue(cell));

/** The parser sees a quotation mark only at the very start of a cell, and takes each space for a delimiter. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '');
  return text.replace(new RegExp(`[${delimiter}] +"`, 'g'), `${delimiter}"`);
}
