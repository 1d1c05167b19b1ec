import { rangeOf, sampleOf } from './sample';
import type { FitData, FitPlot, Jacobian } from './types';
import type { CovarianceFactor } from './uncertainty';

/** A curve has about as many evenly spaced points as the data, within these limits. */
const EVEN_POINTS = { least: 300, most: 2000 };
/** It has this many more at even ratios, for a log axis, and up to as many of the data's own. */
const FURTHER_POINTS = 150;

/** The picture of a fit without its curve. `residuals` are the model less y, over sigma. */
export function plotOf(residuals: Float64Array, data: FitData | undefined): FitPlot {
  if (!data) {
    const x = residuals.map((_, i) => i);
    return { kind: 'residuals', xLabel: 'index', yLabel: 'residual', x, y: residuals, residuals };
  }
  const { y, sigma, xLabel, yLabel } = data;
  const misses = new Float64Array(y.length);
  for (let i = 0; i < y.length; i++) misses[i] = -residuals[i] * (sigma ? sigma[i] : 1);
  const common = { residuals: misses, ...(sigma && { sigma }) };
  if (data.x.length === 1) return { kind: 'curve', xLabel, yLabel, x: data.x[0], y, ...common };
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

/** The predictor's values at which to draw the curve, rising. */
export function curveGrid(data: FitData): Float64Array {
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

/** The standard error of the model at each point of `jacobian`, for noise of variance 1, and its value there. */
export function errorsOfCurve(
  x: Float64Array,
  jacobian: Jacobian,
  { free, factor }: CovarianceFactor,
): { errors: number[]; fitted: number[] } {
  const errors: number[] = [];
  const fitted: number[] = [];
  jacobian(x, (columns, count) => {
    for (let i = 0; i < count; i++) {
      const along = (factor[0] ?? []).map((_, k) =>
        free.reduce((sum, j, at) => sum + columns[j][i] * factor[at][k], 0),
      );
      errors.push(Math.hypot(...along));
      fitted.push(columns[x.length][i]);
    }
  });
  return { errors, fitted };
}
