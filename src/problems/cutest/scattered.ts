// Problems whose terms involve single variables, or variables far apart.
import { define, type Definition } from '../definition';

/** Dixon and Maany's family, with weights wᵢ = (i/n)^power. */
export function dixmaan(beta: number, gamma: number, power: number): Definition {
  return (n) => {
    const m = n / 3;
    const w = Float64Array.from({ length: n }, (_, i) => ((i + 1) / n) ** power);
    return define(2, (x, g) => {
      let f = 1;
      for (let i = 0; i < n; i++) {
        const square = x[i] * x[i];
        f += w[i] * square;
        g[i] += 2 * w[i] * x[i];
        if (i < n - 1) {
          const q = x[i + 1] + x[i + 1] ** 2;
          f += beta * square * q * q;
          g[i] += 2 * beta * x[i] * q * q;
          g[i + 1] += 2 * beta * square * q * (1 + 2 * x[i + 1]);
        }
        if (i < 2 * m) {
          const cube = x[i + m] * x[i + m] * x[i + m];
          f += gamma * square * cube * x[i + m];
          g[i] += 2 * gamma * x[i] * cube * x[i + m];
          g[i + m] += 4 * gamma * square * cube;
        }
        if (i < m) {
          f += gamma * w[i] * x[i] * x[i + 2 * m];
          g[i] += gamma * w[i] * x[i + 2 * m];
          g[i + 2 * m] += gamma * w[i] * x[i];
        }
      }
      return f;
    })(n);
  };
}

export const NONCVXU2 = define(
  (i) => i + 1,
  (x, g) => {
    const n = x.length;
    let f = 0;
    for (let i = 0; i < n; i++) {
      const [j, k] = [(3 * i + 1) % n, (7 * i + 4) % n];
      const v = x[i] + x[j] + x[k];
      const slope = 2 * v - 4 * Math.sin(v);
      f += v * v + 4 * Math.cos(v);
      g[i] += slope;
      g[j] += slope;
      g[k] += slope;
    }
    return f;
  },
);

export const POWER = define(1, (x, g) => {
  let q = 0;
  for (let i = 0; i < x.length; i++) q += (i + 1) * x[i] ** 2;
  for (let i = 0; i < x.length; i++) g[i] = 4 * q * (i + 1) * x[i];
  return q * q;
});

const STRIDES = [1, 2, 3, 5, 7, 11];

export const SPARSQUR = define(0.5, (x, g) => {
  const n = x.length;
  let f = 0;
  for (let i = 1; i <= n; i++) {
    let q = 0;
    for (const k of STRIDES) q += x[(k * i - 1) % n] ** 2;
    f += (i * q * q) / 8;
    for (const k of STRIDES) g[(k * i - 1) % n] += (i * q * x[(k * i - 1) % n]) / 2;
  }
  return f;
});

/** A diagonal quadratic whose eigenvalues form four evenly spaced runs. */
export const TESTQUAD: Definition = (n) => {
  const quarter = Math.floor(n / 4);
  const spaced = (count: number, from: number, to: number): number[] =>
    Array.from({ length: count }, (_, i) => from + ((to - from) * i) / (count - 1));
  const lambda = Float64Array.from([
    ...spaced(quarter, 1, 10),
    ...spaced(quarter, 499_995, 500_005),
    ...spaced(quarter, 999_990, 1e6),
    ...spaced(n - 3 * quarter, 1, 1e6),
  ]);
  return define(1, (x, g) => {
    let f = 0;
    for (let i = 0; i < n; i++) {
      g[i] = lambda[i] * x[i];
      f += (g[i] * x[i]) / 2;
    }
    return f;
  })(n);
};
