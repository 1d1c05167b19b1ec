// Gradient steps with Barzilai and Borwein's length, sᵀs / sᵀy.
// A whole method is a generator that yields each iterate. It is counted, timed and stopped for you.

/** A step must end below the highest of this many recent values of f. */
const window = 10;

interface Problem {
  x0: Float64Array;
  f: (x: ArrayLike<number>) => number;
  gradient: (x: ArrayLike<number>) => Float64Array;
  /** ±Infinity where a variable has no bound. */
  lower: Float64Array;
  upper: Float64Array;
}

export function* method({ x0, f, gradient, lower, upper }: Problem) {
  let [x, g, recent] = [x0, gradient(x0), [f(x0)]];
  let step = 1 / Math.sqrt(dot(g, g));
  for (;;) {
    const next = x.map((value, i) => Math.min(Math.max(value - step * g[i], lower[i]), upper[i]));
    const s = next.map((value, i) => value - x[i]);
    if (dot(s, s) === 0) return;
    if (!(f(next) <= Math.max(...recent) + 1e-4 * dot(g, s))) {
      step /= 2;
      continue;
    }
    const nextG = gradient(next);
    const sy = dot(s, nextG) - dot(s, g);
    step = sy > 0 ? dot(s, s) / sy : 4 * step;
    [x, g, recent] = [next, nextG, [...recent, f(next)].slice(-window)];
    yield x;
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
