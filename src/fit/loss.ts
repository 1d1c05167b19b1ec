// What a residual costs, where that is not its square.
import type { Loss as LossName } from '../base/options';

/** r is the model less y, over sigma, and i is the point's index. */
export interface Loss {
  name: Exclude<LossName, 'squares'>;
  scale?: number;
  /** ρ(r). It is about r² for a small r: twice the cost of SciPy's least_squares, or the deviance of a count. */
  value(r: number, i: number): number;
  /** ρ′(r)/2r. Least squares with these weights has the gradient of Σρ. */
  weight(r: number, i: number): number;
  /** ρ″(r)/2, of a robust loss. */
  curvature?(r: number): number;
}

export type RobustName = 'huber' | 'cauchy';

/** The scale, in standard deviations, at which normal noise is fitted with 95% of the efficiency of least squares. */
export const EFFICIENT_SCALE: Record<RobustName, number> = { huber: 1.345, cauchy: 2.385 };

export function robustLoss(name: RobustName, scale: number): Loss {
  if (name === 'huber') {
    return {
      name,
      scale,
      value: (r) => (Math.abs(r) <= scale ? r * r : scale * (2 * Math.abs(r) - scale)),
      weight: (r) => Math.min(1, scale / Math.abs(r)),
      curvature: (r) => Number(Math.abs(r) <= scale),
    };
  }
  const weight = (r: number): number => 1 / (1 + (r / scale) ** 2);
  return {
    name,
    scale,
    value: (r) => scale * scale * Math.log1p((r / scale) ** 2),
    weight,
    curvature: (r) => weight(r) * (2 * weight(r) - 1),
  };
}

/** 2(μ − y + y ln(y/μ)), for the expected count μ = y + r. It is NaN where μ < 0. */
export function poissonLoss(counts: Float64Array): Loss {
  return {
    name: 'poisson',
    value(r, i) {
      const y = counts[i];
      if (y === 0) return r >= 0 ? 2 * r : NaN;
      const u = r / y;
      // u − ln(1 + u) cancels for a small u.
      return (
        2 * y * (Math.abs(u) < 1e-3 ? u * u * (1 / 2 - u * (1 / 3 - u * (1 / 4 - u / 5))) : u - Math.log1p(u))
      );
    },
    weight: (r, i) => (counts[i] + r > 1e-200 ? 1 / (counts[i] + r) : 0),
  };
}
