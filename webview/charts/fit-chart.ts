// A fit: the data and the curve with its band, and the residuals beneath.
import type { FitPicture } from '../../src/shared/pictures';
import { paintWithin, type Axis, type Canvas, type Curve, type Drawing } from './figure';
import { extent, LINEAR, logSpan, padded, type Scale } from './scale';
import { seriesStyle, type SeriesStyle, type Theme } from './theme';

export interface LogAxes {
  x: boolean;
  y: boolean;
}

/** With more points than this the error bars would merge, and the points are drawn small. */
export const SPARSE_POINTS = 600;
const BAND_OPACITY = 0.22;
/** Lets the tone show where points crowd, and still leaves a lone outlier in sight. */
const CROWD_OPACITY = 0.65;
const HEIGHT = { least: 320, most: 430, perWidth: 0.58 };

/** From a value to its pixel. NaN for a value that a log axis cannot show. */
type Pixel = (value: number) => number;

interface Plane {
  pen: CanvasRenderingContext2D;
  x: Pixel;
  y: Pixel;
}

export function fitDrawing(fit: FitPicture, log: LogAxes, theme: Theme, width: number): Drawing {
  const dots: SeriesStyle = { colour: theme.series[0], dash: [], shape: 'circle' };
  const line: SeriesStyle = { ...seriesStyle(1, theme), dash: [] };
  const faint: SeriesStyle = { ...seriesStyle(1, theme), colour: theme.muted };
  const x: Axis = { title: fit.xLabel, scale: (log.x ? logSpan : padded)(fit.x), grid: false };
  const residuals = residualAxis(fit);
  const paintResiduals = (chart: Canvas, name: string): void =>
    paintWithin(chart, name, () => {
      const plane = planeOf(chart, x.scale, name, residuals.scale);
      paintLine({ ...plane, x: (at) => at }, [0, chart.width], [0, 0], { ...line, colour: theme.muted }, 1);
      paintPoints(plane, fit.x, fit.residuals, dots, fit.sigma);
    });
  if (fit.kind === 'residuals') {
    const paintOver = (chart: Canvas): void => paintResiduals(chart, 'y');
    return { x: { ...x, whole: true }, y: residuals, curves: [], legend: false, height: 240, paintOver };
  }

  const y: Axis = { title: fit.yLabel, scale: (log.y ? logSpan : padded)(heightsOf(fit)) };
  const { low, high } = extent(fit.x);
  const ends = Float64Array.of(log.x || log.y ? extent(fit.x.filter((at) => at > 0)).low : low, high);
  const curve = fit.curve ?? (fit.kind === 'observed' ? diagonal(ends) : undefined);
  const key = (label: string, style: SeriesStyle, symbol?: Curve['symbol']): Curve[] => [
    { label, style, symbol, points: [] },
  ];
  return {
    x,
    y,
    below: residuals,
    legend: true,
    height: Math.round(Math.min(HEIGHT.most, Math.max(HEIGHT.least, HEIGHT.perWidth * width))),
    curves: [
      ...key('Data', dots, 'point'),
      ...key(fit.kind === 'curve' ? 'Fit' : 'Perfect fit', line),
      ...(curve?.lower ? key('95% band', line, { opacity: BAND_OPACITY }) : []),
      ...(fit.firstCurve ? key('From x0', faint) : []),
    ],
    paintOver(chart) {
      paintWithin(chart, 'y', () => {
        const plane = planeOf(chart, x.scale, 'y', y.scale);
        // Observed values lie along x there, and so do their errors.
        paintPoints(plane, fit.x, fit.y, dots, fit.sigma, fit.kind === 'observed');
        if (!curve) return;
        paintBand(plane, curve, line.colour, chart.height);
        if (fit.firstCurve) paintLine(plane, curve.x, fit.firstCurve, faint, 1.5);
        paintLine(plane, curve.x, curve.y, line, 2);
      });
      paintResiduals(chart, 'below');
    },
  };
}

/** In many pieces, since it bends where only one axis is logarithmic. */
function diagonal([from, to]: Float64Array): NonNullable<FitPicture['curve']> {
  const pieces = 200;
  const x = Float64Array.from({ length: pieces + 1 }, (_, i) =>
    from > 0 ? from * (to / from) ** (i / pieces) : from + ((to - from) * i) / pieces,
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

function residualAxis({ residuals, sigma }: FitPicture): Axis {
  const barred = residuals.length <= SPARSE_POINTS ? sigma : undefined;
  const reach = extent(residuals.map((residual, i) => Math.abs(residual) + (barred?.[i] ?? 0))).high;
  const size = reach > 0 ? reach : 1;
  const unit = 10 ** Math.floor(Math.log10(size));
  const tick = Math.floor(size / unit) * unit;
  return {
    title: 'Residual',
    scale: { ...LINEAR, min: -1.15 * size, max: 1.15 * size, ticks: [-tick, 0, tick] },
  };
}

function planeOf({ ctx, scales }: Canvas, across: Scale, name: string, up: Scale): Plane {
  return {
    pen: ctx,
    x: (value) => scales.x.getPixelForValue(across.place(value)),
    y: (value) => scales[name].getPixelForValue(up.place(value)),
  };
}

function paintPoints(
  { pen, x, y }: Plane,
  xs: Float64Array,
  ys: Float64Array,
  { colour }: SeriesStyle,
  sigma?: Float64Array,
  barsAcross = false,
): void {
  pen.fillStyle = pen.strokeStyle = colour;
  if (xs.length > SPARSE_POINTS) {
    pen.globalAlpha = CROWD_OPACITY;
    for (let i = 0; i < xs.length; i++) pen.fillRect(x(xs[i]) - 1, y(ys[i]) - 1, 2, 2);
    pen.globalAlpha = 1;
    return;
  }
  pen.lineWidth = 1;
  pen.setLineDash([]);
  const radius = xs.length > SPARSE_POINTS / 5 ? 1.75 : 2.5;
  for (const [i, value] of ys.entries()) {
    const [left, top] = [x(xs[i]), y(value)];
    if (Number.isNaN(left + top)) continue;
    pen.beginPath();
    pen.arc(left, top, radius, 0, 2 * Math.PI);
    pen.fill();
    if (!sigma) continue;
    pen.beginPath();
    // On a log axis a bar that passes zero runs off the chart.
    if (barsAcross) {
      pen.moveTo(x(xs[i] - sigma[i]) || 0, top);
      pen.lineTo(x(xs[i] + sigma[i]), top);
    } else {
      pen.moveTo(left, y(value - sigma[i]) || pen.canvas.height);
      pen.lineTo(left, y(value + sigma[i]));
    }
    pen.globalAlpha = 0.6;
    pen.stroke();
    pen.globalAlpha = 1;
  }
}

/** Leaves a gap wherever the curve has no value. */
function paintLine(
  { pen, x, y }: Plane,
  xs: ArrayLike<number>,
  ys: ArrayLike<number>,
  { colour, dash }: SeriesStyle,
  width: number,
): void {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.lineJoin = 'round';
  pen.setLineDash(dash);
  pen.beginPath();
  for (let i = 0, joined = false; i < xs.length; i++) {
    const [left, top] = [x(xs[i]), y(ys[i])];
    pen[joined ? 'lineTo' : 'moveTo'](left, top);
    joined = Number.isFinite(left + top);
  }
  pen.stroke();
}

function paintBand(
  { pen, x, y }: Plane,
  { x: xs, lower, upper }: NonNullable<FitPicture['curve']>,
  colour: string,
  floor: number,
): void {
  if (!lower || !upper) return;
  const shown = [...xs.keys()].filter((i) => Number.isFinite(x(xs[i]) + y(upper[i]) + lower[i]));
  pen.beginPath();
  for (const i of shown) pen.lineTo(x(xs[i]), y(upper[i]));
  for (const i of shown.reverse()) pen.lineTo(x(xs[i]), y(lower[i]) || floor);
  pen.fillStyle = colour;
  pen.globalAlpha = BAND_OPACITY;
  pen.fill();
  pen.globalAlpha = 1;
}
