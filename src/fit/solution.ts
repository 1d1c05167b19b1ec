// A fit's minimum on all of its points: its last digits, its errors and its picture.
import type { Options } from '../base/options';
import { Linearization } from './linearization';
import { curveGrid, errorsOfCurve, plotOf } from './plot';
import { isStationary, refine } from './refine';
import { pointsAt } from './sample';
import { summaryOf, varianceOf } from './statistics';
import { sumOfSquares } from './incremental-qr';
import { studentQuantile } from './student';
import type { FitDescription, FitPlot } from './types';
import { MOST_VARIABLES, uncertaintyOf, uncertaintyWarnings } from './uncertainty';
import { freeVariables, variableSizes } from './box';
import type { Minimum } from '../solver/types';
import type { Fit, SumOfSquares } from './sum-of-squares';

export interface FitMinimum extends Minimum {
  /** The residuals at x, and their first-order model. No part of the result. */
  examined?: { residuals: Float64Array; at?: Linearization };
}

/** A Jacobian that is held whole takes 8 bytes for each entry. */
const MOST_ENTRIES = 5e7;

/** The residuals and their slopes at x, or with `refines` at the point to which Gauss–Newton steps lead. */
export function examine(
  sum: SumOfSquares,
  { x, gradientSource }: FitMinimum,
  refines: boolean,
  options: Options,
): NonNullable<FitMinimum['examined']> {
  const { code } = sum;
  const { bounds } = code;
  const point = Float64Array.from(x);
  const calls = code.calls(options.seed);
  const residualsAt = sum.residuals(calls);
  const isTraceable = gradientSource === 'automatic';
  const rows = isTraceable ? Math.min(sum.terms.blockSize, sum.terms.count) : sum.terms.count;
  const isAffordable = x.length <= MOST_VARIABLES && rows * x.length <= MOST_ENTRIES;
  for (const slopes of isAffordable ? sum.jacobians(point, calls, isTraceable) : []) {
    const linearize = (where: Float64Array): Linearization | undefined => {
      try {
        return Linearization.at(where, slopes, variableSizes(where, code.x0), bounds);
      } catch {
        // The traced copy has thrown, or its tape is full.
        return undefined;
      }
    };
    const first = linearize(point);
    if (!first) continue;
    const at = refines ? refine(first, linearize, bounds) : first;
    const residuals = residualsAt(at.x);
    if (sum.agrees(at.f, sumOfSquares(residuals))) return { residuals, at };
  }
  return { residuals: residualsAt(point) };
}

/** Errors, measures of the fit, and the picture. */
export function describeSolution(
  fit: Fit,
  answer: FitMinimum,
  first: FitMinimum,
  options: Options,
): FitDescription & { warnings?: string[] } {
  if (!Number.isFinite(answer.f)) return {};
  const { residuals, at } = answer.examined ?? examine(fit.all, answer, false, options);
  const { data, count } = fit.all.terms;
  const { f, x, status } = answer;
  // Errors describe a minimum. Along a plateau, they hold for the parameters that have no part in it.
  const isMinimum =
    status === 'converged' || (status === 'stalled' && at?.undetermined.length && isStationary(at));
  const variance = at && isMinimum ? varianceOf(f, at, data) : undefined;
  const spread = variance === undefined ? undefined : at;
  const summary = summaryOf(f, count, at?.rank ?? freeVariables(x, fit.code.bounds).length, data);
  const undetermined = status === 'budget' || status === 'cancelled' ? [] : (at?.undetermined ?? []);

  const plot = plotOf(residuals, data);
  if (data && fit.sumFor && plot.kind === 'curve') {
    const halfWidth =
      Math.sqrt(variance ?? NaN) * studentQuantile(0.95, data.sigma ? Infinity : count - (at?.rank ?? 0));
    const band = spread && { spread, halfWidth };
    Object.assign(plot, curvesOf(fit.sumFor(pointsAt(data, curveGrid(data))), answer, first, band, options));
  }
  // A system of equations has no noise to speak of.
  const isSystem = !data && count <= x.length;
  const warnings = isSystem ? [] : uncertaintyWarnings(answer, at && undetermined, fit.code.names);
  if (status === 'converged' && at && !spread && data)
    warnings.push(
      'There are no standard errors: with no more points than parameters, the noise cannot be measured.',
    );
  return {
    ...uncertaintyOf(x.length, spread, variance),
    fit: { ...summary, ...(undetermined.length > 0 && { undetermined }) },
    plot,
    warnings,
  };
}

function curvesOf(
  grid: SumOfSquares,
  answer: FitMinimum,
  first: FitMinimum,
  band: { spread: Linearization; halfWidth: number } | undefined,
  options: Options,
): Pick<FitPlot, 'curve' | 'firstCurve'> {
  const calls = grid.code.calls(options.seed);
  const valuesAt = ({ x }: FitMinimum): Float64Array => grid.residuals(calls)(Float64Array.from(x));
  const values = valuesAt(answer);
  // A model may have no value between its points.
  const drawn = (column: ArrayLike<number>): Float64Array =>
    Float64Array.from(column).filter((_, i) => Number.isFinite(values[i]));
  const curve: FitPlot['curve'] = { x: drawn(grid.terms.data!.x[0]), y: drawn(values) };
  if (curve.x.length < 2) return {};

  const point = Float64Array.from(answer.x);
  for (const { jacobian } of band
    ? grid.jacobians(point, calls, answer.gradientSource === 'automatic')
    : []) {
    try {
      const { errors, fitted } = errorsOfCurve(point, jacobian, band!.spread);
      if (!grid.agrees(sumOfSquares(drawn(fitted)), sumOfSquares(curve.y))) continue;
      const side = (sign: number): Float64Array =>
        drawn(values.map((y, i) => y + sign * band!.halfWidth * errors[i]));
      Object.assign(curve, { lower: side(-1), upper: side(1) });
      break;
    } catch {
      // The next way may do.
    }
  }
  const isOther = answer !== first && Number.isFinite(first.f);
  return { curve, ...(isOther && { firstCurve: drawn(valuesAt(first)) }) };
}
