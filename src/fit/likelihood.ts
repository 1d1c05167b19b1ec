// Standard errors at the minimum of a negative log-likelihood: the covariance is the inverse of its Hessian.
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { UserError } from '../base/errors';
import type { Restartable } from '../drivers/restarts/strategy';
import type { SolveSeries } from '../drivers/series';
import type { Bounds, Minimum } from '../solver/types';
import { freeVariables, variableSizes } from './box';
import { differenceJacobian } from './differences';
import { dot } from './incremental-qr';
import { describeProfiles, Profiles } from './profile';
import { solverSurface } from './surfaces';
import { combination, tangentBasis } from './tangent';
import type { FitDescription, Residuals } from './types';
import { MOST_VARIABLES, uncertaintyOf, uncertaintyWarnings, type CovarianceFactor } from './uncertainty';
import type { Variables } from './user-code';

/** An eigenvalue within this factor of the Hessian's error may be nothing but that error. */
const MARGIN = 10;
/** Along a symmetry the curvature is not 0 but about the gradient that is left at the solution. */
const LEAST_CURVATURE = 1e-9;
/** Errors are checked against the profile for up to this many variables. */
const MOST_CHECKED = 12;
/** How far a negative log-likelihood rises at one standard error. */
const UNIT = 0.5;

/** Standard errors and AIC, where f is a negative log-likelihood, or with `maximize` a log-likelihood. */
export function describeLikelihood(
  objective: Restartable & Variables,
  answer: Minimum,
  series: SolveSeries,
): Minimum & FitDescription {
  const { options } = series;
  const sign = options.maximize ? -1 : 1;
  const x = Float64Array.from(answer.x);
  const settings =
    answer.gradientSource === 'differences' ? ({ ...options, gradient: 'differences' } as const) : options;
  const problem = objective.problem(settings, true);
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
    ? covarianceFactor(gradient, x, variableSizes(x, objective.x0), objective.bounds, answer.activeNormals)
    : undefined;
  const uncertainty = uncertaintyOf(x.length, spread);
  if (!spread)
    return {
      ...answer,
      ...uncertainty,
      warnings: [...answer.warnings, ...uncertaintyWarnings(answer, undefined, objective.names)],
    };

  const surface = solverSurface(() => objective.problem(settings, true), UNIT, series);
  const profiles = new Profiles(surface, { x, f: sign * answer.f }, uncertainty, objective);
  const checked = x.length <= MOST_CHECKED ? spread.free : [];
  const { intervals, fit, warnings } = describeProfiles(
    profiles,
    { checked, blind: spread.undetermined },
    Infinity,
    series,
  );
  // At a corner the Hessian says nothing, though the data do.
  const undetermined = spread.undetermined.filter(
    (j) => !fit?.profileErrors?.some(({ index }) => index === j),
  );
  const estimated = spread.rank + spread.undetermined.length - undetermined.length;
  return {
    ...answer,
    ...uncertainty,
    ...(intervals && { intervals }),
    fit: {
      aic: 2 * sign * answer.f + 2 * estimated,
      ...(undetermined.length > 0 && { undetermined }),
      ...fit,
    },
    warnings: [
      ...answer.warnings,
      ...uncertaintyWarnings(answer, undetermined, objective.names),
      ...warnings,
    ],
  };
}

/** `gradient` is that of the negative log-likelihood. Undefined where it has no finite Hessian. */
function covarianceFactor(
  gradient: Residuals,
  x: Float64Array,
  sizes: Float64Array,
  bounds: Bounds | undefined,
  normals: number[][] | undefined,
): (CovarianceFactor & { rank: number }) | undefined {
  const free = freeVariables(x, bounds);
  const pick = (values: Float64Array): Float64Array => Float64Array.from(free, (j) => values[j]);
  if (free.length === 0) return { free, factor: [], undetermined: [], rank: 0 };
  const { jacobian, error } = differenceJacobian((point) => pick(gradient(point)), x, sizes, bounds);
  let hessian: Float64Array[] = [];
  jacobian(x, (columns) => (hessian = free.map((j) => columns[j])));
  if (!hessian.every((column) => column.every(Number.isFinite))) return undefined;

  // With a unit diagonal, the eigenvalues do not depend on the variables' units.
  const scales = free.map((j, i) => Math.sqrt(Math.abs(hessian[i][i])) || 1 / sizes[j]);
  const scaled = hessian.map((column, i) =>
    column.map((entry, j) => (entry + hessian[j][i]) / 2 / scales[i] / scales[j]),
  );
  const basis = tangentBasis(normals, free, scales);
  if (basis.length === 0) return { free: [], factor: [], undetermined: [], rank: 0 };
  const reduced = basis
    .map((unit) => combination(scaled, unit))
    .map((image) => basis.map((unit) => dot(unit, image)));
  const { realEigenvalues: values, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(reduced), {
    assumeSymmetric: true,
  });
  const vectors = values.map((_, k) => combination(basis, eigenvectorMatrix.getColumn(k)));
  const least = Math.max(MARGIN * error, LEAST_CURVATURE);
  const kept = [...values.keys()].filter((k) => values[k] > least);
  return {
    free,
    rank: kept.length,
    factor: free.map((_, i) => kept.map((k) => vectors[k][i] / Math.sqrt(values[k]) / scales[i])),
    undetermined: free.filter((_, i) =>
      values.some((value, k) => value <= least && vectors[k][i] ** 2 > Math.min(least, 0.5 / free.length)),
    ),
  };
}
