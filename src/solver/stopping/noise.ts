import type { Surroundings } from './surroundings';

const POINTS = 9;

/**
 * How far apart two values of f can be through noise alone. Along a short line a smooth f has no fourth
 * differences to speak of, and noise of deviation σ gives them a deviation of √70 σ (Moré and Wild, 2011).
 */
export function measureNoise(around: Surroundings): number {
  const { walk } = around;
  around.chooseRandomMove();
  walk.aim(around.move);
  for (const spacing of [1e-9, 1e-7, 1e-5, 1e-3]) {
    let values = Array.from({ length: POINTS }, (_, i) => walk.value((i + 1) * spacing));
    if (!values.every(Number.isFinite)) return 0;
    // Single precision needs points far enough apart to give different values.
    if (new Set(values).size < POINTS - 2) continue;
    for (let order = 0; order < 4; order++) values = values.slice(1).map((value, i) => value - values[i]);
    // Noise makes their signs alternate; a smooth f does not.
    if (values.slice(1).filter((value, i) => value * values[i] < 0).length < 2) return 0;
    return (8 * Math.hypot(...values)) / Math.sqrt(70 * values.length);
  }
  return 0;
}
