// A reaction rate against temperature: a huge factor, and an energy inside an exponential.
import { leastSquares } from './fit';

export const solution = [3e9, 7.5e4];
export const x0 = [1e9, 7e4];
export const f = leastSquares(([A, E], T) => A * Math.exp(-E / (8.314 * T)), solution, [300, 400]);
