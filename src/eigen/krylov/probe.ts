import type { Basis } from '../../linalg/basis';
import type { Operator } from '../operator';
import type { ProductCounter } from '../product-counter';

/** The chance that a random start has too little of a given eigenvector for the probe to see it. */
const MISS_CHANCE = 1e-6;

/**
 * Whether the operator has no eigenvalue from `bar` up, apart from the locked vectors'. False if there is one, or if
 * `mostSteps` do not tell. Lanczos's polynomials pⱼ for a new random start are orthonormal, so while they have no root
 * above the bar, the start's share in any eigenvector there is at most 1/Σ pⱼ(bar)². Chance gives it about 1/n.
 */
export function probeFindsNone(
  { vectors, apply }: Operator,
  locked: Basis,
  bar: number,
  mostSteps: number,
  counter: ProductCounter,
): boolean {
  let [previous, v, next] = [vectors.create(), counter.randomStart(vectors), vectors.create()];
  locked.deflate(v);
  vectors.scale(v, 1 / vectors.norm(v), v);
  let [beta, lastP, p, squares] = [0, 0, 1, 1];
  for (let step = 0; step < mostSteps; step++) {
    counter.spend();
    apply(v, next);
    const alpha = vectors.addThenDot(next, -beta, previous, v);
    vectors.add(next, -alpha, v);
    locked.deflate(next);
    const unscaled = (bar - alpha) * p - beta * lastP;
    if (!(unscaled > 0)) return false;
    beta = vectors.norm(next);
    [lastP, p] = [p, unscaled / beta];
    if ((squares += p * p) * MISS_CHANCE ** 2 > vectors.size) return true;
    vectors.scale(next, 1 / beta, next);
    [previous, v, next] = [v, next, previous];
  }
  return false;
}
