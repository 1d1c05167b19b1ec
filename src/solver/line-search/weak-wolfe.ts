import type { LineSearch } from './line-search';

/** c₁ and c₂ */
const [DECREASE, FLATNESS] = [1e-4, 0.5];
const MOST_TRIALS = 60;

/**
 * The weak Wolfe search, by doubling and halving (Lewis and Overton, 2013). It asks only that the slope has risen, so
 * it steps across a corner, where interpolation would land on it. The pair then tells BFGS where the corner lies.
 */
export const weakWolfe: LineSearch = (line, start) => {
  const end = line.path?.end ?? Infinity;
  let [low, high, step] = [0, Infinity, Math.min(1, end)];
  for (let count = 0; count < MOST_TRIALS; count++) {
    const f = line.value(step);
    const hasDecreased = f < line.f + DECREASE * (line.path?.predictedChange() ?? step * start.slope);
    const slope = hasDecreased && Number.isFinite(f) ? line.slope() : NaN;
    if (!Number.isFinite(slope)) high = step;
    else if (slope >= FLATNESS * start.slope || step >= end) return step;
    else low = step;
    if ((high - low) * -start.slope <= Number.EPSILON * Math.abs(line.f)) break;
    step = Math.min(high < Infinity ? (low + high) / 2 : 2 * low, end);
  }
  return low > 0 && Number.isFinite(line.value(low)) && Number.isFinite(line.slope()) ? low : 0;
};
