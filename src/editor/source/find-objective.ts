import { FIT_NAMES, OBJECTIVE_NAMES, OTHER_ROLES } from '../../objective/export-names';
import { mask } from './mask';

const SIZE_LIMIT = 5_000_000;
/** Each listed export costs a search of the file, and a module with more is a library. */
const EXPORT_LIMIT = 30;
const WORTH_A_LOOK =
  /\b(?:x0|objective|valueAndGradient|residuals)\b|\b(?:function|const|let|var) (?:f|model)\b|exports\.(?:f|model)\b/;
const NAMES = [...OBJECTIVE_NAMES, ...FIT_NAMES];
const FIT_DATA = /^\s*[=:]\s*\{[^{}]*\bx\b[^{}]*\by\b/;

/** From a name's declaration to its first parameter, where it declares a function. */
const TO_PARAMETER = String.raw`\s*(?::[^=\n]{1,80})?(?:[=:]\s*(?:async\s+)?(?:function\s*[\w$]*\s*)?)?`;
const FUNCTION = new RegExp(String.raw`^${TO_PARAMETER}(?:\(|[\w$]+\s*=>)`);
const VECTOR_TYPE = /^[\w$]+\s*:\s*(?:readonly\s+)?(?:number\[\]|Float64Array|\w*Array\w*<number>|\[number)/;

/**
 * The offset of the function to minimise or to fit, if the text looks like an objective file: it exports
 * a start and a function, or a function that its name and its arguments or data show to be meant for us.
 */
export function findObjective(source: string): number | undefined {
  if (source.length > SIZE_LIMIT || !WORTH_A_LOOK.test(source)) return undefined;
  const code = mask(source);
  const exported = exportsOf(code);
  const after = (offset?: number): string => (offset === undefined ? '' : code.slice(offset, offset + 2000));
  const named = NAMES.find((name) => exported.has(name) && (name !== 'model' || exported.has('data')));
  const namedAt = named === undefined ? undefined : exported.get(named);

  const start = exported.get('x0');
  if (start !== undefined && !isScalar(after(start))) {
    const functions = [...exported].filter(
      ([name, at]) => !OTHER_ROLES.includes(name) && FUNCTION.test(after(at)),
    );
    return namedAt ?? functions.at(0)?.[1];
  }
  if (named === 'default' || !FUNCTION.test(after(namedAt))) return undefined;
  const isMeant =
    named === 'model' ? FIT_DATA.test(after(exported.get('data'))) : takesVector(after(namedAt));
  return start !== undefined || isMeant ? namedAt : undefined;
}

/** Takes masked code. */
export function exportsAnything(code: string): boolean {
  return /\bexport\b|\bexports\s*[.=[]/.test(code);
}

/** Each exported name, with the offset just after the name that declares it. */
function exportsOf(code: string): Map<string, number> {
  const found = new Map<string, number>();
  const direct =
    /\bexport\s+(?:(?:async\s+)?function\s+|(?:const|let|var)\s+|(?=default\b))([\w$]+)|\bexports\.([\w$]+)(?=\s*=[^=])/g;
  for (const match of code.matchAll(direct)) found.set(match[1] ?? match[2], match.index + match[0].length);

  for (const list of code.matchAll(/\b(export\s*|export\s+default\s*|module\.exports\s*=\s*)\{/g)) {
    const from = list.index + list[0].length;
    const body = code.slice(from, list[1].trim() === 'export' ? code.indexOf('}', from) + 1 : from + 5000);
    for (const item of body.matchAll(/(?<=^\s*|,\s*)([\w$]+)(?:\s+as\s+([\w$]+))?(?=\s*[,}:(])/g)) {
      const name = item[2] ?? item[1];
      if (found.has(name)) continue;
      if (found.size > EXPORT_LIMIT) return found;
      const declaration = new RegExp(
        `\\b(?:function|const|let|var)\\s+${item[1].replaceAll('$', '\\$')}\\b`,
      ).exec(code);
      found.set(
        name,
        declaration ? declaration.index + declaration[0].length : from + item.index + item[0].length,
      );
    }
  }
  return found;
}

/** Geometry and plotting code has many an `x0` that is a single number. */
function isScalar(declaration: string): boolean {
  return /^\s*(?::\s*number\s*)?[=:]\s*(?:[-+]?[\d.]|"|Math\.)/.test(declaration);
}

function takesVector(declaration: string): boolean {
  const head = FUNCTION.exec(declaration)?.[0];
  if (head === undefined) return false;
  const parameters = declaration
    .slice(head.endsWith('(') ? head.length : head.search(/[\w$]+\s*=>$/))
    .trimStart();
  if (parameters.startsWith('[') || VECTOR_TYPE.test(parameters)) return true;
  // With no type to go by: one parameter, read at a numbered place.
  const name = /^(\w+)\s*(?:\)|=>)/.exec(parameters)?.[1];
  return name !== undefined && new RegExp(`\\b${name}\\[(?:\\d+|[ijk])\\]`).test(parameters);
}
