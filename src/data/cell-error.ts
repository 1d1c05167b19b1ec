/** What a file may leave open, and `data` can settle. */
export interface Spelling {
  decimal?: '.' | ',';
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
}

/** One way to read an ambiguous cell. In a list, the likelier comes first. */
export interface Reading {
  value: string;
  /** The same, so that it cannot be misread in any country. */
  words: string;
  spelling: Spelling;
}

export interface Cell {
  /** Among the cells of its column. */
  index: number;
  text: string;
}

/** A cell that cannot be read. The message follows the cell's quoted text; the reader adds the place. */
export class CellError extends Error {
  constructor(
    readonly cell: Cell,
    message: string,
    readonly readings?: Reading[],
  ) {
    super(message);
  }
}

export function ambiguousCell(cell: Cell, readings: Reading[]): CellError {
  const choices = readings.flatMap(({ value, spelling }) =>
    Object.entries(spelling).map(([name, choice]) => `${name}: '${choice}' for ${value}`),
  );
  return new CellError(cell, `is ambiguous. Add to data either ${choices.join(', or ')}.`, readings);
}
