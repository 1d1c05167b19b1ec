// What separates the cells of a file, judged by its first lines.
import { isValue, tidy } from './cells';
import { endOfLine, forEachRow, type Row } from './rows';

/** Enough to get past an instrument's preamble, and little enough to parse once for each delimiter. */
const SAMPLE_LINES = 500;
const SAMPLE_CHARACTERS = 1_000_000;

/** The earlier is preferred: a comma or a space is often part of a cell, and the others seldom are. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];

export interface DelimitedText {
  /** Ready for the parser, with its lines where they were. */
  text: string;
  delimiter: string;
  /** The first rows, with tidy cells. */
  sample: Row[];
}

/**
 * A delimiter is in the running if it splits about as many rows into values as any does. Of those, one that gives
 * the header as many cells as the data goes first. How many values it finds says little: notes hold numbers too.
 */
export function delimit(source: string): DelimitedText {
  const text = source.replace(/\r\n?/g, '\n');
  let end = 0;
  for (let line = 0; line < SAMPLE_LINES && end < SAMPLE_CHARACTERS; line++) end = endOfLine(text, end);

  const candidates = DELIMITERS.map((delimiter) => {
    const sample: Row[] = [];
    forEachRow(withoutPadding(text.slice(0, end), delimiter), delimiter, { line: 1, offset: 0 }, (row) =>
      sample.push({ ...row, cells: row.cells.map(tidy) }),
    );
    return { delimiter, sample };
  });
  const { delimiter, sample } =
    // A table with no two numbers in a row still needs its delimiter, for the message that refuses it.
    choose(candidates, 2) ?? choose(candidates, 0) ?? candidates[0];
  return { text: withoutPadding(text, delimiter), delimiter, sample };
}

type Candidate = Omit<DelimitedText, 'text'>;

function choose(candidates: Candidate[], leastValues: number): Candidate | undefined {
  const scored = candidates.map((candidate) => {
    const rows = candidate.sample.filter(({ cells }) => cells.some(Boolean));
    const isData = rows.map(({ cells }) => cells.length > 1 && cells.filter(isValue).length >= leastValues);
    const hasHeader = rows.some(
      ({ cells }, at) => isData[at + 1] && cells.length === rows[at + 1].cells.length && !cells.some(isValue),
    );
    return { candidate, hasHeader, count: isData.filter(Boolean).length };
  });
  const most = Math.max(...scored.map(({ count }) => count));
  const running = scored.filter(({ count }) => count > most / 2);
  return (running.find(({ hasHeader }) => hasHeader) ?? running[0])?.candidate;
}

/** The parser sees a quotation mark only at the very start of a cell, and takes each space for a delimiter. */
function withoutPadding(text: string, delimiter: string): string {
  if (delimiter === ' ') return text.replace(/[ \t]+/g, ' ').replace(/^ | $/gm, '');
  return text.replace(new RegExp(`[${delimiter}] +"`, 'g'), `${delimiter}"`);
}
