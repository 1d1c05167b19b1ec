import { counted } from '../base/format';
import { listed } from '../base/describe';
import type { Layout } from './layout';
import { memberName } from './variable-names';

/** How many variables beyond x0's are tried, and the longest x0 for which that is done. */
const MOST_MISSING = 16;
const LONGEST_TRIED = 1000;

/**
 * JavaScript answers a misuse of x with NaN rather than an error. This tells such causes from a start that
 * is outside f's domain. `f` takes the variables as one argument and never throws. It declares `parameters`.
 */
export function causeOfNaN(
  f: (variables: unknown) => number,
  x0: Float64Array,
  parameters: number,
  { shape, bounds }: Layout,
): string | undefined {
  const size = `x0 has ${counted(x0.length, 'number')}`;
  const { missing, converted } = watch(f, shape.arrange(x0));
  if (missing) {
    const { name, key, holder } = missing;
    const has = Array.isArray(holder) ? counted(holder.length, 'number') : listed(Object.keys(holder));
    if (!Array.isArray(holder) || typeof key === 'number') {
      const hint = Array.isArray(holder) ? ' (indices count from 0)' : '';
      return `it reads ${memberName(name, key)}${hint}, but ${name || 'x0'} has ${has}`;
    }
    return `it reads ${memberName(name, key)}, but ${name || 'x0'} is an array. Give names, as in { ${key}: 1 }`;
  }
  if (converted) return `it uses ${converted} as a number, but that holds several`;
  if (converted === '' && parameters > 1) return `it takes ${parameters} parameters, but ${size}`;
  if (converted === '') {
    const [first] = shape.whole.members?.keys() ?? [0];
    if (typeof first === 'string') return `it uses x as a number, but x is an object. Write x.${first}`;
    return 'it uses x as a number, but x is an array. Write x[0] for the first variable';
  }
  if (!shape.isFlat || bounds || x0.length > LONGEST_TRIED) return undefined;

  // Destructuring stops at the end of an array, so it shows only by trial: f is NaN wherever it is tried
  // with fewer variables, and not with this many.
  const isDefined = (length: number): boolean =>
    [0.3, 2, -0.4].some((base) =>
      [0.01, -0.01].some((step) => !Number.isNaN(f(Array.from({ length }, (_, i) => base + step * i)))),
    );
  if (isDefined(x0.length)) return undefined;
  for (let length = x0.length + 1; length <= x0.length + MOST_MISSING; length++) {
    if (isDefined(length)) return `it needs ${length} variables, but ${size}`;
  }
  return undefined;
}

interface Misuse {
  /** The last member that was read but is not there. */
  missing?: { name: string; key: string | number; holder: object };
  /** The name of an array or object that was taken for a number. */
  converted?: string;
}

function watch(f: (variables: unknown) => number, variables: unknown): Misuse {
  const seen: Misuse = {};
  const watched = (value: unknown, name: string): unknown => {
    // A typed array's methods do not work through a proxy.
    if (typeof value !== 'object' || value === null || ArrayBuffer.isView(value)) return value;
    return new Proxy(value, {
      get(holder, property): unknown {
        const member: unknown = Reflect.get(holder, property);
        // Arithmetic asks for a value as a number; text asks for a string, and JSON for toJSON.
        if (property === 'valueOf') seen.converted = name;
        if (typeof property === 'symbol' || property === 'toJSON') return member;
        const key = /^\d+$/.test(property) ? Number(property) : property;
        if (member === undefined) seen.missing = { name, key, holder };
        return watched(member, memberName(name, key));
      },
    });
  };
  f(watched(variables, ''));
  return seen;
}
