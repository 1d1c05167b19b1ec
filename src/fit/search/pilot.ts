// A first rough fit under a loss. It gives a robust loss its scale, and the search a start that is hard to guess.
import { InputError } from '../../base/errors';
import type { SolveSeries } from '../../drivers/series';
import { freeVariables } from '../box';
import { levenbergMarquardt } from '../levenberg-marquardt';
import { EFFICIENT_SCALE, poissonLoss, robustLoss, type RobustName } from '../loss';
import { placeOf, sampleOf } from '../sample';
import { median } from '../statistics';
import type { SumOfSquares } from '../sum-of-squares';
import { quickSearch } from './quick-search';

export interface Piloted {
  /** Under the loss that the options ask for. */
  sum: SumOfSquares;
  hint?: Float64Array;
}

const MOST_POINTS = 2000;
/** The median of |r| for normal noise of deviation 1. */
const MEDIAN_SIZE = 0.6744897501960817;
/** The scale is settled once it changes by less than this share. */
const SETTLED = 1e-3;
const MOST_ROUNDS = 50;
/** Points that lie exactly on the curve would leave a scale of 0. It is at least this share of the data's size. */
const LEAST_SCALE = 1e-6;

/** `squares` has no loss yet. */
export function underLoss(squares: SumOfSquares, series: SolveSeries, hints = [squares.code.x0]): Piloted {
  const { loss = 'squares', lossScale } = series.options;
  if (loss === 'squares') return { sum: squares };
  const { data, count } = squares.terms;
  const few = data && count > MOST_POINTS ? squares.on(sampleOf(data, MOST_POINTS)) : squares;
  if (loss === 'poisson') {
    refuseUnlessCounts(squares);
    // Neyman's χ² has a value even where the model is negative.
    const points = few.terms.data!;
    const rough = few.on({ ...points, sigma: points.y.map((y) => Math.sqrt(y + 1)) });
    return { sum: squares.under(poissonLoss(data!.y)), hint: quickSearch(rough, hints, series).x };
  }
  // Huber's loss is convex, so it leads from least squares towards the good points.
  const { x: rough, scale: guess } = settle(few, 'huber', quickSearch(few, hints, series).x, series);
  const first = lossScale ?? (guess * EFFICIENT_SCALE[loss]) / EFFICIENT_SCALE.huber;
  const { x } = quickSearch(few.under(robustLoss(loss, first)), [rough, ...hints], series);
  if (lossScale !== undefined) return { sum: squares.under(robustLoss(loss, lossScale)), hint: x };
  const { x: hint, scale } = settle(few, loss, x, series);
  return { sum: squares.under(robustLoss(loss, scale)), hint };
}

/** Fits and measures the scale in turn, until they agree. */
function settle(
  squares: SumOfSquares,
  name: RobustName,
  start: Float64Array,
  series: SolveSeries,
): { x: Float64Array; scale: number } {
  const { seed, gradient } = series.options;
  const { code, terms } = squares;
  const isHalted = (): boolean => series.budget.exhausted !== undefined;
  const scaleAt = (x: Float64Array): number => {
    // A fit can put as many residuals at 0 as it has parameters.
    const sizes = squares.residuals(code.calls(seed))(x).map(Math.abs).sort();
    const fitted = Math.min(terms.count - 1, freeVariables(x, code.bounds).length);
    const scale = (EFFICIENT_SCALE[name] * median(sizes.subarray(fitted))) / MEDIAN_SIZE;
    const size = terms.data ? squares.magnitude / Math.sqrt(terms.count) : sizes[sizes.length - 1];
    return Math.max(scale, LEAST_SCALE * size) || 1;
  };
  let [x, scale] = [start, scaleAt(start)];
  for (let round = 0, last = 0; round < MOST_ROUNDS && Math.abs(scale - last) > SETTLED * scale; round++) {
    const { jacobian } = squares.under(robustLoss(name, scale)).slopesAt(x, seed, gradient !== 'differences');
    x = levenbergMarquardt(jacobian, x, { bounds: code.bounds, tolerance: 1e-7, isHalted }).x;
    [last, scale] = [scale, scaleAt(x)];
  }
  return { x, scale };
}

export function refuseUnlessCounts({ terms: { data }, code }: SumOfSquares): void {
  const refusal = (fault: string): InputError =>
    new InputError(`The loss poisson is for counts, ${fault}`, { location: code.locate(data && 'data') });
  if (!data) throw refusal('so it needs model and data in place of residuals.');
  if (data.sigma) throw refusal('which give their own noise. Leave sigma and weights out of data.');
  const row = data.y.findIndex((count) => count < 0);
  if (row >= 0) throw refusal(`but ${data.yLabel} is ${data.y[row]} at ${placeOf(data, row)}.`);
}
