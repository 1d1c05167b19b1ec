// Sums of squares in which every residual involves every variable.
import { define, type Definition } from '../definition';

/** The number of residuals of the ARGLIN problems. */
const M = 400;

const sum = (x: Float64Array): number => x.reduce((total, entry) => total + entry, 0);

export const ARGLINA = define(1, (x, g) => {
  const n = x.length;
  const shift = (2 * sum(x)) / M + 1;
  let f = (M - n) * shift ** 2;
  let common = (M - n) * shift;
  for (let i = 0; i < n; i++) {
    f += (x[i] - shift) ** 2;
    common -= x[i] - shift;
  }
  for (let i = 0; i < n; i++) g[i] = 2 * (x[i] - shift) + (4 * common) / M;
  return f;
});

/** Σ (i S − 1)² with S = Σ j xⱼ. `border` variables at each end are left out, with as many residuals. */
function rankOne(border: number): Definition {
  return define(1, (x, g) => {
    let S = 0;
    for (let j = border; j < x.length - border; j++) S += (j + 1) * x[j];
    let f = 2 * border;
    let slope = 0;
    for (let i = 1; i <= M - 2 * border; i++) {
      f += (i * S - 1) ** 2;
      slope += 2 * i * (i * S - 1);
    }
    for (let j = border; j < x.length - border; j++) g[j] = (j + 1) * slope;
    return f;
  });
}

export const ARGLINB = rankOne(0);
export const ARGLINC = rankOne(1);

export const ARGTRIGLS = define(
  (_, n) => 1 / n,
  (x, g) => {
    const n = x.length;
    const C = sum(x.map(Math.cos));
    let f = 0;
    let residuals = 0;
    for (let i = 0; i < n; i++) {
      const [cos, sin] = [Math.cos(x[i]), Math.sin(x[i])];
      const r = C + (i + 1) * (cos + sin) - n - (i + 1);
      f += r * r;
      residuals += r;
      g[i] = 2 * r * (i + 1) * (cos - sin);
    }
    for (let i = 0; i < n; i++) g[i] -= 2 * residuals * Math.sin(x[i]);
    return f;
  },
);

/** The product covers the first ten variables only, as in CUTEst. */
export const BROWNAL = define(0.5, (x, g) => {
  const n = x.length;
  const shift = sum(x) - (n + 1);
  let f = 0;
  let residuals = 0;
  for (let i = 0; i < n - 1; i++) {
    f += (x[i] + shift) ** 2;
    residuals += x[i] + shift;
    g[i] = 2 * (x[i] + shift);
  }
  for (let i = 0; i < n; i++) g[i] += 2 * residuals;
  const productWithout = (skip: number): number =>
    x.subarray(0, 10).reduce((p, entry, i) => (i === skip ? p : p * entry), 1);
  const last = productWithout(-1) - 1;
  for (let i = 0; i < 10; i++) g[i] += 2 * last * productWithout(i);
  return f + last * last;
});

export const HILBERTA = define(-3, (x, g) => {
  let f = 0;
  for (let i = 0; i < x.length; i++) {
    for (let j = 0; j < x.length; j++) g[i] += x[j] / (i + j + 1);
    f += (x[i] * g[i]) / 2;
  }
  return f;
});
