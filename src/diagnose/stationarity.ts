// Whether the gradient has vanished, and how well that places x.
import type { CholeskyMatrix } from './cholesky-matrix';
import { NEARBY, type Neighbourhood } from './neighbourhood';

/** A gradient component this small beside the largest effect on f is rounding. */
const NEGLIGIBLE_SLOPE = 1e-12;
/** No variable is known better than this share of its size. A held one's slope is looked at this far inside. */
const FINEST = 1e-10;
/** Differences cannot place a minimum if f's rounding is this share of its variation, and x is this uncertain. */
const TOO_COARSE = { f: 1e-9, x: 3e-3 };

/** Each slope is negligible beside its own change nearby. Unlike a comparison with the first gradient, that holds wherever the run began. */
export function isStationary(around: Neighbourhood, tolerance: number, isKinked: boolean): boolean {
  const { walk, size, sensitivity, variation, noise, isNoisy } = around;
  // At a kink the ratio is about NEARBY / 2, so no tolerance may come near that.
  // Along a crease it is far less, so there only a gradient of 0 will do.
  const strict = isKinked ? FINEST : Math.min(tolerance, NEARBY / 100);
  return walk.gradient.every((slope, i) => {
    const [change, ratio] = [Math.abs(slope) * size[i], Math.abs(slope) / sensitivity[i]];
    const isLostInNoise = (ratio <= NEARBY / 10 || isNoisy) && ratio * change <= noise;
    return change <= NEGLIGIBLE_SLOPE * variation || ratio <= strict || isLostInNoise;
  });
}

/** A branch such as `x > 0 ? x log x : 0` has a slope on the bound that f has nowhere near it. The lower point is the last sample. */
export function isLowerOffBounds(around: Neighbourhood): boolean {
  const { walk } = around;
  const inward = around.inward();
  if (!inward.some(Boolean) || !around.sample(inward, FINEST)) return false;
  const pulled = inward.map((move, i) => (walk.trialGradient[i] / walk.fullGradient[i] < -NEARBY ? move : 0));
  return pulled.some(Boolean) && around.sample(pulled, FINEST) && walk.trialF < walk.f;
}

/** Newton's step or, for a gradient that sees no more than f does, the distance over which f hides in its noise. */
export function accuracyOf(
  { walk, size, run }: Neighbourhood,
  newton: Float64Array,
  factor: () => CholeskyMatrix,
): number[] {
  const accuracy = Array.from(newton, (step, i) => Math.max(Math.abs(step), FINEST * size[i]));
  const blur = run.measuredNoise || (run.problem.gradientIsEstimated ? Number.EPSILON * Math.abs(walk.f) : 0);
  for (const { variable: i, curvature, isResolved } of blur ? factor().pivots : [])
    if (isResolved) accuracy[i] = Math.max(accuracy[i], Math.sqrt(blur / curvature));
  return accuracy;
}

/** Whether a constant in f hides from differences where its minimum is. */
export function isTooCoarse(around: Neighbourhood, accuracy?: number[]): boolean {
  const { walk, run, variation, decrease } = around;
  const isCoarse =
    variation > 0 && Number.EPSILON * Math.abs(walk.f) > TOO_COARSE.f * Math.max(variation, decrease);
  if (!run.problem.gradientIsEstimated || !isCoarse) return false;
  return !(accuracy && around.relativeLength(Float64Array.from(accuracy)) < TOO_COARSE.x);
}
