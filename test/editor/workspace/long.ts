// Far too ill-conditioned to converge in 100,000 iterations with one stored pair.
const weights = Array.from({ length: 60 }, (_, i) => 10 ** (i / 5));
export const x0 = weights.map(() => 1);
export const options = {
  method: 'lbfgs',
  recipe: 'paper',
  memory: 1,
  tolerance: 1e-30,
  maxIterations: 100_000,
};
export function valueAndGradient(x: Float64Array, g: Float64Array): number {
  let f = 0;
  for (let i = 0; i < x.length; i++) {
    f += weights[i] * x[i] ** 2;
    g[i] = 2 * weights[i] * x[i];
  }
  return f;
}
