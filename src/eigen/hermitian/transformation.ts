// The symmetric operators whose outer eigenvalues stand for a region of the pencil's spectrum. All act on z = Rᵀx, so a
// vector that one of them found is locked for all.
import { NO_DIAGONAL, type Operator } from '../operator';
import type { MassRoot } from './root';
import type { Pencil, ScaledMatrix } from './pencil';
import type { Sign } from './region';

export interface Transformation extends Operator {
  /** The pencil's eigenvector x for the operator's z, at any length. They may be one array. Left out where it is z itself. */
  recover?(x: Float64Array, z: Float64Array): void;
}

/** ±R⁻¹KR⁻ᵀ */
export function directTransformation(pencil: Pencil, root: MassRoot | undefined, sign: Sign): Transformation {
  const { operator, stiffness, mass } = pencil;
  const { vectors } = operator;
  const x = root && vectors.create();
  return {
    vectors,
    apply(z, product) {
      if (x) root.apply(x, z, 'solve', true);
      operator.apply(x ?? z, product);
      root?.apply(product, product, 'solve', false);
      if (sign < 0) vectors.scale(product, -1, product);
    },
    diagonal: NO_DIAGONAL,
    norm: (mass ? scaledNorm(stiffness!, mass) : operator.norm) || 1,
    value: (theta) => operator.value(sign * theta),
    theta: (value) => sign * operator.theta(value),
    residual: (residual, theta) => operator.residual(residual, sign * theta),
    recover:
      root &&
      ((target, z) => {
        root.apply(target, z, 'solve', true);
        root.purify?.(target);
      }),
  };
}

/** The largest row sum of K, once M's diagonal is scaled to 1. */
function scaledNorm({ stored, scale }: ScaledMatrix, mass: ScaledMatrix): number {
  const { starts, indices, real, diagonal } = stored;
  const weights = mass.stored.diagonal.map((entry) => entry && 1 / Math.sqrt(mass.scale * entry));
  const sums = diagonal.map((entry, i) => Math.abs(scale * entry) * weights[i] ** 2);
  for (let i = 0; i < sums.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(scale * real[k]) * weights[i] * weights[indices[k]];
      sums[i] += size;
      sums[indices[k]] += size;
    }
  }
  return sums.reduce((a, b) => Math.max(a, b));
}
