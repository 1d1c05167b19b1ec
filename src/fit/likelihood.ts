// Standard errors at the minimum of a negative log-likelihood: the covariance is the inverse of its Hessian.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { UserError } from '../base/errors';
import type { Options } from '../base/options';
import type { Restartable } from '../drivers/restarts/strategy';
import type { Bounds, Minimum } from '../solver/types';
import { differenceJacobian } from './differences';
import type { FitDescription, Residuals } from './types';
import { freeVariables, variableSizes } from './box';
import { MOST_VARIABLES, uncertaintyOf, uncertaintyWarnings, type CovarianceFactor } from './uncertainty';
import type { Variables } from './user-code';

/** An eigenvalue within this factor of the Hessian's error may be nothing but that error. */
const MARGIN = 10;
/** Along a symmetry the curvature is not 0 but about the gradient that is left at the solution. */
const LEAST_CURVATURE = 1e-9;

/** Standard errors and AIC, where f is a negative log-likelihood, or with `maximize` a log-likelihood. */
export function describeLikelihood(
  objective: Restartable & Variables,
  answer: Minimum,
  options: Options,
): Minimum & FitDescription {
  const sign = options.maximize ? -1 : 1;
  const x = Float64Array.from(answer.x);
  const problem = objective.problem(
    answer.gradientSource === 'differences' ? { ...options, gradient: 'differences' } : options,
    true,
  );
  const gradient = (point: Float64Array): Float64Array => {
    const g = new Float64Array(x.length).fill(NaN);
    try {
      if (Number.isFinite(problem.value(point))) problem.gradient(point, g);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
    }
    return g.map((slope) => sign * slope);
  };
  const isWanted = answer.status === 'converged' && x.length <= MOST_VARIABLES;
  const spread = isWanted
    ? covarianceFactor(gradient, x, variableSizes(x, objective.x0), objective.bounds)
    : undefined;
  const undetermined = spread?.undetermined;
  return {
    ...answer,
    ...uncertaintyOf(x.length, spread),
    ...(spread && {
      fit: { aic: 2 * sign * answer.f + 2 * spread.rank, ...(undetermined?.length && { undetermined }) },
    }),
    warnings: [...answer.warnings, ...uncertaintyWarnings(answer, undetermined, objective.names)],
  };
}

/** `gradient` is that of the negative log-likelihood. Undefined where it has no finite Hessian. */
function covarianceFactor(
  gradient: Residuals,
  x: Float64Array,
  sizes: Float64Array,
  bounds: Bounds | undefined,
): (CovarianceFactor & { rank: number }) | undefined {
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
