import { OTHER_ROLES } from '../../objective/export-names';
import { endOfBrackets, endOfExpression, startOfValue, topLevelMatches } from './brackets';
import { exportsAnything } from './exports';
import { mask } from './mask';

const DECLARATION = /\b(function|const|let|var)\s+([\p{ID_Continue}$]+)/gu;

/**
 * In a file that exports nothing, the top-level function whose lines hold the cursor.
 * Where there is none, the loader takes `f` or the only function.
 */
export function functionAt(source: string, cursor: number): string | undefined {
  const code = mask(source);
  if (exportsAnything(code)) return undefined;
  const cursorLine = code.slice(0, cursor).lastIndexOf('\n') + 1;
  for (const { index, 0: head, 1: keyword, 2: name } of topLevelMatches(code, DECLARATION)) {
    if (code.lastIndexOf('\n', index) >= cursor) break;
    const from = keyword === 'function' ? index : startOfValue(code, index + head.length);
    if (from === undefined || endOfExpression(code, from) <= cursorLine) continue;
    if (beginsFunction(code, from) && !OTHER_ROLES.includes(name)) return name;
  }
  return undefined;
}

function beginsFunction(code: string, from: number): boolean {
  return code[from] === '('
    ? /^\s*(?::|=>)/.test(code.slice(endOfBrackets(code, from)))
    : /^(?:function\b|[\p{ID_Continue}$]+\s*=>)/u.test(code.slice(from));
}
