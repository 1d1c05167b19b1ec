// Student's t distribution. With infinite degrees of freedom it is the normal one.

/** Beyond this, t is normal to eight digits, and rounding would cost as many. */
const MOST_DEGREES = 1e8;

/** The chance that |T| exceeds t: the incomplete beta function I(x; ν/2, 1/2) at x = ν/(ν + t²). */
export function studentTail(t: number, degreesOfFreedom: number): number {
  const a = Math.min(degreesOfFreedom, MOST_DEGREES) / 2;
  const odds = (t * t) / (2 * a);
  const [x, rest] = [1 / (1 + odds), 1 / (1 + 1 / odds)];
  const front = Math.exp(logGammaRatio(a) - a * Math.log1p(odds)) * Math.sqrt(rest / Math.PI);
  return rest > 1.5 / (a + 2.5) ? front * betaFraction(x, a, 0.5) : 1 - front * betaFraction(rest, 0.5, a);
}

/** The t for which |T| ≤ t has the chance `level`: how many standard errors make half of an interval. */
export function studentQuantile(level: number, degreesOfFreedom: number): number {
  let [low, high] = [1e-20, 1e20];
  while (high > low * (1 + 1e-14)) {
    const middle = Math.sqrt(low * high);
    if (studentTail(middle, degreesOfFreedom) > 1 - level) low = middle;
    else high = middle;
  }
  return high;
}

/** ln(Γ(a + ½) / Γ(a)), by Stirling's series. */
function logGammaRatio(a: number): number {
  if (a < 25) return logGammaRatio(a + 1) - Math.log1p(0.5 / a);
  return Math.log(a) / 2 - 1 / (8 * a) + 1 / (192 * a ** 3) - 1 / (640 * a ** 5) + 17 / (14336 * a ** 7);
}

/** I(x; a, b) over xᵃ(1 − x)ᵇ/B(a, b): a continued fraction, by Lentz's method. */
function betaFraction(x: number, a: number, b: number): number {
  let [value, c, d] = [1, 1, 0];
  for (let k = 1, change = 0; k < 1000 && Math.abs(change - 1) > 1e-15; k++) {
    const m = k >> 1;
    const term = ((k % 2 ? -(a + m) * (a + b + m) : m * (b - m)) * x) / ((a + k - 1) * (a + k));
    d = 1 / (1 + term * d);
    c = 1 + term / c;
    if (k % 2) change = c * d;
    value *= c * d;
  }
  return 1 / (a * value);
}
