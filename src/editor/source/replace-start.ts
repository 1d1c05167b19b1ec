import { InputError } from '../../base/errors';
import { mask } from './mask';

/** Replaces the text from offset `from` up to `to`. */
export interface Replacement {
  from: number;
  to: number;
  text: string;
}

const LINE_WIDTH = 100;
const VARIABLE = /(?:\b(?:const|let|var)\s+|\bexports\.)x0\b\s*(?::(?:[^=;\n]|=>)+?)?=(?![=>])\s*/g;
const FUNCTION = /\bfunction\s+x0\s*\([^)]*\)\s*(?::\s*([^{]+))?(?=\{)/g;
const PROPERTY = /\b(?:module\.exports\s*=|export\s+default)\s*\{[^]*?\bx0\s*:\s*/;
const BOUND_ELSEWHERE = /\b(?:import|export|const)\s*\{[^{}]*\bx0\b/;

/** The edit that makes `x` the file's start. A start that is a function or a typed array stays one. */
export function replaceStart(source: string, x: number[]): Replacement {
  const code = mask(source);
  const topLevel = (pattern: RegExp): RegExpExecArray | undefined =>
    [...code.matchAll(pattern)].find((match) => depthAt(code, match.index) === 0);

  const declared = topLevel(FUNCTION);
  if (declared) {
    const from = declared.index + declared[0].length;
    const value = vectorLiteral(x, declared[1] ?? '', '  ');
    return { from, to: endOfExpression(code, from, true), text: `{\n  return ${value};\n}` };
  }
  const assigned = topLevel(VARIABLE) ?? PROPERTY.exec(code);
  if (assigned) {
    const from = assigned.index + assigned[0].length;
    const to = endOfExpression(code, from, false);
    const old = code.slice(from, to);
    const isFunction = /^(?:function\b|\(\s*\)\s*(?::[^=]+)?=>)/.test(old);
    const declaration = assigned[0].slice(assigned[0].lastIndexOf('x0'));
    return { from, to, text: (isFunction ? '() => ' : '') + vectorLiteral(x, declaration + old, '') };
  }
  if (BOUND_ELSEWHERE.test(code)) {
    throw new InputError('This file takes its x0 from elsewhere. Copy the solution, and paste it there.');
  }
  const head = /\bmodule\.exports\b/.test(code)
    ? 'module.exports.x0'
    : /\bexports\./.test(code)
      ? 'exports.x0'
      : 'export const x0';
  const gap = source === '' || source.endsWith('\n') ? '' : '\n';
  return { from: source.length, to: source.length, text: `${gap}\n${head} = ${vectorLiteral(x, '', '')};\n` };
}

function vectorLiteral(x: number[], oldText: string, indent: string): string {
  const lines = [''];
  for (const component of x) {
    if (lines[lines.length - 1].length > LINE_WIDTH - 28) lines.push('');
    lines[lines.length - 1] += `${component}, `;
  }
  const array =
    lines.length === 1
      ? `[${x.join(', ')}]`
      : `[\n${lines.map((line) => `${indent}  ${line.trimEnd()}\n`).join('')}${indent}]`;
  const typed = /\bFloat(?:32|64)Array\b/.exec(oldText)?.[0];
  return typed ? `${typed}.from(${array})` : array;
}

function depthAt(code: string, offset: number): number {
  let depth = 0;
  for (let i = 0; i < offset; i++) depth += nesting(code[i]);
  return depth;
}

function nesting(character: string): number {
  return '([{'.includes(character) ? 1 : ')]}'.includes(character) ? -1 : 0;
}

/** Ends at a semicolon, a comma or a line break outside brackets, unless an operator joins the lines. */
function endOfExpression(code: string, from: number, blockOnly: boolean): number {
  let depth = 0;
  let end = from;
  for (let i = from; i < code.length; i++) {
    const character = code[i];
    depth += nesting(character);
    if (depth < 0 || (depth === 0 && ';,'.includes(character))) break;
    if (depth === 0 && character === '\n') {
      const joined = /[-+*/=>?:.&|]/.test(code[end - 1]) || /^\s*[.?:]/.test(code.slice(i, i + 200));
      if (!joined) break;
    }
    if (!/\s/.test(character)) end = i + 1;
    if (depth === 0 && blockOnly) break;
  }
  return end;
}
