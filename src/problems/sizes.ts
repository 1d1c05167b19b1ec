// The sizes that each problem's formula allows.
import { InputError } from '../base/errors';
import { withCommas } from '../base/format';
import { PROBLEM_SIZES } from './names';

interface Sizes {
  least?: number;
  most?: number;
  multiple?: number;
}

/** Some 60 vectors of this size fill the memory that a run may take. */
const LARGEST = 5_000_000;

/** By the start of the name. Any other problem takes 2 variables or more. */
const SIZES: [prefix: RegExp, sizes: Sizes | 'fixed'][] = [
  [/^(BA-|DMN)/, 'fixed'],
  // They have 400 residuals.
  [/^ARGLIN/, { least: 3, most: 400 }],
  // Toint gave 50 coefficients.
  [/^(CHNROSNB|ERRINROS)/, { most: 50 }],
  [/^(BOXPOWER|NONDQUAR)/, { least: 3 }],
  [/^BDQRTIC/, { least: 5 }],
  [/^(BRYBND|BROYDNBDLS)/, { least: 7 }],
  [/^(TESTQUAD|YATP)/, { least: 8 }],
  [/^BROWNAL/, { least: 10 }],
  [/^BROYDN7D/, { multiple: 2 }],
  [/^CHAINWOO/, { least: 4, multiple: 2 }],
  [/^DIXMAAN/, { least: 3, multiple: 3 }],
  [/^POWELLSG/, { least: 4, multiple: 4 }],
];

/** The paper's size, or `n` if the problem allows it. */
export function sizeOf(name: string, n: unknown = PROBLEM_SIZES[name]): number {
  if (n === PROBLEM_SIZES[name]) return PROBLEM_SIZES[name];
  const sizes = SIZES.find(([prefix]) => prefix.test(name))?.[1] ?? {};
  if (sizes === 'fixed') throw new InputError(`${name} has a fixed size, n = ${PROBLEM_SIZES[name]}.`);
  const { least = 2, most = LARGEST, multiple = 1 } = sizes;
  // A square matrix and two vectors.
  const isSquare = name.startsWith('YATP');
  if (typeof n === 'number' && n >= least && n <= most && (isSquare ? Math.sqrt(n + 1) : n) % multiple === 0)
    return n;
  const kind = isSquare
    ? 'of the form N² + 2N'
    : multiple > 1
      ? `a multiple of ${multiple}`
      : 'a whole number';
  throw new InputError(
    `For ${name}, n must be ${kind}, from ${least} to ${withCommas(most)}, not ${JSON.stringify(n)}.`,
  );
}
