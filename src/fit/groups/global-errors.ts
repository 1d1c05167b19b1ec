// The errors of a global fit. All that the other groups know of the shared parameters fits into a few more rows
// of a group's Jacobian, so each group is then described as a single fit is.
import type { SolveSeries } from '../../drivers/series';
import type { Bounds, Minimum, Problem } from '../../solver/types';
import { freeVariables, holding, variableSizes } from '../box';
import { IncrementalQR } from '../incremental-qr';
import { factoredAt, type Factored } from '../levenberg-marquardt';
import { Linearization } from '../linearization';
import { describeProfiles, Profiles } from '../profile';
import { describeSolution, misfitOf, type FitMinimum } from '../solution';
import { chiSquaredWarning, noiseOf, summaryOf } from '../statistics';
import type { SumOfSquares } from '../sum-of-squares';
import { solverSurface } from '../surfaces';
import { combination } from '../tangent';
import type { Described, FitDescription, Slopes } from '../types';

/** A group that takes part in a global fit. */
export interface Part {
  sum: SumOfSquares;
  slopes: Slopes;
  x: Float64Array;
  f: number;
}

export interface GlobalAnswer extends Described {
  /** Of the solver, in the shared parameters. */
  whole: Minimum;
  members: (FitMinimum & FitDescription)[];
}

/** A column that is this small beside the rounding of the others is left out of an elimination. */
const RIDGE = 1e-13;

/** R of the shared parameters' columns and the residuals, once the group's own parameters are eliminated. */
export function sharedRows(
  { x, columns }: Factored,
  shared: number[],
  bounds: Bounds | undefined,
): Float64Array[] {
  const own = freeVariables(x, bounds).filter((j) => !shared.includes(j));
  const order = [...own, ...shared, x.length];
  const qr = new IncrementalQR(order.length);
  // Without it, a dependent column would take a row of the others with it.
  own.forEach((j, at) => (qr.columns[at][at] = RIDGE * Math.hypot(...columns[j])));
  qr.add(
    order.map((j) => columns[j].slice()),
    columns.length,
  );
  return qr.columns.slice(own.length).map((column) => column.slice(own.length));
}

function merged(a: Float64Array[], b: Float64Array[]): Float64Array[] {
  const qr = new IncrementalQR(a.length);
  for (const rows of [a, b])
    qr.add(
      rows.map((column) => column.slice()),
      a.length,
    );
  return qr.columns;
}

/** For each group, the rows of all the others. */
function rowsOfOthers(rows: Float64Array[][]): Float64Array[][] {
  const none = new IncrementalQR(rows[0].length).columns;
  const [before, after] = [[none], [none]];
  for (const own of rows) before.push(merged(before.at(-1)!, own));
  for (const own of rows.toReversed()) after.push(merged(after.at(-1)!, own));
  return rows.map((_, g) => merged(before[g], after[rows.length - 1 - g]));
}

function withRows(
  { jacobian, error }: Slopes,
  rows: Float64Array[],
  shared: number[],
  centre: Float64Array,
): Slopes {
  return {
    error,
    jacobian(x, take) {
      jacobian(x, take);
      const columns = Array.from(
        x,
        (_, j) => rows[shared.indexOf(j)]?.slice() ?? new Float64Array(rows.length),
      );
      take([...columns, combination(rows, [...shared.map((j) => x[j] - centre[j]), 1])], rows.length);
    },
  };
}

/** `answers` are those of the parts with the shared parameters held, and `outer` is the problem that `whole` solved. */
export function describeGlobal(
  parts: Part[],
  answers: FitMinimum[],
  shared: number[],
  whole: Minimum,
  outer: Problem,
  series: SolveSeries,
): GlobalAnswer {
  const { options } = series;
  const { code } = parts[0].sum;
  const points = answers.map(({ x }) => Float64Array.from(x));
  const others = rowsOfOthers(
    parts.map(({ slopes }, g) => sharedRows(factoredAt(slopes.jacobian, points[g]), shared, code.bounds)),
  );
  const examined = parts.map(({ sum, slopes: own }, g) => {
    const x = points[g];
    const sizes = variableSizes(x, code.x0);
    const slopes = withRows(own, others[g], shared, x);
    return {
      residuals: sum.residuals(code.calls(options.seed))(x),
      slopes,
      at: Linearization.at(x, slopes, sizes, code.bounds),
      estimated: Linearization.at(x, own, sizes, holding(shared, x, code.bounds))?.rank ?? 0,
    };
  });
  const misfits = parts.map(({ sum }, g) => misfitOf(sum, examined[g].residuals));
  const estimated = examined.slice(1).reduce((sum, each) => sum + each.estimated, examined[0].at?.rank ?? 0);
  const noise = whole.status === 'converged' ? noiseOf(misfits, estimated, options) : undefined;
  const profiled = [...code.x0.keys()].filter((j) => !shared.includes(j));
  const members = answers.map((answer, g): FitMinimum & FitDescription => {
    const { status, message } = whole.status === 'converged' ? answer : whole;
    const activeBounds = [
      ...(answer.activeBounds ?? []),
      ...(whole.activeBounds ?? []).map((bound) => ({ ...bound, index: shared[bound.index] })),
    ];
    const own = { ...answer, status, message, activeBounds, examined: examined[g] };
    const described = describeSolution(parts[g].sum, own, own, series, {
      noise,
      estimated: examined[g].estimated,
      profiled,
    });
    return { ...own, ...described, warnings: [...answer.warnings, ...described.warnings] };
  });

  const f = answers.reduce((sum, answer) => sum + answer.f, 0);
  const fit = summaryOf(misfits, f, estimated, options);
  if (!noise) return { whole, members, fit, warnings: [] };
  const pick = <Entry>(entries: ArrayLike<Entry>): Entry[] => shared.map((j) => entries[j]);
  const uncertainty = {
    standardErrors: pick(members[0].standardErrors!),
    covariance: members[0].covariance && pick(members[0].covariance).map(pick),
  };
  const variables = { x0: Float64Array.from(pick(code.x0)), bounds: outer.bounds, names: outer.names };
  const surface = solverSurface(() => outer, noise.unit, series);
  const profiles = new Profiles(surface, { x: Float64Array.from(whole.x), f }, uncertainty, variables);
  const {
    intervals,
    warnings,
    fit: level,
  } = describeProfiles(profiles, { checked: [] }, noise.degreesOfFreedom, series);
  for (const member of members)
    intervals?.forEach((interval, at) => member.intervals && (member.intervals[shared[at]] = interval));
  return { whole, members, fit: { ...fit, ...level }, warnings: [...chiSquaredWarning(fit, f), ...warnings] };
}
