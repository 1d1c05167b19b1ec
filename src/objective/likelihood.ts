import { UserError } from '../base/errors';
import type { Options } from '../base/options';
import { likelihoodSpread } from '../fit/likelihood';
import { MOST_VARIABLES, uncertaintyOf } from '../fit/uncertainty';
import { variableSizes } from './layout';
import type { Minimum } from '../solver/types';
import type { LoadedObjective, MinimizeResult } from './types';
import { uncertaintyWarnings } from './uncertainty-warnings';

/** Standard errors and AIC, where f is a negative log-likelihood, or with `maximize` a log-likelihood. */
export function describeLikelihood(
  objective: LoadedObjective,
  answer: Minimum,
  options: Options,
): MinimizeResult {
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
    ? likelihoodSpread(gradient, x, variableSizes(x, objective.x0), objective.bounds)
    : undefined;
  const undetermined = spread?.undetermined;
  return {
    ...answer,
    ...uncertaintyOf(x.length, spread),
    ...(spread && {
      fit: { aic: 2 * sign * answer.f + 2 * spread.rank, ...(undetermined?.length && { undetermined }) },
    }),
    warnings: [...answer.warnings, ...uncertaintyWarnings(answer, undetermined, objective)],
  };
}
