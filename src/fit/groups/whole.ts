// The answers of all the groups as one result.
import { listed } from '../../base/describe';
import { counted } from '../../base/format';
import type { SolveSeries } from '../../drivers/series';
import type { Minimum, Status } from '../../solver/types';
import { deriveQuantities } from '../derived';
import { poissonLoss } from '../loss';
import { joinedPlots, plotOf } from '../plot';
import { withNulls } from '../shaped';
import { median, summaryOf } from '../statistics';
import type { SumOfSquares } from '../sum-of-squares';
import type { FitDescription, FitSummary, Group, GroupResult, Interval } from '../types';
import type { GlobalAnswer } from './global-errors';
import type { Member } from './separate';

export interface Fitted {
  members: Member[];
  global?: GlobalAnswer & { shared: number[] };
}

/** The groups' own warnings that are shown. */
const MOST_WARNINGS = 8;

export function wholeResult(
  all: SumOfSquares,
  groups: Group[],
  { members, global }: Fitted,
  series: SolveSeries,
): Minimum & FitDescription {
  const { code } = all;
  const { method, recipe } = series.options;
  const results = members.map((member, g) => groupResult(groups[g].name, member, all));
  const answers = members.flatMap((member) => (member.x && Number.isFinite(member.f) ? [member] : []));
  const converged = answers.filter(({ status }) => status === 'converged');
  const typical = converged.length > 0 ? converged : answers;
  const shared = global?.shared ?? [];
  const first = global?.members[0];
  const isShared = (...indices: number[]): boolean => indices.every((j) => shared.includes(j));
  const amongShared = (matrix: (number | null)[][] | undefined): typeof matrix =>
    matrix?.map((row, i) => row.map((entry, j) => (isShared(i, j) ? entry : null)));
  const thrown = members.findIndex((member) => member.x && member.faultRow !== undefined);
  const faulty = members[thrown] as (Minimum & FitDescription) | undefined;

  return {
    ...verdictOf(results, global),
    warnings: [...(global?.warnings ?? []), ...warningsOf(groups, members, all)],
    method,
    recipe,
    iterations: global?.whole.iterations ?? answers.reduce((sum, { iterations }) => sum + iterations, 0),
    aggregations:
      global?.whole.aggregations ?? answers.reduce((sum, { aggregations }) => sum + aggregations, 0),
    ...series.budget.counts,
    seconds: series.budget.seconds,
    f: answers.length > 0 ? answers.reduce((sum, { f }) => sum + f, 0) : NaN,
    x: Array.from(code.x0, (start, j) => (typical.length > 0 ? median(typical.map(({ x }) => x[j])) : start)),
    gradientNorm: answers.reduce(
      (most, { gradientNorm }) => Math.max(most, gradientNorm),
      global?.whole.gradientNorm ?? 0,
    ),
    gradientSource: answers.at(0)?.gradientSource ?? 'differences',
    standardErrors: Array.from(code.x0, (_, j) =>
      isShared(j) ? (first?.standardErrors?.[j] ?? null) : null,
    ),
    ...(first && {
      shared,
      covariance: amongShared(first.covariance),
      correlations: amongShared(first.correlations),
      activeBounds: code.bounds && first.activeBounds?.filter(({ index }) => isShared(index)),
      intervals: first.intervals?.map((interval, j): Interval => (isShared(j) ? interval : [null, null])),
    }),
    fit: {
      ...(global?.fit ?? totalOf(all, answers, series)),
      ...(code.formula && { formula: code.formula }),
      ...(first?.fit?.undetermined?.some((j) => isShared(j)) && {
        undetermined: first.fit.undetermined.filter((j) => isShared(j)),
      }),
    },
    groups: results,
    plot: joinedPlots(
      groups.map(({ name, data }, g) => {
        const member = members[g];
        return {
          name,
          plot: (member.x && member.plot) ?? plotOf({ data, residuals: data.y.map(() => NaN) }),
        };
      }),
    ),
    ...(faulty && {
      location: faulty.location,
      faultRow: groups.slice(0, thrown).reduce((row, { data }) => row + data.y.length, faulty.faultRow!),
    }),
  };
}

function groupResult(name: string, member: Member, { code }: SumOfSquares): GroupResult {
  const unknown = Array.from(code.x0, () => NaN);
  const answer = member.x && Number.isFinite(member.f) ? member : undefined;
  const { x = unknown, f = NaN, standardErrors = unknown.map(() => null), intervals, fit } = answer ?? {};
  const derived = answer && deriveQuantities(code, answer).derived;
  return {
    name,
    status: member.status,
    message: member.message,
    f,
    x,
    parameters: code.arrange(x),
    standardErrors,
    errors: withNulls(code.arrange(standardErrors.map((error) => error ?? NaN))),
    ...(intervals && { intervals }),
    ...(fit && { fit }),
    ...(derived && { derived }),
  };
}

/** The whole has converged only if every group has. */
function verdictOf(results: GroupResult[], global: Fitted['global']): { status: Status; message: string } {
  if (global && global.whole.status !== 'converged')
    return { status: global.whole.status, message: `In the shared parameters: ${global.whole.message}` };
  const others = results.filter(({ status }) => status !== 'converged');
  const groups = counted(results.length, 'group');
  if (others.length === 0) {
    const where = global ? `in the shared parameters, and in each of ${groups}` : `for each of ${groups}`;
    return { status: 'converged', message: `A local minimum was confirmed ${where}.` };
  }
  const has = (status: Status): boolean => others.some((each) => each.status === status);
  const isLost = others.length === results.length && others.every(({ status }) => status === 'failed');
  return {
    status: has('cancelled') ? 'cancelled' : isLost ? 'failed' : has('budget') ? 'budget' : 'stalled',
    message: `${results.length - others.length} of ${groups} converged, but not ${listed(others.map(({ name }) => name))}. ${others[0].name}: ${others[0].message}`,
  };
}

/** Each once, with the groups that have it. */
function warningsOf(groups: Group[], members: Member[], { code }: SumOfSquares): string[] {
  const names = new Map<string, string[]>();
  members.forEach((member, g) => {
    for (const warning of member.x
      ? [...member.warnings, ...deriveQuantities(code, { x: member.x, f: member.f }).warnings]
      : [])
      names.set(warning, [...(names.get(warning) ?? []), groups[g].name]);
  });
  const warnings = Array.from(names, ([warning, own]) =>
    own.length === groups.length ? warning : `${listed(own)}: ${warning}`,
  );
  const more = warnings.length - MOST_WARNINGS;
  return more > 1
    ? [...warnings.slice(0, MOST_WARNINGS), `The groups have ${more} more warnings.`]
    : warnings;
}

/** Separate fits have a noise each, so their AICs add up. */
function totalOf(all: SumOfSquares, answers: FitDescription[], { options }: SolveSeries): FitSummary {
  const fits = answers.map(({ fit }) => fit ?? {});
  const total = (field: 'points' | 'degreesOfFreedom' | 'aic' | 'discounted'): number =>
    fits.reduce((sum, fit) => sum + (fit[field] ?? NaN), 0);
  const { data } = all.terms;
  const counting = options.loss === 'poisson' ? poissonLoss(data!.y) : undefined;
  const { file, lines, outsideRange, aicBasis } = summaryOf(
    [{ data, loss: counting, residuals: data!.y }],
    1,
    0,
    options,
  );
  const { errors, loss, level } = fits.at(0) ?? {};
  const isWhole = total('points') === all.terms.count && Number.isFinite(total('aic'));
  const summary = {
    points: total('points'),
    degreesOfFreedom: total('degreesOfFreedom'),
    file,
    lines,
    outsideRange,
    errors,
    loss,
    level,
  };
  return {
    ...(Object.fromEntries(Object.entries(summary).filter(([, value]) => value !== undefined)) as FitSummary),
    ...(total('discounted') >= 0 && fits.length > 0 && { discounted: total('discounted') }),
    ...(isWhole && { aic: total('aic'), aicBasis: aicBasis }),
  };
}
