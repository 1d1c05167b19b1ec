// A peak in SI units: a wavelength and width near 1e-7 and 1e-9, and a height near 1e4.
import { leastSquares } from './fit';

export const solution = [1.2e4, 5.89e-7, 2e-9];
export const x0 = [8e3, 5.88e-7, 3e-9];
export const f = leastSquares(
  ([h, centre, width], t) => h * Math.exp(-(((t - centre) / width) ** 2)),
  solution,
  [5.82e-7, 5.96e-7],
);
