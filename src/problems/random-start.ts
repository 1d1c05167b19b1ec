import { Random } from '../base/random';

/** The paper's start: a normal vector divided by the length of another, so of length about 1. */
export function paperStart(n: number, seed: number): Float64Array {
  const random = new Random(seed);
  const draw = (): Float64Array => Float64Array.from({ length: n }, () => random.normal());
  const x = draw();
  const length = Math.sqrt(draw().reduce((total, entry) => total + entry * entry, 0));
  return x.map((entry) => entry / length);
}
