// Problems in which each term involves a few neighbouring variables.
import { define, type Definition } from '../definition';

/** Σ |rᵢ|^power over Broyden's tridiagonal residuals. */
function broydenTridiagonal(x: Float64Array, g: Float64Array, power: number): number {
  const last = x.length - 1;
  let f = 0;
  for (let i = 0; i <= last; i++) {
    const r = (3 - 2 * x[i]) * x[i] - (i > 0 ? x[i - 1] : 0) - 2 * (i < last ? x[i + 1] : 0) + 1;
    const weighted = power === 2 ? r : r * Math.abs(r) ** (power - 2);
    f += weighted * r;
    g[i] += power * weighted * (3 - 4 * x[i]);
    if (i > 0) g[i - 1] -= power * weighted;
    if (i < last) g[i + 1] -= 2 * power * weighted;
  }
  return f;
}

export const BROYDN3DLS = define(-1, (x, g) => broydenTridiagonal(x, g, 2));

export const BROYDN7D = define(1, (x, g) => {
  const half = x.length / 2;
  let f = broydenTridiagonal(x, g, 7 / 3);
  for (let i = 0; i < half; i++) {
    const r = x[i] + x[i + half];
    const weighted = r * Math.cbrt(Math.abs(r));
    f += weighted * r;
    g[i] += (7 / 3) * weighted;
    g[i + half] += (7 / 3) * weighted;
  }
  return f;
});

/** As in CUTEst, the middle rows swap square and cube. */
export const BRYBND = define(1, (x, g) => {
  const n = x.length;
  let f = 0;
  for (let i = 0; i < n; i++) {
    const middle = i >= 5 && i < n - 2;
    const first = Math.max(0, i - 5);
    let r = 2 * x[i] + 5 * x[i] * x[i] * (middle ? 1 : x[i]);
    for (let j = first; j < i; j++) r -= x[j] + x[j] * x[j] * (middle ? x[j] : 1);
    if (i + 1 < n) r -= x[i + 1] + x[i + 1] ** 2;
    f += r * r;
    g[i] += 2 * r * (2 + x[i] * (middle ? 10 : 15 * x[i]));
    for (let j = first; j < i; j++) g[j] -= 2 * r * (1 + x[j] * (middle ? 3 * x[j] : 2));
    if (i + 1 < n) g[i + 1] -= 2 * r * (1 + 2 * x[i + 1]);
  }
  return f;
});

export const CHAINWOO = define(
  (i) => [-3, -1, -3, -1][i] ?? -2,
  (x, g) => {
    let f = 1;
    for (let i = 0; i + 3 < x.length; i += 2) {
      const [a, b, c, d] = [x[i], x[i + 1], x[i + 2], x[i + 3]];
      const [p, q, r, s] = [b - a * a, d - c * c, b + d - 2, b - d];
      f += 100 * p * p + (1 - a) ** 2 + 90 * q * q + (1 - c) ** 2 + 10 * r * r + (s * s) / 10;
      g[i] -= 400 * p * a + 2 * (1 - a);
      g[i + 1] += 200 * p + 20 * r + s / 5;
      g[i + 2] -= 360 * q * c + 2 * (1 - c);
      g[i + 3] += 180 * q + 20 * r - s / 5;
    }
    return f;
  },
);

export const POWELLSG = define(
  (i) => [3, -1, 0, 1][i % 4],
  (x, g) => {
    let f = 0;
    for (let i = 0; i < x.length; i += 4) {
      const [p, q] = [x[i] + 10 * x[i + 1], x[i + 2] - x[i + 3]];
      const [r, s] = [x[i + 1] - 2 * x[i + 2], x[i] - x[i + 3]];
      const [r3, s3] = [r * r * r, s * s * s];
      f += p * p + 5 * q * q + r3 * r + 10 * s3 * s;
      g[i] = 2 * p + 40 * s3;
      g[i + 1] = 20 * p + 4 * r3;
      g[i + 2] = 10 * q - 8 * r3;
      g[i + 3] = -10 * q - 40 * s3;
    }
    return f;
  },
);

/** qᵢ sums xᵢ and the next `band` variables. */
export function curly(band: number): Definition {
  return (n) => {
    const slopes = new Float64Array(n);
    return define(
      (i) => (0.0001 * (i + 1)) / (n + 1),
      (x, g) => {
        let f = 0;
        // Both window sums slide, and start afresh every 16 terms so that rounding cannot build up.
        for (let i = 0, q = 0; i < n; i++) {
          q = i % 16 === 0 ? windowSum(x, i, i + band) : q - x[i - 1] + (i + band < n ? x[i + band] : 0);
          f += q * (q * (q * q - 20) - 0.1);
          slopes[i] = q * (4 * q * q - 40) - 0.1;
        }
        for (let i = 0; i < n; i++) {
          g[i] =
            i % 16 === 0
              ? windowSum(slopes, i - band, i)
              : g[i - 1] + slopes[i] - (i > band ? slopes[i - band - 1] : 0);
        }
        return f;
      },
    )(n);
  };
}

function windowSum(values: Float64Array, first: number, last: number): number {
  let total = 0;
  for (let i = Math.max(first, 0); i <= Math.min(last, values.length - 1); i++) total += values[i];
  return total;
}

/** The last term is added, as in CUTEst. */
export const FLETBV3M = define(
  (i, n) => (i + 1) / (n + 1),
  (x, g) => {
    const n = x.length;
    const k = (n + 1) ** 2;
    let f = x[n - 1] ** 2 / 2;
    for (let i = 0; i < n; i++) {
      const [before, after] = [i > 0 ? x[i - 1] : 0, i < n - 1 ? x[i + 1] : 0];
      f += (x[i] - before) ** 2 / 2 - k * Math.cos(x[i]) + 100 * (1 + 2 * k) * Math.sin(x[i] / 100);
      g[i] = 1e-8 * (2 * x[i] - before - after + k * Math.sin(x[i]) + (1 + 2 * k) * Math.cos(x[i] / 100));
    }
    return 1e-8 * f;
  },
);
