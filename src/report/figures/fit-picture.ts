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
  const { leftOut: outside } = plot;
  const others = outside && sampleOf(outside.x, [outside.y]);
  const leftOut = others
    ? {
        x: take(outside.x, others),
        y: take(outside.y, others),
        lines: outside.lines && take(outside.lines, others),
      }
    : outside;
  const indices = sampleOf(plot.x, [plot.y, plot.residuals], plot.extreme);
  if (!indices) return { ...plot, total, leftOut };
  let end = 0;
  const groups = plot.groups?.map((group) => {
    const start = end;
    end += group.points;
    return { ...group, points: indices.filter((index) => index >= start && index < end).length };
  });
  return { ...plot, ...pointsOf(plot, indices), total, leftOut, groups };
}

/** One group's own picture. The first has the points that all of them left out, unless it is to stand alone. */
export function partOf(picture: FitPicture, group: number, isAlone = false): FitPicture {
  const groups = picture.groups!;
  const { points, curve } = groups[group];
  const start = groups.slice(0, group).reduce((sum, each) => sum + each.points, 0);
  const own = pointsOf(
    picture,
    Uint32Array.from({ length: points }, (_, i) => start + i),
  );
  const leftOut = group === 0 && !isAlone ? picture.leftOut : undefined;
  return { ...picture, ...own, total: points, curve, leftOut, groups: undefined };
}

function pointsOf(plot: FitPlot, indices: Uint32Array): Partial<FitPlot> {
  const places = new Map(Array.from(indices, (index, place) => [index, place]));
  const [x, y, residuals, sigma, lines] = [plot.x, plot.y, plot.residuals, plot.sigma, plot.lines].map(
    (values) => values && take(values, indices),
  );
  const [extreme, discounted] = [plot.extreme, plot.discounted].map((rows) =>
    rows?.flatMap((row) => places.get(row) ?? []),
  );
  return { x, y, residuals, sigma, lines, extreme, discounted };
}

/** Undefined where all can be drawn. */
function sampleOf(x: Float64Array, series: Float64Array[], wanted: number[] = []): Uint32Array | undefined {
  if (x.length <= POINTS_SAMPLED) return undefined;
  const random = new Random(1);
  const kept = new Set([
    ...wanted,
    ...Array.from({ length: POINTS_SAMPLED }, () => Math.floor(random.uniform() * x.length)),
  ]);
  for (const places of [x, x.map(Math.log)])
    for (const index of columnExtremes(places, series)) kept.add(index);
  return Uint32Array.from(kept).sort();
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
