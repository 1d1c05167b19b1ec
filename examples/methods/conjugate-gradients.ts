// Nonlinear conjugate gradients, with Hager and Zhang's β. It takes no account of bounds.
// A whole method is a generator that yields each iterate. It is counted, timed and stopped for you.

/** The weight of the term that keeps d downhill. With 0, β is that of Hestenes and Stiefel. */
const weight = 2;

interface Problem {
  x0: Float64Array;
  gradient: (x: ArrayLike<number>) => Float64Array;
  /** A step length along d by the chosen line search, or 0 if there is none. */
  search: (x: ArrayLike<number>, d: ArrayLike<number>) => number;
}

export function* method({ x0, gradient, search }: Problem) {
  let [x, g] = [x0, gradient(x0)];
  let d = g.map((slope) => -slope);
  let guess = 1 / Math.sqrt(dot(g, g));
  for (;;) {
    // The search tries a step of 1 first, so it gets d at the length that is likely to suit.
    const tried = d.map((value) => guess * value);
    const step = search(x, tried);
    if (step === 0) return;
    yield (x = x.map((value, i) => value + step * tried[i]));

    const nextG = gradient(x);
    const y = nextG.map((slope, i) => slope - g[i]);
    const dy = dot(d, y);
    const beta = dy > 0 ? (dot(y, nextG) - (weight * dot(y, y) * dot(d, nextG)) / dy) / dy : 0;
    const curvature = dy / (step * guess * dot(d, d));
    g = nextG;
    d = d.map((value, i) => beta * value - g[i]);
    if (!(dot(g, d) < 0)) d = g.map((slope) => -slope);
    if (curvature > 0) guess = -dot(g, d) / (curvature * dot(d, d));
  }
}

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}
