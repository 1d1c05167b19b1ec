// Where curvature settles nothing in several directions, f may still fall between them, as x·y·z does from 0. And
// where rows may be left at no cost, they can block each principal direction, but not a mixture.
import type { Random } from '../../../base/random';
import { add, dot, maxNorm, norm, scaled } from '../arrays';
import { identity } from '../quadratic/quadratic';
import type { Forces } from './forces';
import type { Principal } from './reduced-hessian';

const MIXTURES = 4;
const POWER_STEPS = 20;

/** Further directions to follow. They take no evaluation to find. */
export function mixedDirections(
  forces: Forces,
  principals: Principal[],
  doubtful: Principal[],
  random: Random,
): Float64Array[] {
  const { model, isActive, isHeld, hasLooseRows } = forces;
  const mixture = (): Float64Array =>
    doubtful.reduce<Float64Array>(
      (sum, { direction }) => add(sum, random.normal(), direction),
      scaled(0, model.g),
    );
  if (doubtful.length < (hasLooseRows ? 1 : 2) || principals.length < 2) return [];
  const mixtures = Array.from({ length: MIXTURES }, mixture);
  if (!hasLooseRows) return mixtures.flatMap((v) => unit(v) ?? []);

  /** The nearest direction that leaves each loose row by at least `margin`. */
  const inCone = (v: Float64Array, margin = 0): Float64Array | undefined => {
    const c = model.c.map((_, i) => (isHeld[i] ? 0 : isActive[i] ? margin : -1e6));
    const cone = { ...model, g: scaled(-1, v), c, isEquality: isHeld };
    return unit(model.program.solveQuadratic(cone, identity(v.length))?.d);
  };
  const inward = mixtures.slice(0, 2).flatMap((v) => inCone(v, 1) ?? []);
  if (principals[0].curvature >= 0) return inward;

  // The least curvature within the cone, by the power method on σI − H.
  const shift = 2 * maxNorm(Float64Array.from(principals, ({ curvature }) => curvature));
  const bent = mixtures.flatMap((start) => {
    let v = inCone(start) ?? inCone(scaled(-1, start));
    for (let steps = 0; v && steps < POWER_STEPS; steps++) {
      const next = v.slice();
      for (const { direction, curvature } of principals)
        add(next, (-curvature / shift) * dot(direction, v), direction);
      v = inCone(next);
    }
    return v && principals.reduce((sum, each) => sum + each.curvature * dot(each.direction, v) ** 2, 0) < 0
      ? [v]
      : [];
  });
  return [...bent, ...inward];
}

function unit(v: Float64Array | undefined): Float64Array | undefined {
  return v && norm(v) > 1e-8 ? scaled(1 / norm(v), v) : undefined;
}
