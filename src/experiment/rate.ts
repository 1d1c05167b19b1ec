// How fast a run was converging at its end. The paper claims a superlinear rate.
import type { Trace } from './types';

export interface Rate {
  kind: 'superlinear' | 'linear' | 'sublinear';
  /** What an iteration multiplied the gradient norm by, as a geometric mean over the end of the run. */
  factor: number;
}

/** The end of a run: its last iterations, in which the norm fell by this many powers of ten. */
const END = { decades: 4, leastIterations: 4 };
/** One half of the end is faster than the other, if it gains this many times the digits in an iteration. */
const CLEARLY_FASTER = 1.5;
/** Limited memory converges in bursts. A last burst is superlinear, and a last lull sublinear, only beyond these factors. */
const FACTOR = { superlinear: 0.5, sublinear: 0.9 };

/** Undefined where the run was too short, or gained less than a digit. */
export function observedRate({ iteration, gradientNorm2, residual }: Trace): Rate | undefined {
  const points: { k: number; log: number }[] = [];
  (Number.isNaN(residual.at(-1)) ? gradientNorm2 : residual).forEach((norm, i) => {
    const log = Math.min(Math.log10(norm), points.at(-1)?.log ?? Infinity);
    if (Number.isFinite(log)) points.push({ k: iteration[i], log });
  });
  const last = points.at(-1);
  if (!last) return undefined;
  const first =
    points.findLast(({ k, log }) => log >= last.log + END.decades && k <= last.k - END.leastIterations) ??
    points[0];
  const middle = points.find(({ k }) => k >= (first.k + last.k) / 2)!;
  if (last.k - first.k < END.leastIterations || first.log - last.log < 1) return undefined;
  const gain = (from: typeof last, to: typeof last): number => (from.log - to.log) / (to.k - from.k);
  const [early, late] = [gain(first, middle), gain(middle, last)];
  const factor = 10 ** -gain(first, last);
  if (late >= CLEARLY_FASTER * early && 10 ** -late < FACTOR.superlinear)
    return { kind: 'superlinear', factor };
  return {
    kind: early >= CLEARLY_FASTER * late && 10 ** -late > FACTOR.sublinear ? 'sublinear' : 'linear',
    factor,
  };
}
