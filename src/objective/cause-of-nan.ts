import { counted } from '../base/format';

/** How many variables beyond x0's are tried, and the longest x0 for which that is done. */
const MOST_MISSING = 16;
const LONGEST_TRIED = 1000;

/**
 * JavaScript answers a misuse of x with NaN rather than an error. This tells such causes from a start that
 * is outside f's domain. `f` never throws, and declares `parameters` parameters.
 */
export function causeOfNaN(f: (x: number[]) => number, x0: number[], parameters: number): string | undefined {
  const size = `x0 has ${counted(x0.length, 'number')}`;
  const { furthest, isConverted } = watch(f, x0);
  if (furthest >= x0.length) return `it reads x[${furthest}] (indices count from 0), but ${size}`;
  if (isConverted && parameters > 1) {
    return `it takes ${parameters} parameters, but gets one, the array x. Write ([a, b]) in place of (a, b)`;
  }
  if (isConverted) return 'it uses x as a number, but x is an array. Write x[0] for the first variable';
  if (x0.length > LONGEST_TRIED) return undefined;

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

function watch(f: (x: number[]) => number, x0: number[]): { furthest: number; isConverted: boolean } {
  const seen = { furthest: -1, isConverted: false };
  const watched = new Proxy([...x0], {
    get(target, key): unknown {
      // Arithmetic asks an array for its value as a number; text asks for a string.
      if (key === 'valueOf') seen.isConverted = true;
      if (typeof key === 'string' && /^\d+$/.test(key)) seen.furthest = Math.max(seen.furthest, Number(key));
      return Reflect.get(target, key);
    },
  });
  f(watched);
  return seen;
}
