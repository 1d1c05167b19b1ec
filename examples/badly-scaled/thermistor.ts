// Resistance against temperature, in a long curved valley.
import { leastSquares } from './fit';

export const solution = [0.0056, 6180, 345];
export const x0 = [0.02, 4000, 250];
export const f = leastSquares(([a, b, c], t) => a * Math.exp(b / (t + c)), solution, [50, 125]);
