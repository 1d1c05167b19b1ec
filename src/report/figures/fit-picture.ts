// A fit's points, cut down to what a figure can show, so that it is as quick for a million as for ten.
import { Random } from '../../base/random';
import type { FitPlot } from '../../fit/types';
import { extent } from './axes';
import { COLUMNS, take } from './thin';

export interface FitPicture extends FitPlot {
  /** How many points the data have. The arrays may hold a sample of them. */
  total: number;
}

/** A random sample of this size shows where points crowd, and is drawn within a frame or two. */
const POINTS_SAMPLED = 16_000;

/** A sample, and in each column of a linear and of a logarithmic x axis the extremes of y and of the residual. */
export function fitPicture(plot: FitPlot): FitPicture {
  const total = plot.x.length;
  if (total <= POINTS_SAMPLED) return { ...plot, total };
  const random = new Random(1);
  const kept = new Set(Array.from({ length: POINTS_SAMPLED }, () => Math.floor(random.uniform() * total)));
  for (const places of [plot.x, plot.x.map(Math.log)]) {
    for (const index of columnExtremes(places, [plot.y, plot.residuals])) kept.add(index);
  }
  const indices = Uint32Array.from(kept).sort();
  const [x, y, residuals] = [plot.x, plot.y, plot.residuals].map((values) => take(values, indices));
  return { ...plot, total, x, y, residuals, sigma: plot.sigma && take(plot.sigma, indices) };
}

/** Unlike a trace, data may come in any order. */
function columnExtremes(places: Float64Array, series: Float64Array[]): number[] {
  const { low, high } = extent(places);
  const scale = high > low ? COLUMNS / (high - low) : 0;
  return series.flatMap((values) => {
    const [least, greatest] = [new Int32Array(COLUMNS + 1).fill(-1), new Int32Array(COLUMNS + 1).fill(-1)];
    for (let i = 0; i < places.length; i++) {
      if (!Number.isFinite(places[i]) || !Number.isFinite(values[i])) continue;
      const column = Math.floor((places[i] - low) * scale);
      if (least[column] < 0 || values[i] < values[least[column]]) least[column] = i;
      if (greatest[column] < 0 || values[i] > values[greatest[column]]) greatest[column] = i;
    }
    return [...least, ...greatest].filter((index) => index >= 0);
  });
}
