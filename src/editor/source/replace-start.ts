import { InputError } from '../../base/errors';
import type { Variables } from '../../objective/types';
import { variablesLiteral } from '../../objective/variables-literal';
import { endOfBrackets, endOfExpression, startOfValue, topLevelMatches } from './brackets';
import { exportsAnything } from './find-objective';
import { mask } from './mask';

/** Replaces the text from offset `from` up to `to`. */
export interface Replacement {
  from: number;
  to: number;
  text: string;
}

const VARIABLE = /(?:\b(?:const|let|var)\s+|\bexports\.)x0(?=\s*(?::|=[^=]))/g;
const FUNCTION = /\bfunction\s+x0\s*\([^)]*\)\s*(?::\s*([^{]+))?(?=\{)/g;
const PROPERTY = /\b(?:module\.exports\s*=|export\s+default)\s*\{[^]*?\bx0\s*:\s*/;
const BOUND_ELSEWHERE = /\b(?:import|export|const)\s*\{[^{}]*\bx0\b/;
const NUMBER = /(?<![\p{ID_Continue}$.])[-+]?\.?\d[\d._]*(?:e[-+]?\d+)?/giu;

/** The edit that makes `start` the file's x0. An x0 that is a function or a typed array stays one. */
export function replaceStart(source: string, start: Variables): Replacement {
  const code = mask(source);
  const declared = topLevelMatches(code, FUNCTION).at(0);
  if (declared) {
    const head = declared.index + declared[0].length;
    // The first braces may be those of its type.
    const from = /:\s*$/.test(declared[0]) ? code.indexOf('{', endOfBrackets(code, head)) : head;
    const to = endOfBrackets(code, from);
    const value = variablesLiteral(start, code.slice(declared.index, to), '  ');
    return { from, to, text: `{\n  return ${value};\n}` };
  }
  const from = valueOfStart(code);
  if (from !== undefined) {
    const to = endOfExpression(code, from);
    const old = code.slice(from, to);
    const literal = variablesLiteral(start, code.slice(code.lastIndexOf('x0', from - 1), to));
    const isNamed = literal.startsWith('{');
    if (/^(?:function\b|\(\s*\)\s*(?::[^=]+)?=>)/.test(old))
      return { from, to, text: isNamed ? `() => (${literal})` : `() => ${literal}` };
    return { from, to, text: isNamed ? inLayoutOf(source.slice(from, to), literal) : literal };
  }
  if (BOUND_ELSEWHERE.test(code)) {
    throw new InputError('This file takes its x0 from elsewhere. Copy the solution, and paste it there.');
  }
  const gap = source === '' || source.endsWith('\n') ? '' : '\n';
  const text = `${gap}\n${newDeclaration(code)} = ${variablesLiteral(start)};\n`;
  return { from: source.length, to: source.length, text };
}

function valueOfStart(code: string): number | undefined {
  const variable = topLevelMatches(code, VARIABLE).at(0);
  if (variable) return startOfValue(code, variable.index + variable[0].length);
  const property = PROPERTY.exec(code);
  return property ? property.index + property[0].length : undefined;
}

/** Parameters often have a line and a comment each. Where only the numbers differ, only they are replaced. */
function inLayoutOf(old: string, literal: string): string {
  const skeleton = (code: string): string => code.replace(NUMBER, '0').replace(/\s+|,(?=\s*[\]}])/g, '');
  const code = mask(old);
  // The mask hides a name in quotes, so its place could not be confirmed.
  if (code.includes('"') || skeleton(code) !== skeleton(literal)) return literal;
  const numbers = literal.match(NUMBER) ?? [];
  return [...code.matchAll(NUMBER)].reduceRight(
    (text, { index, 0: number }, i) => text.slice(0, index) + numbers[i] + text.slice(index + number.length),
    old,
  );
}

/** In the file's own style. A first export would hide the functions of a file that has none. */
function newDeclaration(code: string): string {
  if (/\bmodule\.exports\b/.test(code)) return 'module.exports.x0';
  if (/\bexports\./.test(code)) return 'exports.x0';
  return exportsAnything(code) ? 'export const x0' : 'const x0';
}
