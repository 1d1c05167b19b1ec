// A short search by Levenberg and Marquardt's method, where a whole one would be too dear: for each of many groups,
// and for the scale of a robust loss.
import { streamOfStart } from '../../drivers/restarts/scatter';
import type { SolveSeries } from '../../drivers/series';
import { inBox } from '../box';
import { levenbergMarquardt, type Factored } from '../levenberg-marquardt';
import { leavesOnlyNoise } from '../statistics';
import type { SumOfSquares } from '../sum-of-squares';
import { Ranking } from './ranking';
import { FitStarts, MOST_PARAMETERS } from './starts';

/** It ends once this many starts have reached the best minimum, and that leaves only noise. */
const AGREEING = 3;
const STARTS = 12;
/** The guesses behind each start grow by this many, as the cheap ones have failed. */
const GUESSES = 12;
const STEPS = 60;

/** The best minimum from `hints` and from guessed starts. Of equal ones, the first. */
export function quickSearch(sum: SumOfSquares, hints: ArrayLike<number>[], series: SolveSeries): Factored {
  const { seed, gradient, restarts = STARTS } = series.options;
  const { bounds, x0 } = sum.code;
  const ranking = new Ranking(sum, series);
  const isHalted = (): boolean => series.budget.exhausted !== undefined;
  const from = (start: ArrayLike<number>): Factored => {
    const x = inBox(start, bounds);
    const { jacobian } = sum.slopesAt(x, seed, gradient !== 'differences');
    return levenbergMarquardt(jacobian, x, { bounds, mostSteps: STEPS, tolerance: 1e-9, isHalted });
  };
  let best = from(hints[0]);
  let agreeing = 1;
  const consider = (start: ArrayLike<number>): void => {
    const found = from(start);
    if (ranking.isClearlyBetter(best.f, found.f) && ranking.aliasPenalty(best.x) === 1) return;
    const [score, than] = [ranking.score(found), ranking.score(best)];
    if (ranking.isClearlyBetter(score, than)) [best, agreeing] = [found, 1];
    else if (!ranking.isClearlyBetter(than, score)) agreeing++;
  };
  hints.slice(1).forEach(consider);
  if (restarts === 0 || x0.length > MOST_PARAMETERS) return best;

  // The hints may all share one fault, so they count as one start.
  agreeing = 1;
  const starts = new FitStarts(sum, seed);
  const residualsAt = sum.residuals(sum.code.calls(seed));
  for (let k = 1; k <= (starts.nonlinear.length > 0 ? restarts : 1) && !isHalted(); k++) {
    if (agreeing >= AGREEING && best.f < Infinity && leavesOnlyNoise(residualsAt(best.x))) break;
    if (k === STARTS / 2) starts.learn(k * GUESSES);
    consider(starts.start(streamOfStart(seed, k), k * GUESSES));
  }
  return best;
}
