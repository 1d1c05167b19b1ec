import { exportsOf, firstParameter } from './exports';
import { findObjective } from './find-objective';
import { mask } from './mask';

const SIZE_LIMIT = 1_000_000;
const WORTH_A_LOOK = /\b(?:method|lineSearch|secant|scaling|recipe)\b/;
/** Other code exports these names too, so the function must take one of the things that we hand it. */
const HANDED = {
  method: /\b(?:x0|gradient|search)\b/,
  lineSearch: /\b(?:f0|slope0?)\b/,
  secant: /\b(?:s|g0|g1)\b/,
  scaling: /\bs\b/,
};
const OUR_OPTIONS = /\b(?:method\s*:\s*['"](?:aggm|ml|m|l)bfgs|recipe\s*:\s*['"](?:paper|tuned))['"]/;

/** The offset of the export that makes the text a method file, if it looks like one. */
export function findMethod(source: string): number | undefined {
  if (source.length > SIZE_LIMIT || !WORTH_A_LOOK.test(source)) return undefined;
  const code = mask(source);
  const exported = exportsOf(code);
  const parts = Object.entries(HANDED).flatMap(([name, handed]) => {
    const at = exported.get(name);
    return at !== undefined && handed.test(membersRead(code.slice(at, at + 5000))) ? at : [];
  });
  const isVariant = exported.size === 1 && OUR_OPTIONS.test(source);
  const offset = parts.at(0) ?? (isVariant ? exported.get('options') : undefined);
  return offset !== undefined && findObjective(source) === undefined ? offset : undefined;
}

/** The names that a function takes from its first parameter, by destructuring or after a dot. */
function membersRead(declaration: string): string {
  const parameter = firstParameter(declaration) ?? '';
  const name = /^\w+/.exec(parameter)?.[0];
  const reads = name ? new RegExp(String.raw`\b${name}\.\w+|\{[^{}]*\}\s*=\s*${name}\b`, 'g') : /^\{[^}]*/;
  return parameter.match(reads)?.join(' ') ?? '';
}
