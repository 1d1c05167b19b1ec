import Papa from 'papaparse';

export interface Row {
  cells: string[];
  /** Of the row's first character: its line, from 1, and its index in the text. */
  line: number;
  offset: number;
  /** A quotation mark is never closed, or is followed by more text. The row is then its first line as it stands. */
  isMalformed: boolean;
}

/** Visits the rows of a text whose lines end in \n, from a row's start onwards. */
export function forEachRow(
  text: string,
  delimiter: string,
  from: Pick<Row, 'line' | 'offset'>,
  visit: (row: Row) => void,
): void {
  let { line, offset } = from;
  while (offset < text.length) {
    const start = offset;
    let isAborted = false;
    Papa.parse<string[]>(text.slice(start), {
      delimiter,
      newline: '\n',
      // The fast mode holds every line at once.
      fastMode: false,
      step({ data, errors, meta }, parser) {
        isAborted = errors.length > 0;
        const end = isAborted ? endOfLine(text, offset) : start + meta.cursor;
        const cells = isAborted ? text.slice(offset, end).trimEnd().split(delimiter) : data;
        visit({ cells, line, offset, isMalformed: isAborted });
        for (; offset < end; line++) offset = endOfLine(text, offset);
        if (isAborted) parser.abort();
      },
    });
    if (!isAborted) return;
  }
}

/** The index after the line that holds `offset`. */
export function endOfLine(text: string, offset: number): number {
  return text.indexOf('\n', offset) + 1 || text.length;
}
