// A start as the user types it, after --x0 or at the editor's prompt.
import { InputError } from '../base/errors';
import { memberName } from './variable-names';

/** The numbers in the order of x0, or some variables by name. */
export interface TypedStart {
  x0?: number[];
  named?: Record<string, number>;
}

/** Before = or a colon: a quoted name, or one such as `rate`, `centre.x` or `w[2]`. */
const NAME = /^(?:"([^"]*)"|'([^']*)'|([^\s,;:=[\]{}()"']+(?:\[\d+\](?:\.[^\s,;:=[\]{}()]+)?)*))\s*[:=]/;
const WORD = /^[^\s,;[\]{}()]+/;
const ADVICE = 'Write it like -1.2,1 or a=1,b=2.';

/** Where the reader is: inside the brackets that belong to `name`, after `count` of their entries. */
interface Group {
  name: string;
  count: number;
}

/**
 * Reads "1, 2", "[1 2]", "1; 2", "a=1, b=2" or "{a: 1, b: [2, 3]}". `origin` says where the text came from,
 * as in "--x0", for a refusal.
 */
export function parseStart(text: string, origin?: string): TypedStart {
  const refusal = (fault: string): InputError =>
    new InputError(
      `${origin ? `In ${origin}: ${fault}` : fault[0].toUpperCase() + fault.slice(1)}. ${ADVICE}`,
    );
  const numbers: number[] = [];
  const named = new Map<string, number>();
  const groups: Group[] = [{ name: '', count: 0 }];
  let label: string | undefined;
  const nextName = (): string => {
    const group = groups[groups.length - 1];
    const key = label ?? group.count;
    label = undefined;
    group.count++;
    return typeof key === 'number' && group.name === '' ? '' : memberName(group.name, key);
  };

  let rest = text.trim();
  while (rest !== '') {
    const name = label === undefined ? NAME.exec(rest) : null;
    const token = name?.[0] ?? WORD.exec(rest)?.[0] ?? rest[0];
    rest = rest.slice(token.length).trimStart();
    if (name) label = name[1] ?? name[2] ?? name[3];
    else if ('[{('.includes(token)) groups.push({ name: nextName(), count: 0 });
    else if (']}),;'.includes(token)) {
      if (label !== undefined) break;
      // Leaving a gap out would hand every later number to the wrong variable.
      if (token === ',' && /^,\s*[^\s,\])}]/.test(rest))
        throw refusal(`entry ${numbers.length + named.size} is "", not a finite number`);
      if (']})'.includes(token) && groups.length > 1) groups.pop();
    } else {
      const variable = nextName();
      const value = Number(token.replaceAll('−', '-'));
      if (!Number.isFinite(value))
        throw refusal(
          `${variable ? `the value of ${variable}` : `entry ${numbers.length}`} is "${token}", not a finite number`,
        );
      if (named.has(variable)) throw refusal(`the name ${variable} is given twice`);
      if (variable === '') numbers.push(value);
      else named.set(variable, value);
    }
  }
  if (label !== undefined) throw refusal(`the name ${label} has no value`);
  if (numbers.length > 0 && named.size > 0) throw refusal('some numbers have a name and others have none');
  if (numbers.length + named.size === 0) throw refusal('give at least one number');
  return named.size > 0 ? { named: Object.fromEntries(named) } : { x0: numbers };
}

/** Text that `parseStart` reads as this start. */
export function startText({ x0 = [], named }: TypedStart): string {
  if (!named) return x0.join(', ');
  const quoted = (name: string): string => (NAME.exec(`${name}=`)?.[3] === name ? name : `"${name}"`);
  return Object.entries(named)
    .map(([name, value]) => `${quoted(name)}=${value}`)
    .join(', ');
}
