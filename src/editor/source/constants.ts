import { endOfBrackets, endOfExpression, startOfValue, topLevelMatches } from './brackets';
import { mask } from './mask';

/** A top-level `const` whose value may be a number, a boolean or text. */
export interface Constant {
  name: string;
  /** The value's source text. */
  value: string;
  /** The offsets of its name and of the end of its value. */
  from: number;
  to: number;
}

const DECLARATOR = /\s*([\p{ID_Start}$_][\p{ID_Continue}$]*)(?=\s*[:=])/uy;
const NO_PLAIN_VALUE = /^(?:[[{]|(?:new|function|async|class)\b|[\p{ID_Continue}$]+\s*=>)/u;

/** For lists and menus. The loader has the last word on what can be set. */
export function constantsIn(source: string): Constant[] {
  const code = mask(source);
  const constants: Constant[] = [];
  for (const { index, 0: keyword } of topLevelMatches(code, /\bconst\b/g)) {
    for (let at = index + keyword.length, more = true; more;) {
      DECLARATOR.lastIndex = at;
      const name = DECLARATOR.exec(code)?.[1];
      const start = name && startOfValue(code, DECLARATOR.lastIndex);
      if (!name || !start) break;
      const to = endOfExpression(code, start);
      const isArrow = code[start] === '(' && /^\s*(?::|=>)/.test(code.slice(endOfBrackets(code, start), to));
      if (!isArrow && !NO_PLAIN_VALUE.test(code.slice(start, to)))
        constants.push({
          name,
          value: source.slice(start, to),
          from: DECLARATOR.lastIndex - name.length,
          to,
        });
      const comma = /^\s*,/.exec(code.slice(to, to + 200));
      [at, more] = [to + (comma?.[0].length ?? 0), comma !== null];
    }
  }
  return constants;
}

/** The constant that the cursor names, here or where it is used, or in whose declaration it stands. */
export function constantAt(source: string, cursor: number): Constant | undefined {
  const constants = constantsIn(source);
  const before = /[\p{ID_Continue}$]*$/u.exec(source.slice(Math.max(0, cursor - 100), cursor))?.[0] ?? '';
  const word = before + (/^[\p{ID_Continue}$]*/u.exec(source.slice(cursor, cursor + 100))?.[0] ?? '');
  return (
    constants.find(({ name }) => name === word) ??
    constants.find(({ from, to }) => source.lastIndexOf('\n', from) < cursor && cursor <= to)
  );
}
