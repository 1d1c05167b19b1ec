import { isList } from '../base/describe';
import type { Variables } from './types';

/** Leaves room for the declaration before a literal, and for one more number, in a line of 100. */
const LINE_WIDTH = 72;
const TYPED_ARRAY = 'Float(?:32|64)Array';

/**
 * Source text for `variables`, to take the place of `oldText`. An array that is typed there stays typed.
 * `indent` is that of the line on which the text begins.
 */
export function variablesLiteral(variables: Variables, oldText = '', indent = ''): string {
  const typeAfter = (lead: string): string | undefined =>
    new RegExp(`${lead}\\b(${TYPED_ARRAY})\\b`).exec(oldText)?.[1];

  function literal(value: Variables, typed: string | undefined, margin: string): string {
    if (typeof value === 'number') return String(value);
    const inner = `${margin}  `;
    if (isList(value)) {
      const entries = Array.from(value, (entry) => literal(entry, typed, inner));
      if (typeof value[0] !== 'number') return enclosed('[', entries, ']', margin);
      const array = enclosed('[', entries, ']', margin, filledLines);
      return typed ? `${typed}.from(${array})` : array;
    }
    const members = Object.entries(value).map(([key, member]) => {
      const isPlain = /^[\p{L}_][\p{L}\d_]*$/u.test(key);
      const type = isPlain ? typeAfter(`\\b${key}\\s*:\\s*(?:\\[\\s*)*(?:new\\s+)?`) : undefined;
      return `${isPlain ? key : JSON.stringify(key)}: ${literal(member, type, inner)}`;
    });
    return enclosed('{ ', members, ' }', margin);
  }
  return literal(variables, typeAfter('^[^{]*'), indent);
}

/** On one line if it fits; else on the lines that `arrange` makes, by default one for each entry. */
function enclosed(
  open: string,
  entries: string[],
  close: string,
  margin: string,
  arrange = (all: string[]): string[] => all,
): string {
  const line = entries.join(', ');
  if (line.length <= LINE_WIDTH && !line.includes('\n')) return open + line + close;
  const lines = arrange(entries).map((each) => `${margin}  ${each},\n`);
  return `${open.trim()}\n${lines.join('')}${margin}${close.trim()}`;
}

function filledLines(entries: string[]): string[] {
  const lines: string[] = [];
  for (const entry of entries) {
    if (lines.length === 0 || lines[lines.length - 1].length > LINE_WIDTH) lines.push(entry);
    else lines[lines.length - 1] += `, ${entry}`;
  }
  return lines;
}
