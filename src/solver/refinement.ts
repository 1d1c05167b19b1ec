import type { Vectors } from '../linalg/vectors';
import type { Pair } from './memory/memory';
import type { StepMeasures } from './modification';

/** Bounds on the factor that corrects a pair's curvature; beyond `absurd`, the values of f were noise. */
const FACTOR = { least: 0.5, most: 4, absurd: 10 };
/** The decrease in f must be known to three digits to say anything of the third derivative. */
const CLEAR_OF_NOISE = 1e3;
/** Two pairs are made conjugate only if they agree this well with one symmetric Hessian. */
const ASYMMETRY = 1e-2;
/** Conjugation must leave this share of the pair's curvature, or what remains is mostly error. */
const LEAST_LEFT = 1e-4;

/** Improves a new pair with what is already known, at no cost in evaluations. */
export function refinePair(
  vectors: Vectors,
  pair: Pair,
  previous: Pair | undefined,
  step: StepMeasures,
): void {
  const factor = curvatureFactor(step);
  const sy = factor * pair.sy;

  // On a quadratic, taking out the part along the previous pair gives the pair that exact line searches would
  // have made, and with it the finite termination of conjugate gradients (Vlček and Lukšan, 2013).
  if (previous) {
    const a = vectors.dot(pair.s, previous.y) / previous.sy;
    const b = (factor * vectors.dot(previous.s, pair.y)) / previous.sy;
    const left = sy - a * b * previous.sy;
    if (a * b > 0 && left > LEAST_LEFT * sy && (a - b) ** 2 * previous.sy < ASYMMETRY * left) {
      vectors.combine(pair.y, factor, pair.y, -b, previous.y);
      pair.sy = vectors.addThenDot(pair.s, -a, previous.s, pair.y);
      return;
    }
  }
  if (factor !== 1) vectors.scale(pair.y, factor, pair.y);
  pair.sy = sy;
}

/**
 * sᵀy is the mean curvature over the step, but the next step starts at its end. The cubic through f and its
 * slope at both ends gives the curvature there (Biggs, 1971), which this returns as a multiple of sᵀy.
 */
function curvatureFactor({ sy, gs, decrease, noise }: StepMeasures): number {
  if (!(sy > CLEAR_OF_NOISE * noise)) return 1;
  const factor = 4 + (6 * (decrease + gs)) / sy;
  return Math.abs(factor) < FACTOR.absurd ? Math.min(Math.max(factor, FACTOR.least), FACTOR.most) : 1;
}
