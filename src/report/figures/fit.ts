// A fit: the data and the curve with its band, and the residuals beneath.
import { brief, counted, withCommas } from '../../base/format';
import { listOf } from '../presentation';
import { extent, linearAxis, logAxis } from './axes';
import { SPARSE_POINTS } from './draw/marks';
import type { FitPicture } from './fit-picture';
import { line, points, seriesStyle } from './style';
import type { Figure, Mark, Plot } from './types';

export interface LogAxes {
  x?: boolean;
  y?: boolean;
}

export function fitFigure(fit: FitPicture, log: LogAxes = {}): Figure {
  const x = (log.x ? logAxis : linearAxis)(fit.xLabel, fit.x);
  const summary = summaryOf(fit);
  if (fit.kind === 'residuals')
    return { summary, x: { ...x, whole: true }, plots: [residualPlot(fit)], height: [190, 190] };
  const y = (log.y ? logAxis : linearAxis)(fit.yLabel, heightsOf(fit));
  const plots = [
    { y, marks: marksOf(fit, log) },
    { ...residualPlot(fit), share: 0.36 },
  ];
  return { summary, x, plots, height: [270, 350] };
}

function marksOf(fit: FitPicture, log: LogAxes): Mark[] {
  const { kind, x, y, sigma, total, firstCurve } = fit;
  const curve =
    fit.curve ?? (kind === 'observed' ? diagonal(log.x || log.y ? x.filter((at) => at > 0) : x) : undefined);
  const label = x.length < total ? `Data (${withCommas(x.length)} of ${withCommas(total)})` : 'Data';
  return listOf<Mark>(
    // With several predictors the observed values lie along x, and so do their errors.
    points(x, y, { ink: 0, label, [kind === 'observed' ? 'xError' : 'yError']: sigma }),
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
}

/** In many pieces, since it bends where only one axis is logarithmic. */
function diagonal(values: Float64Array): NonNullable<FitPicture['curve']> {
  const { low, high } = extent(values);
  const pieces = 200;
  const x = Float64Array.from({ length: pieces + 1 }, (_, i) =>
    low > 0 ? low * (high / low) ** (i / pieces) : low + ((high - low) * i) / pieces,
  );
  return { x, y: x };
}

/** What must be in view. Not the curve between the points, where it may have a pole. */
function heightsOf({ kind, y, sigma, residuals }: FitPicture): number[] {
  const barred = kind === 'curve' && y.length <= SPARSE_POINTS ? sigma : undefined;
  return Array.from(y).flatMap((value, i) => [
    value,
    ...(kind === 'curve' ? [value - residuals[i]] : []),
    // A bar that nearly reaches zero would stretch a log axis without end.
    ...(barred ? [value + barred[i], ...(Math.abs(value) > 2 * barred[i] ? [value - barred[i]] : [])] : []),
  ]);
}

function residualPlot({ x, residuals, sigma }: FitPicture): Plot {
  const barred = residuals.length <= SPARSE_POINTS ? sigma : undefined;
  const reach = extent(residuals.map((residual, i) => Math.abs(residual) + (barred?.[i] ?? 0))).high;
  const size = reach > 0 ? 1.15 * reach : 1;
  const { low, high } = extent(x);
  const across = [low, extent(x.filter((at) => at > 0)).low, high].filter(Number.isFinite);
  return {
    y: { title: 'Residual', from: -size, to: size },
    marks: [
      line(
        across,
        across.map(() => 0),
        { ink: 'muted', width: 1 },
      ),
      points(x, residuals, { ink: 0, yError: sigma }),
    ],
  };
}

function summaryOf({ kind, xLabel, yLabel, total, residuals, sigma, curve, firstCurve }: FitPicture): string {
  const { low, high } = extent(residuals);
  return listOf(
    kind !== 'residuals' &&
      `${yLabel} against ${xLabel}: ${counted(total, 'point')}${sigma ? ' with errors' : ''}.`,
    curve && `The fitted curve${curve.lower ? ', with its 95% band' : ''}.`,
    firstCurve && 'The curve that x0 led to.',
    `Residuals from ${brief(low)} to ${brief(high)}.`,
  ).join(' ');
}
