/** What the reader accepts. The first two keep a matrix and a solver's vectors within WebAssembly's 4 GB. */
export const LIMITS = {
  /** Rows, and columns. */
  order: 20_000_000,
  /** Lines of entries. A complex entry counts as two. */
  entries: 100_000_000,
  lineBytes: 2 ** 20,
  /** The text may be this long, plus `bytesPerEntry` for each entry so far. It stops a gzip bomb early. */
  fillerBytes: 32 * 2 ** 20,
  bytesPerEntry: 1024,
  linesBeforeBanner: 10_000,
} as const;
