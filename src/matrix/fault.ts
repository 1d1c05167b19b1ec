/** Why a file cannot be read. `readMatrix` adds the file's name and, if none is given, the line it was on. */
export class FormatFault extends Error {
  constructor(
    cause: string,
    /** 0 if the fault belongs to no line. */
    readonly line?: number,
  ) {
    super(cause);
  }
}

/** A piece of the file for a message: short, and without control characters. */
export function quoted(text: string): string {
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  return `"${shown.replace(/\s/g, ' ').replace(/\p{C}/gu, '?')}"`;
}
