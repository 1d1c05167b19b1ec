// Among many variables, the few that deserve a closer look.
import { NEARBY, type Neighbourhood } from './neighbourhood';

/** A direction is carried by so many variables if they have this share of its curvature, taken singly. */
const CARRIERS = { count: 6, share: 0.5 };
/** A variable has strayed if its size is this factor from that of its start. */
const STRAYED = 1e4;

/** The variables that have strayed, if they are few, with those coupled to them. */
export function strayed(around: Neighbourhood): number[] {
  const far = around.free.filter((i) => around.isOffStart(i, STRAYED));
  if (far.length === 0) return [];
  const curvatures = around.curvatures();
  const evenly = new Float64Array(curvatures.length);
  for (const i of far) evenly[i] = 1 / Math.sqrt(curvatures[i]);
  return carriersOf(around, evenly);
}

/**
 * The few variables that carry a direction, with those most strongly coupled to the first of them. None if the
 * direction is spread over many.
 */
export function carriersOf(around: Neighbourhood, direction: Float64Array): number[] {
  const { walk, free } = around;
  const curvatures = around.curvatures();
  const largest = (weights: Float64Array): number[] => {
    const least = weights.toSorted().at(-CARRIERS.count)!;
    const top = free.filter((i) => weights[i] > 0 && weights[i] >= least);
    return top.sort((a, b) => weights[b] - weights[a]).slice(0, CARRIERS.count);
  };
  const weights = direction.map((move, i) => curvatures[i] * move * move);
  const carriers = largest(weights);
  const carried = carriers.reduce((sum, i) => sum + weights[i], 0);
  if (!(carried > CARRIERS.share * weights.reduce((sum, weight) => sum + weight))) return [];
  if (!around.sample(around.axis(carriers[0]), NEARBY)) return carriers;
  const couplings = walk.trialGradient.map((g, i) => (g - walk.fullGradient[i]) ** 2 / curvatures[i] || 0);
  return [...carriers, ...largest(couplings)];
}
