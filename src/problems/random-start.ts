import { Random } from '../base/random';

/** The paper's start: a normal vector divided by the length of another, so of length about 1. */
export function paperStart(n: number, seed: number): Float64Array {
  const random = new Random(seed);
  const draw = (): Float64Array => Float64Array.from({ length: n }, () => random.normal());
  const x = draw();
  const length = Math.sqrt(draw().reduce((total, entry) => total + entry * entry, 0));
  return x.map((entry) => entry / length);
}

/** A start around x0: each variable moves by a normal amount, of 1 to 10 times its own size (1 if it is 0). */
export function scatteredStart(x0: ArrayLike<number>, seed: number): Float64Array {
  const random = new Random(seed);
  const spread = 10 ** random.uniform();
  return Float64Array.from(x0, (entry) => entry + spread * random.normal() * (Math.abs(entry) || 1));
}
