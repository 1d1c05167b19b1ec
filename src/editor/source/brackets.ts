// The structure of masked code, as far as its brackets show it.

function nesting(character: string): number {
  return '([{'.includes(character) ? 1 : ')]}'.includes(character) ? -1 : 0;
}

/** The matches of a global pattern that lie outside all brackets. */
export function topLevelMatches(code: string, pattern: RegExp): RegExpExecArray[] {
  let [depth, at] = [0, 0];
  return [...code.matchAll(pattern)].filter(({ index }) => {
    while (at < index) depth += nesting(code[at++]);
    return depth === 0;
  });
}

/** The offset after the bracket that closes the one at `from`. */
export function endOfBrackets(code: string, from: number): number {
  let [depth, at] = [0, from];
  do depth += nesting(code[at++]);
  while (depth > 0 && at < code.length);
  return at;
}

/** Ends at a semicolon, a comma or a line break outside brackets, unless an operator joins the lines. */
export function endOfExpression(code: string, from: number): number {
  let end = from;
  for (let at = from; at < code.length; at = Math.max(at + 1, end)) {
    const character = code[at];
    if (nesting(character) < 0 || ';,'.includes(character)) break;
    if (character === '\n') {
      const joined = /[-+*/=>?:.&|]/.test(code[end - 1]) || /^\s*[-+*/.?:{]/.test(code.slice(at, at + 200));
      if (!joined) break;
    }
    if (!/\s/.test(character)) end = endOfBrackets(code, at);
  }
  return end;
}

/** From just after a variable's name and over its type, the offset of its value, if it is given one. */
export function startOfValue(code: string, from: number): number | undefined {
  for (let at = from; at < code.length && code[at] !== ';'; at = endOfBrackets(code, at)) {
    if (code[at] === '=' && code[at + 1] !== '>') return at + 1 + code.slice(at + 1).search(/\S|$/);
  }
  return undefined;
}
