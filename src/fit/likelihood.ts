// Standard errors at the minimum of a negative log-likelihood: the covariance is the inverse of its Hessian.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Bounds } from '../solver/types';
import { differenceJacobian } from './differences';
import type { Residuals } from './types';
import { freeVariables, type Spread } from './uncertainty';

/** An eigenvalue within this factor of the Hessian's error may be nothing but that error. */
const MARGIN = 10;
/** Along a symmetry the curvature is not 0 but about the gradient that is left at the solution. */
const LEAST_CURVATURE = 1e-9;

/** `gradient` is that of the negative log-likelihood. Undefined where it has no finite Hessian. */
export function likelihoodSpread(
  gradient: Residuals,
  x: Float64Array,
  sizes: Float64Array,
  bounds: Bounds | undefined,
): (Spread & { rank: number }) | undefined {
  const free = freeVariables(x, bounds);
  if (free.length === 0) return { free, factor: [], undetermined: [], rank: 0 };
  const { jacobian, error } = differenceJacobian((point) => pick(gradient(point), free), x, sizes, bounds);
  let hessian: Float64Array[] = [];
  jacobian(x, (columns) => (hessian = free.map((j) => columns[j])));
  if (!hessian.every((column) => column.every(Number.isFinite))) return undefined;

  // With a unit diagonal, the eigenvalues do not depend on the variables' units.
  const scales = free.map((_, i) => Math.sqrt(Math.abs(hessian[i][i])) || Infinity);
  const scaled = free.map((_, i) =>
    free.map((_j, j) => (hessian[i][j] + hessian[j][i]) / 2 / scales[i] / scales[j]),
  );
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
    new Matrix(scaled),
    {
      assumeSymmetric: true,
    },
  );
  const least = Math.max(MARGIN * error, LEAST_CURVATURE);
  const kept = [...values.keys()].filter((k) => values[k] > least);
  return {
    free,
    rank: kept.length,
    factor: free.map((_, i) => kept.map((k) => vectors.get(i, k) / Math.sqrt(values[k]) / scales[i])),
    undetermined: free.filter((_, i) =>
      values.some((value, k) => value <= least && vectors.get(i, k) ** 2 > least),
    ),
  };
}

function pick(values: Float64Array, indices: number[]): Float64Array {
  return Float64Array.from(indices, (j) => values[j]);
}
