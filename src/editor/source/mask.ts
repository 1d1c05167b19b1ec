const COMMENT_OR_STRING =
  /\/\/.*|\/\*[^]*?(?:\*\/|$)|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'[^'\\\n]*(?:\\.[^'\\\n]*)*'|`[^`\\]*(?:\\[^][^`\\]*)*`/g;

/**
 * Blanks comments and the insides of strings, and keeps every offset and line. This is what a search needs
 * at the cost of one regular expression: a parser would have to load in every TypeScript project.
 */
export function mask(source: string): string {
  return source.replace(COMMENT_OR_STRING, (text) => {
    const blank = text.replace(/[^\r\n]+/g, (line) => ' '.repeat(line.length));
    return text.startsWith('/') ? blank : `"${blank.slice(2)}"`;
  });
}
