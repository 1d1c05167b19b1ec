/** What a file may leave open, and `data` can settle. */
export interface Spelling {
  decimal?: '.' | ',';
  dateOrder?: 'dmy' | 'mdy' | 'ymd';
}

/** One way to read an ambiguous cell. */
export interface Reading {
  value: string;
  spelling: Spelling;
}

/** A cell that cannot be read. The message follows the cell's quoted text; the reader adds the place. */
export class CellError extends Error {
  constructor(
    /** Among the cells of its column. */
    readonly index: number,
    message: string,
    readonly readings?: Reading[],
  ) {
    super(message);
  }
}

export function ambiguousCell(index: number, readings: Reading[]): CellError {
  const choices = readings.flatMap(({ value, spelling }) =>
    Object.entries(spelling).map(([name, choice]) => `${name}: '${choice}' for ${value}`),
  );
  return new CellError(index, `is ambiguous. Add to data either ${choices.join(', or ')}.`, readings);
}
