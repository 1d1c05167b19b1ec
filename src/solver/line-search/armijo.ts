import type { Vectors } from '../../linalg/vectors';
import type { Line } from '../walk';
import type { LineSearch } from './line-search';

export interface ArmijoSettings {
  sigma: number;
  mu: number;
  backtrack: number;
  lipschitz0: number;
}

/** Backtracking gives up at this share of its first step. */
const SHORTEST = 1e-100;

/** The largest α of 1, p, p², … with f(x + αd) ≤ f + σ α gᵀd. */
export function classicalArmijo(settings: ArmijoSettings): LineSearch {
  return (line, { slope }) => backtrack(line, 1, slope, 0, settings);
}

/** The paper's MALS: the largest α of β, βp, βp², … with f(x + αd) ≤ f + σ α (gᵀd − α μ L ‖d‖²). */
export function modifiedArmijo(settings: ArmijoSettings, vectors: Vectors): LineSearch {
  return (line, { slope, direction, curvature }) => {
    const lipschitz = curvature > 0 ? curvature : settings.lipschitz0;
    const bend = lipschitz * vectors.dot(direction, direction);
    // β = −gᵀd / (L ‖d‖²)
    return backtrack(line, -slope / bend, slope, settings.mu * bend, settings);
  };
}

function backtrack(
  line: Line,
  first: number,
  slope: number,
  penalty: number,
  settings: ArmijoSettings,
): number {
  const longest = Math.min(first, line.path?.end ?? Infinity);
  for (let step = longest; step > SHORTEST * longest; step *= settings.backtrack) {
    const f = line.value(step);
    // On a path that has bent, the slope is the mean one, and only the distance really moved is penalised.
    const moved = line.path ? line.path.predictedChange() / slope : step;
    if (!(Number.isFinite(f) && moved > 0)) continue;
    if (f > line.f + settings.sigma * moved * (slope - moved * penalty)) continue;
    const slopeThere = line.slope();
    // A step too short to change anything passes the test by rounding alone.
    if (f === line.f && slopeThere === slope) return 0;
    if (Number.isFinite(slopeThere)) return step;
  }
  return 0;
}
