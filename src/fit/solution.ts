// A fit's minimum on all of its points: its last digits, its errors, its doubts and its picture.
import { joined } from '../base/format';
import type { Options } from '../base/options';
import type { SolveSeries } from '../drivers/series';
import type { Minimum } from '../solver/types';
import { freeVariables, variableSizes } from './box';
import { extremeResiduals, leverPoints } from './extremes';
import { Linearization } from './linearization';
import { alongFactor, curvesOf, plotOf } from './plot';
import { describeProfiles, Profiles, type Surface } from './profile';
import { isStationary, refine } from './refine';
import { placeOf } from './sample';
import { chiSquaredWarning, noiseOf, summaryOf, type Misfit, type Noise } from './statistics';
import { studentQuantile } from './student';
import type { SumOfSquares } from './sum-of-squares';
import { leastSquaresSurface, solverSurface } from './surfaces';
import type { Described, FitDescription, FitSummary, Slopes } from './types';
import { MOST_VARIABLES, uncertaintyOf, uncertaintyWarnings, type Uncertainty } from './uncertainty';

export interface Examined {
  residuals: Float64Array;
  /** Their first-order model, and the slopes that gave it. */
  at?: Linearization;
  slopes?: Slopes;
}

export interface FitMinimum extends Minimum, Pick<FitDescription, 'faultRow'> {
  /** No part of the result. */
  examined?: Examined;
}

/** A Jacobian that is held whole takes 8 bytes for each entry. */
const MOST_ENTRIES = 5e7;
/** Errors are checked against the profile up to this many operations × parameters², and more beside a bound. */
const CHEAP_TO_CHECK = { free: 5e6, held: 2e8 };
/** With more points than this, no single one has much leverage unless it lies far out. */
const MOST_FOR_LEVERAGE = 20_000;
/** Residuals under this share of the data may be nothing but the error of the solution. */
const ROUNDING = 1e-8;

/** The residuals and their slopes at x, or with `refines` at the point to which Gauss–Newton steps lead. */
export function examine(
  sum: SumOfSquares,
  { x, gradientSource, activeNormals }: Pick<Minimum, 'x' | 'gradientSource' | 'activeNormals'>,
  refines: boolean,
  options: Options,
): Examined {
  const { code } = sum;
  const { bounds } = code;
  const point = Float64Array.from(x);
  const calls = code.calls(options.seed);
  const residualsAt = sum.residuals(calls);
  const isTraceable = gradientSource === 'automatic';
  const rows = isTraceable ? Math.min(sum.terms.blockSize, sum.terms.count) : sum.terms.count;
  const isAffordable = x.length <= MOST_VARIABLES && rows * x.length <= MOST_ENTRIES;
  for (const slopes of isAffordable ? sum.jacobians(point, calls, isTraceable) : []) {
    const linearize = (where: Float64Array): Linearization | undefined =>
      Linearization.at(where, slopes, variableSizes(where, code.x0), bounds, activeNormals);
    const first = linearize(point);
    if (!first) continue;
    const at = refines ? refine(first, linearize, bounds) : first;
    const residuals = residualsAt(at.x);
    if (sum.agrees(at.f, sum.total(residuals))) return { residuals, at, slopes };
  }
  return { residuals: residualsAt(point) };
}

export function misfitOf({ loss, terms }: SumOfSquares, residuals: Float64Array): Misfit {
  return { residuals, loss, data: terms.data };
}

/** What a group of a global fit takes from the whole. */
export interface Pooled {
  noise: Noise | undefined;
  /** The parameters that only this group has determined. */
  estimated: number;
  /** Its own parameters. */
  profiled: number[];
}

/** `first` is what x0 led to. */
export function describeSolution(
  sum: SumOfSquares,
  answer: FitMinimum,
  first: FitMinimum,
  series: SolveSeries,
  pooled?: Pooled,
): Described {
  const { options } = series;
  const { code } = sum;
  if (!Number.isFinite(answer.f)) return { warnings: [] };
  const examined = answer.examined ?? examine(sum, answer, false, options);
  const { residuals, at } = examined;
  const { data, count } = sum.terms;
  const { f, x, status } = answer;
  const misfit = misfitOf(sum, residuals);
  // Errors describe a minimum. Along a plateau, they hold for the parameters that have no part in it.
  const isMinimum =
    status === 'converged' || (status === 'stalled' && at?.undetermined.length && isStationary(at));
  const estimated = pooled?.estimated ?? at?.rank ?? freeVariables(x, code.bounds).length;
  const noise = at && isMinimum ? (pooled ? pooled.noise : noiseOf([misfit], estimated, options)) : undefined;
  const uncertainty = uncertaintyOf(x.length, noise && at, noise?.variance);
  const undetermined = status === 'budget' || status === 'cancelled' ? [] : (at?.undetermined ?? []);
  const fit: FitSummary = {
    ...summaryOf([misfit], f, estimated, options),
    ...(undetermined.length > 0 && { undetermined }),
    ...(code.formula && { formula: code.formula }),
  };

  // A system of equations has no noise to speak of.
  const isSystem = !data && count <= x.length;
  const warnings = isSystem ? [] : uncertaintyWarnings(answer, at && undetermined, code.names);
  if (status === 'converged' && at && !noise && data)
    warnings.push(
      'There are no standard errors: with no more points than parameters, the noise cannot be measured.',
    );
  if (noise && !pooled) warnings.push(...chiSquaredWarning(fit, f));

  const plot = plotOf(misfit);
  if (data && plot.kind === 'curve') {
    const band = at &&
      noise && {
        spread: at,
        halfWidth: Math.sqrt(noise.variance) * studentQuantile(0.95, noise.degreesOfFreedom),
      };
    Object.assign(
      plot,
      curvesOf(
        sum,
        answer,
        answer !== first && Number.isFinite(first.f) ? first.x : undefined,
        band,
        options.seed,
      ),
    );
  }
  if (data && isMinimum && at) {
    const { rows, warnings: named } = extremesOf(sum, examined, fit.degreesOfFreedom!);
    warnings.push(...named);
    if (rows.length > 0)
      [plot.extreme, fit.extremePoints] = [rows, rows.map((row) => data.places?.[row] ?? row)];
  }
  const profiled =
    noise && !isSystem
      ? profilesOf(sum, answer, examined, uncertainty, noise, series, pooled?.profiled)
      : undefined;
  return {
    ...uncertainty,
    ...(profiled?.intervals && { intervals: profiled.intervals }),
    fit: { ...fit, ...profiled?.fit },
    plot,
    warnings: [...warnings, ...(profiled?.warnings ?? [])],
  };
}

/** A robust loss has dealt with the residuals already. */
function extremesOf(
  sum: SumOfSquares,
  examined: Examined,
  degreesOfFreedom: number,
): { rows: number[]; warnings: string[] } {
  const { loss, terms } = sum;
  const { count } = terms;
  const data = terms.data!;
  const { at, slopes } = examined as Required<Examined>;
  const basis =
    count <= MOST_FOR_LEVERAGE ? alongFactor(at.x, slopes.jacobian, at, count).columns : undefined;
  const residuals = loss
    ? examined.residuals.map((r, i) => Math.sign(r) * Math.sqrt(loss.value(r, i)))
    : examined.residuals;
  const along = data.x.length === 1 ? data.x[0] : data.y;
  const rounding = (ROUNDING * sum.magnitude) / Math.sqrt(count);
  const off = loss?.curvature
    ? []
    : extremeResiduals({
        residuals,
        basis,
        along,
        degreesOfFreedom,
        rounding,
        fits: sum.code.groups ?? 1,
      }).sort((a, b) => a - b);
  const levers = data.x.length === 1 ? leverPoints(along, basis).filter((row) => !off.includes(row)) : [];

  const places = joined(off.map((row, k) => placeOf(data, row, k === off.length - 1)));
  const [subject, it] = off.length === 1 ? ['point', 'lies'] : ['points', 'lie'];
  const opening = data.file ? `The ${subject} at ${places}` : places.replace('p', 'P');
  return {
    rows: [...off, ...levers],
    warnings: [
      ...(off.length > 0
        ? [
            `${opening} ${it} far off the curve of the others. Look there, or set the option loss to "cauchy" to discount such points.`,
          ]
        : []),
      ...levers.map(
        (row) =>
          `One point, far from the others in ${data.xLabel}, all but decides the fit. Look at ${placeOf(data, row)}.`,
      ),
    ],
  };
}

function profilesOf(
  sum: SumOfSquares,
  answer: FitMinimum,
  { at, slopes }: Examined,
  uncertainty: Uncertainty,
  noise: Noise,
  series: SolveSeries,
  profiled = [...answer.x.keys()],
): Described {
  const { options } = series;
  const { code } = sum;
  const { x } = at!;
  const surface: Surface = answer.constraints
    ? solverSurface(() => sum.problem(options, true), noise.unit, series)
    : leastSquaresSurface(slopes!.jacobian, noise.unit, series);
  // Where the residuals are rounding, so is the rise of f.
  const isExact = noise.unit <= (ROUNDING * (sum.magnitude || at!.magnitude)) ** 2 / sum.terms.count;
  if (isExact) surface.unit = 0;
  const limit = answer.activeBounds?.length ? CHEAP_TO_CHECK.held : CHEAP_TO_CHECK.free;
  const checks =
    !isExact && !answer.constraints && sum.operations(x, code.calls(options.seed)) * x.length ** 2 <= limit;
  const profiles = new Profiles(surface, { x, f: answer.constraints ? answer.f : at!.f }, uncertainty, code);
  return describeProfiles(
    profiles,
    { profiled, checked: checks ? profiled : [] },
    noise.degreesOfFreedom,
    series,
  );
}
