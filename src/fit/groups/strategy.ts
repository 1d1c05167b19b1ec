// A fit for each group of points, perhaps with parameters that all of them share.
import { InputError } from '../../base/errors';
import type { Strategy } from '../../drivers/restarts/strategy';
import type { SolveSeries } from '../../drivers/series';
import { refuseUnlessCounts } from '../search/pilot';
import type { SumOfSquares } from '../sum-of-squares';
import type { Group } from '../types';
import { fitGlobally } from './global';
import { fitEach } from './separate';
import { wholeResult } from './whole';

/** `shared` are indices into x. Each group has a search of its own, so the whole has no further starts. */
export function groupStrategy(
  all: SumOfSquares,
  groups: Group[],
  shared: number[],
  series: SolveSeries,
): Strategy {
  if (shared.length > 0 && all.problem(series.options, true).constraints)
    throw new InputError('A fit with shared parameters cannot have constraints, only bounds.', {
      location: all.code.locate('shared'),
    });
  if (series.options.loss === 'poisson') refuseUnlessCounts(all);
  const sums = groups.map(({ data }) => all.on(data));
  const never = (): never => {
    throw new Error('Groups have no further starts.');
  };
  return {
    restarts: 0,
    searchesByItself: true,
    confirmsLater: true,
    first() {
      const fitted =
        shared.length > 0 ? fitGlobally(sums, shared, series) : { members: fitEach(sums, series) };
      const result = wholeResult(all, groups, fitted, series);
      series.chartEnd(result);
      return result;
    },
    furtherStart: never,
    further: never,
    better: () => undefined,
    isClearlyBetter: (f, than) => f < than,
  };
}
