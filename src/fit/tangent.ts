// The directions in which a minimum may move while its active constraints hold.
import { dot, sumOfSquares } from './incremental-qr';

/** A vector that adds less than this share of its length to the others depends on them. */
const DEPENDENT = 1e-7;

/**
 * An orthonormal basis of the directions at right angles to all `normals`, in the variables `free`, each multiplied
 * by its scale. Without normals it is the identity.
 */
export function tangentBasis(
  normals: number[][] | undefined,
  free: number[],
  scales: number[],
): Float64Array[] {
  const axes = free.map((_, at) => Float64Array.from(free, (_j, k) => Number(k === at)));
  if (!normals?.length) return axes;
  const basis: Float64Array[] = [];
  const extend = (vector: Float64Array): void => {
    const length = Math.sqrt(sumOfSquares(vector));
    // Gram and Schmidt's method, twice for its rounding.
    for (const unit of [...basis, ...basis]) {
      const share = dot(unit, vector);
      unit.forEach((entry, at) => (vector[at] -= share * entry));
    }
    const rest = Math.sqrt(sumOfSquares(vector));
    if (rest > DEPENDENT * length) basis.push(vector.map((entry) => entry / rest));
  };
  for (const normal of normals) extend(Float64Array.from(free, (j, at) => normal[j] / scales[at]));
  const across = basis.length;
  axes.forEach(extend);
  // What is left of a variable that the constraints fix is rounding.
  return basis.slice(across).map((unit) => unit.map((entry) => (Math.abs(entry) < 1e-12 ? 0 : entry)));
}

/** Σ weights[k] · vectors[k] */
export function combination(vectors: Float64Array[], weights: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(vectors[0]?.length ?? 0);
  vectors.forEach((vector, k) => {
    if (weights[k] !== 0) for (let i = 0; i < sum.length; i++) sum[i] += weights[k] * vector[i];
  });
  return sum;
}
