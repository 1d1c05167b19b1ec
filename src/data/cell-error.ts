/** A cell that cannot be read. The message follows the cell's quoted text; the reader adds the place. */
export class CellError extends Error {
  constructor(
    /** Among the cells of its column. */
    readonly index: number,
    message: string,
  ) {
    super(message);
  }
}
