// Two ways to minimise again around a minimum, for its profiles. Neither is counted among the run's evaluations.
import { UserError } from '../base/errors';
import { SolveSeries } from '../drivers/series';
import type { Problem } from '../solver/types';
import { withBounds } from './box';
import { factoredAt, levenbergMarquardt } from './levenberg-marquardt';
import type { Surface } from './profile';
import type { Jacobian } from './types';

/** For each point of a profile. */
const MOST_EVALUATIONS = 2000;

export function leastSquaresSurface(jacobian: Jacobian, unit: number, { budget }: SolveSeries): Surface {
  const isHalted = (): boolean => budget.exhausted !== undefined;
  return {
    unit,
    value: (x) => factoredAt(jacobian, x).f,
    minimize: (start, bounds) => levenbergMarquardt(jacobian, start, { bounds, isHalted }),
  };
}

/** By the solver. With the option `maximize`, the surface is that of −f. */
export function solverSurface(
  problemOf: () => Problem,
  unit: number,
  { options, budget }: SolveSeries,
): Surface {
  const sign = options.maximize ? -1 : 1;
  const cancelled = (): boolean => budget.exhausted !== undefined;
  const own = {
    ...options,
    recipe: 'tuned',
    stop: 'tuned',
    lineSearch: 'wolfe',
    maxEvaluations: undefined,
  } as const;
  const sampled = problemOf();
  const orNaN = <T>(work: () => T, fault: T): T => {
    try {
      return work();
    } catch (error) {
      if (error instanceof UserError) return fault;
      throw error;
    }
  };
  const value = (x: Float64Array): number => orNaN(() => sign * sampled.value(x, true), NaN);
  return {
    unit,
    value,
    isConstrained: sampled.constraints !== undefined,
    minimize(start, bounds) {
      if (!sampled.constraints && bounds.lower.every((lower, j) => lower === bounds.upper[j]))
        return { x: start, f: value(start) };
      const series = new SolveSeries(own, { cancelled });
      return orNaN(
        () => {
          const { x, f, violation } = series.solve(withBounds(problemOf(), bounds), start, {
            maxEvaluations: MOST_EVALUATIONS,
          });
          return { x: Float64Array.from(x), f: violation ? NaN : sign * f };
        },
        { x: start, f: NaN },
      );
    },
  };
}
