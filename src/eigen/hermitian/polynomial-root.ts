// A root of a consistent mass whose factor does not fit. With its diagonal D scaled to 1, a mass B has a condition
// number of some tens whatever the mesh, so a short Chebyshev series gives √B, and R = √D √B.
import { InputError } from '../../base/errors';
import type { Product } from '../../linalg/sparse';
import type { Vectors } from '../../linalg/vectors';
import { Accuracy } from '../accuracy';
import { maximizeByLanczos } from '../krylov/lanczos';
import { NO_DIAGONAL, type Operator } from '../operator';
import { ProductCounter } from '../product-counter';
import type { MassRoot } from './root';

/** The ends of B's spectrum are sought with this many products each, and then widened by this factor. */
const ENDS = { products: 200, margin: 1.2 };
/** The series then has about 1,600 terms. */
const WORST_CONDITION = 1e4;
const SERIES_ERROR = 1e-14;

export function polynomialRoot(
  vectors: Vectors,
  mass: Product,
  diagonal: MassRoot,
  counter: ProductCounter,
): MassRoot {
  const [scaled, product] = [vectors.create(), vectors.create()];
  const multiply = (v: Float64Array, target: Float64Array): void => {
    counter.pause();
    diagonal.apply(scaled, v, 'solve', false);
    mass(scaled, target);
    diagonal.apply(target, target, 'solve', false);
  };
  const [low, high] = [end(vectors, multiply, -1) / ENDS.margin, end(vectors, multiply, 1) * ENDS.margin];
  if (!(high < WORST_CONDITION * low)) {
    throw new InputError(
      'The mass matrix is indefinite, singular or nearly so, and is too large to factor. At this size it must be ' +
        'diagonal, or clearly positive definite.',
    );
  }
  const series = { multiply: chebyshevSeries(0.5, low, high), solve: chebyshevSeries(-0.5, low, high) };
  let [current, previous] = [vectors.create(), vectors.create()];
  return {
    rank: vectors.size,
    apply(target, v, action, transposed) {
      const diagonalFirst = (action === 'multiply') === transposed;
      if (diagonalFirst) diagonal.apply(current, v, action, transposed);
      else vectors.copy(current, v);
      previous.fill(0);
      vectors.scale(target, series[action][0] / 2, current);
      // Tⱼ₊₁ = 2 t Tⱼ − Tⱼ₋₁, with t = (2B − low − high)/(high − low); T₁ = t T₀
      for (let j = 1; j < series[action].length; j++) {
        multiply(current, product);
        vectors.combine(product, 2, product, -(low + high), current);
        vectors.combine(previous, Math.min(j, 2) / (high - low), product, -1, previous);
        [current, previous] = [previous, current];
        vectors.add(target, series[action][j], current);
      }
      if (!diagonalFirst) diagonal.apply(target, target, action, transposed);
    },
  };
}

function end(vectors: Vectors, multiply: Product, sign: 1 | -1): number {
  const counter = new ProductCounter({ maxEvaluations: ENDS.products }, {});
  const operator: Operator = {
    vectors,
    apply(x, y) {
      multiply(x, y);
      vectors.scale(y, sign, y);
    },
    diagonal: NO_DIAGONAL,
    norm: 1,
    value: (theta) => theta,
    theta: (value) => value,
    residual: (residual) => residual,
  };
  return vectors.space.scoped(
    () => sign * maximizeByLanczos(operator, counter.randomStart(vectors), new Accuracy({}), counter).theta,
  );
}

/** Of t to the `power` between `low` and `high`. They fall by (√κ − 1)/(√κ + 1) each, for κ = high/low. */
function chebyshevSeries(power: number, low: number, high: number): number[] {
  const terms = Math.ceil((-Math.log(SERIES_ERROR) * Math.sqrt(high / low)) / 2);
  const angles = Array.from({ length: terms }, (_, k) => (Math.PI * (k + 0.5)) / terms);
  const values = angles.map((angle) => ((high + low + (high - low) * Math.cos(angle)) / 2) ** power);
  return angles.map(
    (_, j) => (2 / terms) * values.reduce((sum, value, k) => sum + value * Math.cos(j * angles[k]), 0),
  );
}
