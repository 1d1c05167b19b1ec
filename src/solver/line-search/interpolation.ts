/** A point on a line. */
export interface Trial {
  step: number;
  f: number;
  slope: number;
}

/**
 * Estimates where f is least, from a point `a` where it falls and a point `b` further on.
 * NaN or Infinity if the two suggest no minimum.
 */
export function estimateMinimum(a: Trial, b: Trial, noise: number): number {
  const width = b.step - a.step;
  const turn = b.slope - a.slope;
  const secant = turn > 0 ? a.step - (width * a.slope) / turn : Infinity;
  // Values that noise could explain say nothing, but the slopes still do.
  if (Math.abs(b.f - a.f) <= 4 * noise) return secant;

  // Fit f = a.f + a.slope t + c tᵖ. Where f rises like a high power or an exponential, a cubic would
  // shorten the step by only a third at a time.
  const power = (width * turn) / (b.f - a.f - a.slope * width);
  if (b.f > a.f && turn > 0 && power > 3)
    return a.step + width * (-a.slope / turn) ** (1 / (Math.min(power, 8) - 1));

  // The cubic through both values and slopes, scaled against overflow.
  const theta = (3 * (a.f - b.f)) / width + a.slope + b.slope;
  const size = Math.max(Math.abs(theta), Math.abs(a.slope), Math.abs(b.slope));
  const gamma = size * Math.sqrt((theta / size) ** 2 - (a.slope / size) * (b.slope / size));
  const share = (gamma - a.slope + theta) / (2 * gamma + turn);
  if (share > 0) return a.step + width * share;
  return secant;
}
