// The points of the export `data` as they were given, and which of them are fitted.
import type { InputError } from '../base/errors';
import { describe, isList } from '../base/describe';
import { counted } from '../base/format';
import { joinedData, placeOf, rowsOf } from './sample';
import type { FitData, Group } from './types';

export type Refusal = (message: string) => InputError;

/** A missing value is NaN. With `data.weights`, sigma still holds those. */
export interface GivenPoints {
  /** One, or one for each of several columns of y. */
  series: Group[];
  isSeveral: boolean;
  /** Of each point, with `data.group`. */
  labels?: string[];
  warnings: string[];
}

export interface ChosenPoints {
  /** With groups, theirs, one after another. */
  data: FitData;
  groups?: Group[];
  warnings: string[];
}

export function choosePoints(given: GivenPoints, range: unknown, refusal: Refusal): ChosenPoints {
  const { series, labels, isSeveral } = given;
  const limits = rangeOf(range, series[0].data, refusal);
  const warnings = [...given.warnings];
  const gaps: string[] = [];
  const groups = series
    .flatMap((each) => (labels ? byLabel(each, labels, isSeveral) : [each]))
    .map(({ name, data }): Group => {
      const complete = withoutGaps(data, (row) => gaps.push(placeOf(data, row)));
      const weighed = withSigma(complete, refusal);
      return { name, data: limits ? within(weighed, limits) : weighed };
    });
  if (gaps.length > 0)
    warnings.push(`Left out ${counted(gaps.length, 'point')} with a missing value, from ${gaps[0]} on.`);
  if (!labels && !isSeveral) return { data: groups[0].data, warnings };
  if (groups.length === 0) throw refusal('data has no points.');
  const yLabel = series.length > 1 ? 'y' : series[0].data.yLabel;
  for (const { data } of groups) data.yLabel = yLabel;
  return { data: joinedData(groups.map(({ data }) => data)), groups, warnings };
}

function byLabel({ name, data }: Group, labels: string[], isSeveral: boolean): Group[] {
  const rows = new Map<string, number[]>();
  labels.forEach((label, row) => (rows.get(label) ?? rows.set(label, []).get(label)!).push(row));
  return Array.from(rows, ([label, own]) => ({
    name: isSeveral ? `${label}, ${name}` : label,
    data: rowsOf(data, own),
  }));
}

function keeping(data: FitData, isKept: (row: number) => boolean): FitData {
  return rowsOf(data, Array.from(data.y.keys()).filter(isKept));
}

function withoutGaps(data: FitData, onGap: (row: number) => void): FitData {
  const columns = [...data.x, data.y, ...(data.sigma ? [data.sigma] : [])];
  if (!columns.some((column) => column.includes(NaN))) return data;
  return keeping(data, (row) => {
    const hasGap = columns.some((column) => Number.isNaN(column[row]));
    if (hasGap) onGap(row);
    return !hasGap;
  });
}

/** A weight of 0 leaves its point out. */
function withSigma(data: FitData, refusal: Refusal): FitData {
  const { sigma, isRelative } = data;
  if (!sigma) return data;
  const bad = sigma.findIndex((value) => !(value > 0 || (isRelative && value === 0)));
  if (bad >= 0) {
    const where = sigma.every((value) => value === sigma[bad]) ? '' : ` at ${placeOf(data, bad)}`;
    const [subject, rule] = isRelative
      ? ['A weight', 'none may be below 0']
      : ['sigma', 'a standard deviation must be above 0'];
    throw refusal(`${subject} is ${sigma[bad]}${where}, but ${rule}.`);
  }
  if (!isRelative) return data;
  const weighed = sigma.includes(0) ? keeping(data, (row) => sigma[row] > 0) : data;
  return { ...weighed, sigma: weighed.sigma!.map((weight) => 1 / Math.sqrt(weight)) };
}

function rangeOf(range: unknown, { x }: FitData, refusal: Refusal): [number, number] | undefined {
  if (range === undefined || range === null) return undefined;
  if (x.length > 1) throw refusal('data.range is for one predictor, but data.x has several.');
  const [low, high] =
    isList(range) && range.length === 2 ? [range[0] ?? -Infinity, range[1] ?? Infinity] : [];
  if (typeof low === 'number' && typeof high === 'number' && low <= high) return [low, high];
  const given = low === undefined ? describe(range) : `[${describe(low)}, ${describe(high)}]`;
  throw refusal(
    `data.range must be the least and the most x, such as [0, 10] or [5, Infinity], not ${given}.`,
  );
}

function within(data: FitData, [low, high]: [number, number]): FitData {
  const isInside = (row: number): boolean => data.x[0][row] >= low && data.x[0][row] <= high;
  const leftOut = keeping(data, (row) => !isInside(row));
  return leftOut.y.length === 0 ? data : { ...keeping(data, isInside), leftOut };
}
