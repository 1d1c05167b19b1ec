import { Random } from '../../base/random';
import type { Bounds } from '../../solver/types';

/** The streams of a seed from here on are those of the further starts, one each. */
const FIRST_STREAM = 1000;
/** A start's size may be wrong by this many powers of ten, and its sign with this chance. */
const DECADES = 2.5;
const SIGN_FLIP = 0.3;
/** The share of starts that fill the box where it is closed. The rest stay near x0, as a box can be vast. */
const IN_BOX = 0.75;

/** The random numbers of further start k. It needs no other start's, so starts can run in any order. */
export function streamOfStart(seed: number, k: number): Random {
  return new Random(seed, FIRST_STREAM + k);
}

/**
 * A point around x0 and inside the box. Half of them shift each variable by 1 to 10 times its size, which finds the
 * neighbouring wells; the others change its order of magnitude, which mends a careless start.
 */
export function scatter(x0: Float64Array, bounds: Bounds | undefined, random: Random): Float64Array {
  const shifts = random.uniform() < 0.5;
  const fillsBox = random.uniform() < IN_BOX;
  const spread = 10 ** random.uniform();
  return x0.map((value, i) => {
    const size = Math.abs(value) || 1;
    const drawn = shifts ? value + spread * size * random.normal() : rescaled(value, random);
    return intoBox(fillsBox && isClosed(bounds, i) ? NaN : drawn, bounds, i, random);
  });
}

/** `value` at another order of magnitude, and perhaps with the other sign. */
export function rescaled(value: number, random: Random, decades = DECADES): number {
  const sign = random.uniform() < (value === 0 ? 0.5 : SIGN_FLIP) ? -1 : 1;
  return sign * (value || 1) * 10 ** (decades * (2 * random.uniform() - 1));
}

/** `value` if variable i may take it. Else any value between its bounds, or the mirror image in its one bound. */
export function intoBox(value: number, bounds: Bounds | undefined, i: number, random: Random): number {
  if (!bounds) return value;
  const [lower, upper] = [bounds.lower[i], bounds.upper[i]];
  if (value >= lower && value <= upper) return value;
  if (!isClosed(bounds, i)) return value < lower ? lower + (lower - value) : upper - (value - upper);
  const share = random.uniform();
  // Between bounds of one sign, every order of magnitude deserves some starts.
  const byRatio = lower * upper > 0 && random.uniform() < 0.5;
  const drawn = byRatio ? lower * (upper / lower) ** share : (1 - share) * lower + share * upper;
  return Math.min(Math.max(drawn, lower), upper);
}

function isClosed(bounds: Bounds | undefined, i: number): boolean {
  return bounds !== undefined && bounds.lower[i] > -Infinity && bounds.upper[i] < Infinity;
}
