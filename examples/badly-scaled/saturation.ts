// A saturating rise whose height and rate are six powers of ten apart.
import { leastSquares } from './fit';

export const solution = [240, 5.5e-4];
export const x0 = [500, 1e-4];
export const f = leastSquares(([a, k], t) => a * (1 - Math.exp(-k * t)), solution, [70, 800]);
