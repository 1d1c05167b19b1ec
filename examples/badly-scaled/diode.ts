// A diode's current in amperes: f is tiny, and so is one variable.
import { leastSquares } from './fit';

export const solution = [2e-12, 0.039];
export const x0 = [1e-11, 0.045];
export const f = leastSquares(([I, V], v) => I * (Math.exp(v / V) - 1), solution, [0.4, 0.7]);
