// A fit: the data and the curve with its band, and the residuals beneath.
import { brief, counted, withCommas } from '../../base/format';
import type { Curve } from '../../fit/types';
import { listOf } from '../presentation';
import { extent, linearAxis, logAxis } from './axes';
import { SPARSE_POINTS } from './draw/marks';
import { partOf, type FitPicture } from './fit-picture';
import { line, points, seriesStyle } from './style';
import type { Figure, Mark, Plot, Points } from './types';

export interface LogAxes {
  x?: boolean;
  y?: boolean;
}

/** More curves than this could not be told apart. */
export const MOST_OVERLAID = 12;

/** One of several fits in a figure. */
export interface NamedFit {
  label: string;
  fit: FitPicture;
}

export function fitFigure(fit: FitPicture, log: LogAxes = {}): Figure {
  if (fit.groups)
    return fitsFigure(
      fit.groups.map(({ name }, g) => ({ label: name, fit: partOf(fit, g) })),
      log,
    );
  const { kind, x, total, firstCurve } = fit;
  const curve =
    fit.curve ?? (kind === 'observed' ? diagonal(log.x || log.y ? x.filter((at) => at > 0) : x) : undefined);
  const label = x.length < total ? `Data (${withCommas(x.length)} of ${withCommas(total)})` : 'Data';
  const marks = listOf<Mark>(
    dataPoints(fit, { ink: 0, label }),
    ...doubtedPoints(fit, fit.y),
    curve && line(curve.x, curve.y, { ink: 1, width: 2, label: kind === 'curve' ? 'Fit' : 'Perfect fit' }),
    curve?.lower &&
      curve.upper && {
        kind: 'band',
        x: curve.x,
        lower: curve.lower,
        upper: curve.upper,
        ink: 1,
        label: '95% band',
      },
    curve && firstCurve && line(curve.x, firstCurve, { ...seriesStyle(1), ink: 'muted', label: 'From x0' }),
  );
  return figureOf(
    [fit],
    summaryOf(fit),
    marks,
    [residualPoints(fit, { ink: 0 }), ...doubtedPoints(fit, fit.residuals, false)],
    log,
  );
}

/** Groups, or curves that were tried on one set of points, which is then drawn once. */
export function fitsFigure(fits: NamedFit[], log: LogAxes = {}): Figure {
  const [{ fit: first }] = fits;
  const areEqual = (a: Float64Array, b: Float64Array): boolean =>
    a.length === b.length && a.every((value, i) => value === b[i]);
  const isOneSet =
    first.kind === 'curve' && fits.every(({ fit }) => areEqual(fit.x, first.x) && areEqual(fit.y, first.y));
  const marks: Mark[] = isOneSet
    ? [dataPoints(first, { ink: 'text', label: 'Data' }), ...doubtedPoints(first, first.y)]
    : [];
  const residuals: Mark[] = [];
  fits.forEach(({ label, fit }, k) => {
    const { ink, dash, shape } = seriesStyle(k);
    if (!isOneSet) marks.push(dataPoints(fit, { ink, shape, label }), ...doubtedPoints(fit, fit.y));
    if (fit.curve)
      marks.push(
        line(fit.curve.x, fit.curve.y, { ink, width: isOneSet ? 2 : 1.5, label, ...(isOneSet && { dash }) }),
      );
    residuals.push(residualPoints({ ...fit, sigma: undefined }, { ink, shape, label }));
  });
  const names = fits
    .slice(0, MOST_OVERLAID)
    .map(({ label }) => label)
    .join(', ');
  const summary = `${first.yLabel} against ${first.xLabel}, with ${counted(fits.length, 'fit')} and their residuals: ${names}.`;
  return figureOf(
    fits.map(({ fit }) => fit),
    summary,
    marks,
    residuals,
    log,
  );
}

/** The fits of several runs that can share a figure with this one, if any other can. */
export function overlaid(fit: FitPicture, all: NamedFit[]): NamedFit[] | undefined {
  const isLike = (other: FitPicture): boolean =>
    other.kind === 'curve' && !other.groups && other.xLabel === fit.xLabel && other.yLabel === fit.yLabel;
  const like = all.filter((each) => isLike(each.fit));
  return isLike(fit) && like.length > 1 ? like : undefined;
}

function figureOf(
  fits: FitPicture[],
  summary: string,
  marks: Mark[],
  residuals: Mark[],
  log: LogAxes,
): Figure {
  const [{ kind, xLabel, yLabel }] = fits;
  const places = fits.flatMap(({ x, leftOut }) => [...x, ...(leftOut?.x ?? [])]);
  const x = (log.x ? logAxis : linearAxis)(xLabel, places);
  const beneath = residualPlot(fits, places, residuals);
  if (kind === 'residuals')
    return { summary, x: { ...x, whole: true }, plots: [beneath], height: [190, 190] };
  const y = (log.y ? logAxis : linearAxis)(yLabel, fits.flatMap(heightsOf));
  return {
    summary,
    x,
    plots: [
      { y, marks },
      { ...beneath, share: 0.36 },
    ],
    height: [270, 350],
  };
}

type Look = Pick<Points, 'ink' | 'shape' | 'label'>;

/** With several predictors the observed values lie along x, and so do their errors. */
function dataPoints({ kind, x, y, sigma, lines }: FitPicture, look: Look): Points {
  return points(x, y, { ...look, ids: lines, [kind === 'observed' ? 'xError' : 'yError']: sigma });
}

function residualPoints({ x, residuals, sigma, lines }: FitPicture, look: Look): Points {
  return points(x, residuals, { ...look, ids: lines, yError: sigma });
}

/** Rings around the points that are extreme or discounted, and crosses for those outside the range. */
function doubtedPoints(
  { x, extreme, discounted, leftOut }: FitPicture,
  heights: Float64Array,
  hasLeftOut = true,
): Mark[] {
  const ringed = (rows: number[] | undefined, look: Look): Points | undefined =>
    rows?.length
      ? points(
          rows.map((i) => x[i]),
          rows.map((i) => heights[i]),
          { ...look, hollow: true, size: 6 },
        )
      : undefined;
  return listOf(
    hasLeftOut &&
      leftOut &&
      points(leftOut.x, leftOut.y, { ink: 'muted', shape: 'cross', label: 'Left out', ids: leftOut.lines }),
    ringed(discounted, { ink: 'error', shape: 'square', label: 'Discounted' }),
    ringed(extreme, { ink: 'error', label: 'Extreme' }),
  );
}

/** In many pieces, since it bends where only one axis is logarithmic. */
function diagonal(values: Float64Array): Curve {
  const { low, high } = extent(values);
  const pieces = 200;
  const x = Float64Array.from({ length: pieces + 1 }, (_, i) =>
    low > 0 ? low * (high / low) ** (i / pieces) : low + ((high - low) * i) / pieces,
  );
  return { x, y: x };
}

/** What must be in view. Not the curve between the points, where it may have a pole. */
function heightsOf({ kind, y, sigma, residuals, leftOut }: FitPicture): number[] {
  const barred = kind === 'curve' && y.length <= SPARSE_POINTS ? sigma : undefined;
  const fitted = Array.from(y).flatMap((value, i) => [
    value,
    ...(kind === 'curve' ? [value - residuals[i]] : []),
    // A bar that nearly reaches zero would stretch a log axis without end.
    ...(barred ? [value + barred[i], ...(Math.abs(value) > 2 * barred[i] ? [value - barred[i]] : [])] : []),
  ]);
  return [...fitted, ...(leftOut?.y ?? [])];
}

function residualPlot(fits: FitPicture[], places: number[], marks: Mark[]): Plot {
  const sizes = fits.flatMap(({ residuals, sigma }) => {
    const barred = fits.length === 1 && residuals.length <= SPARSE_POINTS ? sigma : undefined;
    return Array.from(residuals, (residual, i) => Math.abs(residual) + (barred?.[i] ?? 0));
  });
  const reach = extent(sizes).high;
  const size = reach > 0 ? 1.15 * reach : 1;
  const { low, high } = extent(places);
  const across = [low, extent(places.filter((at) => at > 0)).low, high].filter(Number.isFinite);
  const zero = line(
    across,
    across.map(() => 0),
    { ink: 'muted', width: 1 },
  );
  return { y: { title: 'Residual', from: -size, to: size }, marks: [zero, ...marks] };
}

function summaryOf(fit: FitPicture): string {
  const { kind, xLabel, yLabel, total, residuals, sigma, curve, firstCurve, extreme, discounted, leftOut } =
    fit;
  const { low, high } = extent(residuals);
  return listOf(
    kind !== 'residuals' &&
      `${yLabel} against ${xLabel}: ${counted(total, 'point')}${sigma ? ' with errors' : ''}.`,
    curve && `The fitted curve${curve.lower ? ', with its 95% band' : ''}.`,
    firstCurve && 'The curve that x0 led to.',
    `Residuals from ${brief(low)} to ${brief(high)}.`,
    extreme?.length && `Marked as extreme: ${counted(extreme.length, 'point')}.`,
    discounted?.length && `Marked as discounted: ${counted(discounted.length, 'point')}.`,
    leftOut && `Left out: ${counted(leftOut.x.length, 'point')}.`,
  ).join(' ');
}
