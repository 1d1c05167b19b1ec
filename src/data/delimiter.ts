// What separates the cells of a file, judged by some of its lines.
import { isValue } from './cells';
import { endOfLine, rowsFrom, type DelimitedText } from './rows';

/** Little enough to parse once for each delimiter. */
const SAMPLE_LINES = 200;
const SAMPLE_CHARACTERS = 200_000;

/** The earlier is preferred: a comma or a space is often part of a cell, and the others seldom are. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];

/**
 * A delimiter is in the running if it splits about as many rows into values as any does. Of those, one that gives
 * the header as many cells as the data goes first. How many values it finds says little: notes hold numbers too.
 */
export function delimit(source: string): DelimitedText {
  const text = source.includes('\r') ? source.replace(/\r\n?/g, '\n') : source;
  const head = linesFrom(text, 0);
  // An instrument's preamble may be longer than the first sample.
  const sample = head + linesFrom(text, Math.max(head.length, endOfLine(text, text.length >> 1)));
  const candidates = DELIMITERS.map((delimiter) => {
    const rows = [...rowsFrom({ text: sample, delimiter }, { line: 1, offset: 0 })];
    return { delimiter, rows: rows.map(({ cells }) => cells).filter((cells) => cells.some(Boolean)) };
  });
  // A table with no two numbers in a row still needs its delimiter, for the message that refuses it.
  return { text, delimiter: choose(candidates, 2) ?? choose(candidates, 0) ?? DELIMITERS[0] };
}

function linesFrom(text: string, offset: number): string {
  let end = offset;
  for (let line = 0; line < SAMPLE_LINES && end < offset + SAMPLE_CHARACTERS; line++)
    end = endOfLine(text, end);
  return text.slice(offset, end);
}

function choose(
  candidates: { delimiter: string; rows: string[][] }[],
  leastValues: number,
): string | undefined {
  const scored = candidates.map(({ delimiter, rows }) => {
    const isData = rows.map((cells) => {
      const values = cells.filter(isValue).length;
      // Spaces split a sentence too, and find the numbers in it.
      return (
        cells.length > 1 &&
        values >= leastValues &&
        (delimiter !== ' ' || 3 * values >= cells.length || !leastValues)
      );
    });
    const filled = rows.map((cells) => cells.findLastIndex(Boolean));
    const hasHeader = rows.some(
      (cells, at) =>
        isData[at + 1] &&
        (cells.length === rows[at + 1].length || filled[at] === filled[at + 1]) &&
        !cells.some(isValue),
    );
    return { delimiter, hasHeader, count: isData.filter(Boolean).length };
  });
  const most = Math.max(...scored.map(({ count }) => count));
  const running = scored.filter(({ count }) => count > most / 2);
  return (running.find(({ hasHeader }) => hasHeader) ?? running[0])?.delimiter;
}
