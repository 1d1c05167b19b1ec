// Chained Rosenbrock functions.
import { define, type Definition } from '../definition';

/** The coefficients of Ph. L. Toint, Mathematics of Computation 32 (1978). */
const TOINT = [
  1.25, 1.4, 2.4, 1.4, 1.75, 1.2, 2.25, 1.2, 1.0, 1.1, 1.5, 1.6, 1.25, 1.25, 1.2, 1.2, 1.4, 0.5, 0.5, 1.25,
  1.8, 0.75, 1.25, 1.4, 1.6, 2.0, 1.0, 1.6, 1.25, 2.75, 1.25, 1.25, 1.25, 3.0, 1.5, 2.0, 1.25, 1.4, 1.8, 1.5,
  2.2, 1.4, 1.5, 1.25, 2.0, 1.5, 1.25, 1.4, 0.6, 1.5,
];

const toint = (i: number): number => TOINT[i];
const sine = (i: number): number => 1.5 + Math.sin(i + 1);

/** Σ w (xᵢ₋₁ − c xᵢ²)² + (xᵢ − 1)², where 16 αᵢ² is w, or is `misplaced` as c. */
function chained(alpha: (i: number) => number, misplaced: boolean): Definition {
  return define(-1, (x, g) => {
    let f = 0;
    for (let i = 1; i < x.length; i++) {
      const factor = 16 * alpha(i) ** 2;
      const [w, c] = misplaced ? [1, factor] : [factor, 1];
      const r = x[i - 1] - c * x[i] ** 2;
      f += w * r * r + (x[i] - 1) ** 2;
      g[i - 1] += 2 * w * r;
      g[i] += 2 * (x[i] - 1) - 4 * w * r * c * x[i];
    }
    return f;
  });
}

export const CHNROSNB = chained(toint, false);
export const CHNRSNBM = chained(sine, false);
export const ERRINROS = chained(toint, true);
export const ERRINRSM = chained(sine, true);
