import { FIT_NAMES, OBJECTIVE_NAMES, OTHER_ROLES } from '../../objective/export-names';
import { exportsOf, firstParameter } from './exports';
import { mask } from './mask';

const SIZE_LIMIT = 5_000_000;
const WORTH_A_LOOK =
  /\b(?:x0|objective|valueAndGradient|residuals)\b|\b(?:function|const|let|var) (?:f|model)\b|exports\.(?:f|model)\b/;
const NAMES = [...OBJECTIVE_NAMES, ...FIT_NAMES];
const FIT_DATA = /^\s*[=:]\s*\{[^{}]*\bx\b[^{}]*\by\b/;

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
      ([name, at]) => !OTHER_ROLES.includes(name) && firstParameter(after(at)) !== undefined,
    );
    return namedAt ?? functions.at(0)?.[1];
  }
  const parameters = firstParameter(after(namedAt));
  if (named === 'default' || parameters === undefined) return undefined;
  const isMeant = named === 'model' ? FIT_DATA.test(after(exported.get('data'))) : takesVector(parameters);
  return start !== undefined || isMeant ? namedAt : undefined;
}

/** Geometry and plotting code has many an `x0` that is a single number. */
function isScalar(declaration: string): boolean {
  return /^\s*(?::\s*number\s*)?[=:]\s*(?:[-+]?[\d.]|"|Math\.)/.test(declaration);
}

function takesVector(parameters: string): boolean {
  if (parameters.startsWith('[') || VECTOR_TYPE.test(parameters)) return true;
  // With no type to go by: one parameter, read at a numbered place.
  const name = /^(\w+)\s*(?:\)|=>)/.exec(parameters)?.[1];
  return name !== undefined && new RegExp(`\\b${name}\\[(?:\\d+|[ijk])\\]`).test(parameters);
}
