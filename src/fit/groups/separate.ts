// Groups that share nothing.
import { UserError } from '../../base/errors';
import { counted } from '../../base/format';
import type { SolveSeries } from '../../drivers/series';
import { inBox, isFixed } from '../box';
import { underLoss } from '../search/pilot';
import { FitStrategy } from '../search/strategy';
import type { FitMinimum } from '../solution';
import type { SumOfSquares } from '../sum-of-squares';
import type { FitDescription } from '../types';

/** One group's answer, or why it has none. */
export type Member = (FitMinimum & FitDescription) | Unfitted;

export interface Unfitted {
  status: 'failed' | 'budget' | 'cancelled';
  message: string;
  x?: undefined;
}

/** The answers of this many earlier groups are tried as starts. */
const NEIGHBOURS = 2;

export function fitEach(sums: SumOfSquares[], series: SolveSeries): Member[] {
  const answers: Float64Array[] = [];
  return sums.map((squares) =>
    unlessUnfit(squares, series, () => {
      const hints = answers.slice(-NEIGHBOURS);
      const { sum, hint } = underLoss(squares, series, [squares.code.x0, ...hints]);
      const strategy = new FitStrategy(sum, series);
      const x0 = inBox(sum.code.x0, sum.code.bounds);
      const answer = strategy.searchQuickly(x0, hint ? [hint] : hints, series.iterations < 0);
      if (answer.status === 'converged') answers.push(Float64Array.from(answer.x));
      return strategy.describe(answer, answer);
    }),
  );
}

/** What would refuse a single fit fails only its own group. */
export function unlessUnfit<Result>(
  { terms, code }: SumOfSquares,
  series: SolveSeries,
  fit: () => Result,
): Result | Unfitted {
  const halt = series.budget.exhausted;
  if (halt) return { status: halt.status, message: `${halt.message} before this group.` };
  const free = [...code.x0.keys()].filter((j) => !isFixed(j, code.bounds)).length;
  if (terms.count < Math.max(1, free))
    return {
      status: 'failed',
      message: `It has ${counted(terms.count, 'usable point')}, but ${counted(free, 'parameter')} to fit.`,
    };
  try {
    return fit();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return { status: 'failed', message: error.message };
  }
}
