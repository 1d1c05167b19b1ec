import { InputError } from '../../base/errors';
import type { Product } from '../../linalg/sparse';
import type { Vectors } from '../../linalg/vectors';

/** The residual that a solve leaves, relative to its first: well below what an eigenvector is asked for. */
const REDUCTION = 1e-12;

/** Solves in place with a positive definite matrix that has no factor, with its diagonal as the preconditioner. */
export function conjugateGradients(
  vectors: Vectors,
  multiply: Product,
  inverseDiagonal: Float64Array,
  pause: () => void,
): (x: Float64Array) => void {
  const [residual, direction, product] = [0, 0, 0].map(() => vectors.create());
  return (x) => {
    vectors.copy(residual, x);
    x.fill(0);
    vectors.weigh(direction, 1, inverseDiagonal, residual);
    let square = vectors.dot(direction, residual);
    for (const goal = REDUCTION ** 2 * square; square > goal;) {
      pause();
      multiply(direction, product);
      const step = square / vectors.dot(direction, product);
      if (!(step > 0 && step < Infinity)) {
        throw new InputError(
          'The stiffness matrix is indefinite and too large to factor. With a mass, it must not be both.',
        );
      }
      vectors.add(x, step, direction);
      vectors.add(residual, -step, product);
      vectors.weigh(product, 1, inverseDiagonal, residual);
      const last = square;
      square = vectors.dot(product, residual);
      vectors.combine(direction, square / last, direction, 1, product);
    }
  };
}
