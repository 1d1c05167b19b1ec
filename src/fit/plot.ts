// The numbers behind the picture of a fit.
import type { Minimum } from '../solver/types';
import { sumOfSquares } from './incremental-qr';
import { joinedColumns, pointsAt, rangeOf, sampleOf } from './sample';
import { discountedPoints, type Misfit } from './statistics';
import type { SumOfSquares } from './sum-of-squares';
import type { Curve, FitData, FitPlot, Jacobian } from './types';
import type { CovarianceFactor } from './uncertainty';

/** A curve has about as many evenly spaced points as the data, within these limits. */
const EVEN_POINTS = { least: 300, most: 2000 };
/** It has this many more at even ratios, for a log axis, and up to as many of the data's own. */
const FURTHER_POINTS = 150;

/** More groups than this are drawn without their bands. */
const MOST_BANDS = 12;

/** The picture of a fit without its curve. */
export function plotOf(misfit: Misfit): FitPlot {
  const { residuals, data } = misfit;
  const discounted = discountedPoints(misfit);
  const marks = discounted.length > 0 && { discounted };
  if (!data) {
    const x = residuals.map((_, i) => i);
    return { kind: 'residuals', xLabel: 'index', yLabel: 'residual', x, y: residuals, residuals, ...marks };
  }
  const { y, sigma, xLabel, yLabel, leftOut } = data;
  const misses = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) misses[i] = -residuals[i] * (sigma ? sigma[i] : 1);
  const linesOf = ({ file, places }: FitData): Pick<FitPlot, 'lines'> =>
    file && places ? { lines: new Float64Array(places) } : {};
  const common = {
    residuals: misses,
    ...(sigma && !data.isRelative && { sigma }),
    ...linesOf(data),
    ...marks,
  };
  const outside = leftOut && { leftOut: { x: leftOut.x[0], y: leftOut.y, ...linesOf(leftOut) } };
  if (data.x.length === 1) return { kind: 'curve', xLabel, yLabel, x: data.x[0], y, ...common, ...outside };
  const fitted = y.map((value, i) => value - misses[i]);
  return {
    kind: 'observed',
    xLabel: `${yLabel}, observed`,
    yLabel: `${yLabel}, fitted`,
    x: y,
    y: fitted,
    ...common,
  };
}

/** The pictures of the groups, in one. */
export function joinedPlots(groups: { name: string; plot: FitPlot }[]): FitPlot {
  const plots = groups.map(({ plot }) => plot);
  const { kind, xLabel, yLabel } = plots[0];
  const joined = <Part extends object, Field extends keyof Part>(
    parts: Part[],
    fields: Field[],
  ): Pick<Part, Field> =>
    Object.fromEntries(
      fields
        .filter((field) => parts[0][field])
        .map((field) => [field, joinedColumns(parts.map((part) => part[field] as Float64Array))]),
    ) as Pick<Part, Field>;
  const marked = (field: 'extreme' | 'discounted'): Pick<FitPlot, typeof field> => {
    let end = 0;
    const rows = plots.flatMap(
      (plot) => ((end += plot.x.length), plot[field]?.map((row) => row + end - plot.x.length) ?? []),
    );
    return rows.length > 0 ? { [field]: rows } : {};
  };
  const outside = plots.flatMap(({ leftOut }) => leftOut ?? []);
  return {
    kind,
    xLabel,
    yLabel,
    ...joined(plots, ['x', 'y', 'residuals', 'sigma', 'lines']),
    ...marked('extreme'),
    ...marked('discounted'),
    ...(outside.length > 0 && { leftOut: joined(outside, ['x', 'y', 'lines']) }),
    groups: groups.map(({ name, plot: { x, curve } }) => ({
      name,
      points: x.length,
      ...(curve && { curve: groups.length > MOST_BANDS ? { x: curve.x, y: curve.y } : curve }),
    })),
  };
}

/** The curve of the answer, with its band, and that of `first` if x0 led elsewhere. */
export function curvesOf(
  sum: SumOfSquares,
  answer: Pick<Minimum, 'x' | 'gradientSource'>,
  first: number[] | undefined,
  band: { spread: CovarianceFactor; halfWidth: number } | undefined,
  seed: number,
): Pick<FitPlot, 'curve' | 'firstCurve'> {
  const data = sum.terms.data!;
  const places = curveGrid(data);
  const grid = sum.on(pointsAt(data, places)).under(undefined);
  const calls = grid.code.calls(seed);
  const point = Float64Array.from(answer.x);
  const values = grid.residuals(calls)(point);
  // A model may have no value between its points.
  const drawn = (column: Float64Array): Float64Array => column.filter((_, i) => Number.isFinite(values[i]));
  const curve: Curve = { x: drawn(places), y: drawn(values) };
  if (curve.x.length < 2) return {};

  for (const { jacobian } of band
    ? grid.jacobians(point, calls, answer.gradientSource === 'automatic')
    : []) {
    try {
      const { columns, residuals } = alongFactor(point, jacobian, band!.spread, places.length);
      if (!grid.agrees(sumOfSquares(drawn(residuals)), sumOfSquares(curve.y))) continue;
      const widths = values.map(
        (_, i) =>
          band!.halfWidth * Math.sqrt(columns.reduce((squares, column) => squares + column[i] ** 2, 0)),
      );
      [curve.lower, curve.upper] = [-1, 1].map((sign) => drawn(values.map((y, i) => y + sign * widths[i])));
      break;
    } catch {
      // The next way may do.
    }
  }
  return { curve, ...(first && { firstCurve: drawn(grid.residuals(calls)(Float64Array.from(first))) }) };
}

/** The predictor's values at which to draw the curve, rising. */
function curveGrid(data: FitData): Float64Array {
  const [least, most] = rangeOf(data.x[0]);
  const count = data.y.length;
  const between = (points: number, at: (share: number) => number): number[] =>
    Array.from({ length: points }, (_, i) => at((i + 1) / (points + 1)));
  const even = Math.min(Math.max(count, EVEN_POINTS.least), EVEN_POINTS.most);
  const [firstPositive] = rangeOf(data.x[0], 0);
  const grid = [
    least,
    most,
    ...between(even, (share) => least + share * (most - least)),
    ...(least >= 0 && most > 0
      ? between(FURTHER_POINTS, (share) => firstPositive * (most / firstPositive) ** share)
      : []),
    ...(count > FURTHER_POINTS ? sampleOf(data, FURTHER_POINTS) : data).x[0],
  ];
  return Float64Array.from(new Set(grid)).sort();
}

/** The first `count` rows of J F, by columns. A row's length is the model's standard error there, for noise of 1. */
export function alongFactor(
  x: Float64Array,
  jacobian: Jacobian,
  { free, factor }: CovarianceFactor,
  count: number,
): { columns: Float64Array[]; residuals: Float64Array } {
  const columns = (factor[0] ?? []).map(() => new Float64Array(count));
  const residuals = new Float64Array(count);
  let from = 0;
  jacobian(x, (block, rows) => {
    const taken = Math.min(rows, count - from);
    columns.forEach((column, k) =>
      free.forEach((j, at) => {
        for (let i = 0; i < taken; i++) column[from + i] += block[j][i] * factor[at][k];
      }),
    );
    residuals.set(block[x.length].subarray(0, taken), from);
    from += taken;
  });
  return { columns, residuals };
}
