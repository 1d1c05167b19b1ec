// The paper's own line search (MALS) and modified secant, written as a method file. The iterates are those of
// --recipe paper, so this is the place to start changing them.

export const options = { method: 'aggmbfgs', recipe: 'paper' } as const;

const sigma = 0.2;
const mu = 1;
const backtrack = 0.3;
const lipschitz0 = 1;

/** sᵀȳ / sᵀs of the last step. */
let curvature = NaN;

interface Line {
  f0: number;
  slope0: number;
  f: (step: number) => number;
  direction: Float64Array;
  iteration: number;
}

/** The largest α of β, βp, βp², … with f(α) ≤ f0 + σ α (gᵀd − α μ L ‖d‖²), where β = −gᵀd / (L ‖d‖²). */
export function lineSearch({ f0, slope0, f, direction, iteration }: Line): number {
  const lipschitz = iteration > 0 && curvature > 0 ? curvature : lipschitz0;
  const bend = lipschitz * dot(direction, direction);
  for (let step = -slope0 / bend; step > 1e-100; step *= backtrack) {
    if (f(step) <= f0 + sigma * step * (slope0 - step * mu * bend)) return step;
  }
  return 0;
}

/** ȳ = y + θ s with θ = (1 + max(0, −sᵀy/sᵀs)) ‖g‖, or Li and Fukushima's θ where that leaves sᵀȳ ≤ 0. */
export function secant({ s, y, g0 }: Record<'s' | 'y' | 'g0', Float64Array>): Float64Array {
  const [sy, ss, norm] = [dot(s, y), dot(s, s), Math.sqrt(dot(g0, g0))];
  const concavity = Math.max(0, -sy / ss);
  const printed = (1 + concavity) * norm;
  const theta = sy + printed * ss > 0 ? printed : norm + concavity;
  const modified = y.map((value, i) => value + theta * s[i]);
  curvature = dot(s, modified) / ss;
  return modified;
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
