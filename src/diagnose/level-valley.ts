// What is behind a level profile: the variables that take part in it, and harmless reasons for one to have no effect.
import type { CholeskyMatrix } from './cholesky-matrix';
import { CLEAR, FINEST_MOVE, NEARBY, VISIBLE, type Neighbourhood } from './neighbourhood';
import type { Valley } from './profile';

/** One variable makes up for another if its move, taken singly, has this share of the other's effect. */
const MAKES_UP = 0.25;

/** The variables that a valley moves visibly and, given a `factor`, those whose slight move makes up for its own. */
export function movingAlong(
  around: Neighbourhood,
  { variable: i, tangent }: Valley,
  factor?: CholeskyMatrix,
): number[] {
  const fastest = around.relativeLength(tangent);
  const effect = (k: number): number =>
    Math.abs(tangent[k]) * Math.sqrt(factor?.pivots.find(({ variable }) => variable === k)?.diagonal ?? 0);
  return around.free.filter((k) => {
    const share = Math.abs(tangent[k]) / (fastest * around.size[k]);
    return share > NEARBY || (share > FINEST_MOVE && effect(k) > MAKES_UP * effect(i));
  });
}

/** Whether a variable has an effect once the others leave their bounds, as a rate has once its weight leaves 0. */
export function isMutedByBound(around: Neighbourhood, i: number): boolean {
  const { walk, size, noise } = around;
  const inward = around.inward();
  return (
    inward.some(Boolean) &&
    around.sample(inward, VISIBLE) &&
    Math.abs(walk.trialGradient[i]) * size[i] > CLEAR * noise
  );
}

/**
 * Whether these variables only set the length of a vector whose other entries are 0, and f depends on its direction
 * alone. Then f rises if the vector is turned, and stays there as it is stretched.
 */
export function isScaleFree(around: Neighbourhood, variables: number[]): boolean {
  const { walk, size, noise } = around;
  const { x } = walk;
  around.hold([]);
  const isZero = (k: number): boolean => !variables.includes(k) && Math.abs(x[k]) < NEARBY * size[k];
  const turn = around.randomDirection().map((move, k) => (isZero(k) ? move : 0));
  const stretched = turn.map(
    (move, k) => 2 * move + (isZero(k) || variables.includes(k) ? x[k] / VISIBLE : 0),
  );
  const [rise, further] = [turn, stretched].map((move) =>
    around.sample(move, VISIBLE) ? walk.trialF - walk.f : NaN,
  );
  return rise > CLEAR * noise && Math.abs(further - rise) <= noise + rise / CLEAR ** 2;
}
