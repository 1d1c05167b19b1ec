// Two decays that are hard to tell apart, on a background.
import { leastSquares } from './fit';

export const solution = [2e4, 0.03, 500, 0.004, 12];
export const x0 = [1e4, 0.05, 1000, 0.002, 0];
export const f = leastSquares(
  ([a, k, b, l, c], t) => a * Math.exp(-k * t) + b * Math.exp(-l * t) + c,
  solution,
  [0, 900],
);
