// The export `data`: points in a file, or in arrays.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, isList, isRecord } from '../base/describe';
import { InputError, type SourceLocation } from '../base/errors';
import { counted, joined } from '../base/format';
import { widthOf } from '../data/columns';
import { DataFile } from '../data/data-file';
import { readColumns, type ColumnKey } from '../data/read';
import { selectTables } from '../data/selection';
import { choosePoints, type ChosenPoints, type GivenPoints, type Refusal } from './points';
import type { DataSource, FitData } from './types';

/** Where a data file is looked for. */
export interface DataPlace {
  folder: string;
  /** The text of a file that has unsaved changes. */
  unsaved?(path: string): string | undefined;
}

export interface GivenData extends ChosenPoints {
  file?: DataSource;
}

type Fields = Record<string, unknown>;

const FILE_FIELDS = ['table', 'lines', 'sheet', 'decimal', 'dateOrder'];
export const DATA_FIELDS = ['file', 'x', 'y', 'sigma', 'weights', 'range', 'group', ...FILE_FIELDS];
const FORMS = "{ file: './data.csv', x: 'time', y: 'signal' } or { x: [1, 2, 3], y: [2, 4, 6] }";

export function readData(given: unknown, place: DataPlace, location?: SourceLocation): GivenData {
  const refusal: Refusal = (message) => new InputError(message, { location });
  if (!isRecord(given)) throw refusal(`data must be like ${FORMS}, not ${describe(given)}.`);
  if (isGiven(given.sigma) && isGiven(given.weights))
    throw refusal(
      'data has both sigma and weights. Give sigma if the size of the noise is known, and else weights.',
    );
  let read: GivenPoints & Pick<GivenData, 'file'>;
  try {
    read = given.file === undefined ? fromArrays(given, refusal) : fromFile(given, place, refusal);
  } catch (error) {
    throw error instanceof InputError && !error.location ? refusal(error.message) : error;
  }
  const chosen = choosePoints(read, given.range, refusal);
  for (const field of Object.keys(given)) {
    if (!DATA_FIELDS.includes(field)) {
      const advice = /^(loss|lossScale|intervals|errors)$/.test(field)
        ? ` ${field} goes in the export options.`
        : field === 'shared'
          ? ' shared is an export of its own.'
          : '';
      chosen.warnings.push(
        `data.${field} is ignored. The fields of data are ${joined(DATA_FIELDS)}.${advice}`,
      );
    } else if (!read.file && FILE_FIELDS.includes(field))
      chosen.warnings.push(`data.${field} is ignored: it is for a file.`);
  }
  return { ...chosen, file: read.file };
}

const isGiven = (value: unknown): boolean => value !== undefined && value !== null;

/** The field that says how far each point counts. */
function noiseOf(given: Fields): { field: string; noise: unknown; isRelative: boolean } {
  const isRelative = isGiven(given.weights);
  const field = isRelative ? 'weights' : 'sigma';
  return { field, noise: given[field], isRelative };
}

function fromFile(given: Fields, place: DataPlace, refusal: Refusal): GivenPoints & Pick<GivenData, 'file'> {
  const { x = 0, y = 1, group, table, lines, sheet, decimal, dateOrder } = given;
  if (typeof given.file !== 'string' || given.file === '')
    throw refusal(`data.file must be a file's path, not ${describe(given.file)}.`);
  const path = resolve(place.folder, given.file);
  const contents = place.unsaved?.(path);
  const keysOf = (field: string, value: unknown): ColumnKey[] =>
    (Array.isArray(value) && value.length > 0 ? (value as unknown[]) : [value]).map((key) => {
      if (typeof key === 'string' || typeof key === 'number') return key;
      throw refusal(`data.${field} must be a column's name, or its number from 0, not ${describe(key)}.`);
    });
  const [xs, ys] = [keysOf('x', x), keysOf('y', y)];
  const file = new DataFile(path, contents, sheet);

  const { field, noise, isRelative } = noiseOf(given);
  // Where the other columns go by number, so may this one.
  const isColumnNumber =
    typeof y === 'number' &&
    typeof noise === 'number' &&
    Number.isInteger(noise) &&
    noise >= 0 &&
    ![...xs, y].includes(noise) &&
    noise < widthOf(selectTables(file, [...xs, y], given).tables[0]);
  const areColumns =
    Array.isArray(noise) &&
    (typeof noise[0] === 'string' || (Array.isArray(y) && noise.length === ys.length));
  const noises = isColumnNumber || areColumns || typeof noise === 'string' ? keysOf(field, noise) : [];
  if (noises.length > 1 && noises.length !== ys.length)
    throw refusal(`data.${field} names ${counted(noises.length, 'column')}, but data.y names ${ys.length}.`);
  const labels = isGiven(group) && !isList(group) ? keysOf('group', group)[0] : undefined;
  const withGaps = ys.length > 1 ? [...ys, ...noises] : [];
  const read = readColumns(file, [...xs, ...ys, ...noises], {
    table,
    lines,
    sheet,
    decimal,
    dateOrder,
    labels,
    withGaps,
  });

  const columns = read.columns.map(({ values }) => values);
  const sigmas = columns.slice(xs.length + ys.length);
  const count = read.lines.length;
  const series = read.columns.slice(xs.length, xs.length + ys.length).map(({ name, values }, k) => {
    const sigma = sigmas.at(k) ?? sigmas.at(0) ?? sigmaOf(field, noise, count, refusal);
    const labelled = { xLabel: read.columns[0].name, yLabel: name, file: file.name, places: read.lines };
    return { name, data: { x: columns.slice(0, xs.length), y: values, sigma, isRelative, ...labelled } };
  });
  const notes = isColumnNumber
    ? [`data.${field} was read as column ${noise} of ${file.name}, not as the value ${noise}.`]
    : [];
  const hashWith = (codeHash: string): string =>
    createHash('sha256')
      .update(codeHash)
      .update(contents ?? readFileSync(path))
      .digest('hex');
  return {
    series,
    isSeveral: Array.isArray(y),
    labels: read.labels ?? labelsOf(group, count, refusal),
    warnings: [...read.warnings, ...notes],
    file: { path, hashWith },
  };
}

/** y may be several arrays, in a list or by name. */
function fromArrays(given: Fields, refusal: Refusal): GivenPoints {
  const { x, y, group } = given;
  const isSeveral = isList(y) ? isList(y[0]) : isRecord(y) && isList(Object.values(y)[0]);
  if (!isList(x) || !(isList(y) || isSeveral)) {
    const [field, value] = isList(x) ? ['y', y] : ['x', x];
    throw refusal(`data.${field} is ${describe(value)}, but data must be like ${FORMS}.`);
  }
  const { field, noise, isRelative } = noiseOf(given);
  const arrays = isSeveral ? Object.entries(y as object) : [['', y] as const];
  const series = arrays.map(([name, values]) => {
    const path = isSeveral ? `data.y[${isList(y) ? name : `'${name}'`}]` : 'data.y';
    if (!isList(values)) throw refusal(`${path} must be an array of numbers, not ${describe(values)}.`);
    const own =
      isSeveral && typeof noise === 'object' && isList((noise as Fields | null)?.[name])
        ? (noise as Fields)[name]
        : noise;
    const data: FitData = {
      x: predictorsOf(x, values.length, refusal),
      y: numbersOf(values, (i) => `${path}[${i}]`, refusal),
      sigma: sigmaOf(field, own, values.length, refusal),
      isRelative,
      xLabel: 'x',
      yLabel: 'y',
    };
    return { name, data };
  });
  return { series, isSeveral, labels: labelsOf(group, series[0].data.y.length, refusal), warnings: [] };
}

function labelsOf(group: unknown, count: number, refusal: Refusal): string[] | undefined {
  if (!isGiven(group)) return undefined;
  if (!isList(group) || group.length !== count)
    throw refusal(
      `data.group must be a file's column, or a name for each of the ${counted(count, 'point')}, not ${describe(group)}.`,
    );
  return Array.from(group, (label, i) => {
    if (typeof label === 'string' || typeof label === 'number' || typeof label === 'boolean')
      return String(label);
    throw refusal(`data.group[${i}] must be a name or a number, not ${describe(label)}.`);
  });
}

/** Several predictors come as an array for each point, or else as an array for each predictor. */
function predictorsOf(x: ArrayLike<unknown>, count: number, refusal: Refusal): Float64Array[] {
  const [first] = [x[0]];
  const arrays = isList(first) ? (Array.from(x) as ArrayLike<unknown>[]) : [];
  const byPredictor = isList(first) && x.length !== count && first.length === count;
  if (x.length !== count && !byPredictor)
    throw refusal(`data.x has ${counted(x.length, 'entry', 'entries')}, but data.y has ${count}.`);
  if (!isList(first)) return [numbersOf(x, (i) => `data.x[${i}]`, refusal)];
  const odd = arrays.findIndex(
    (array) => !isList(array) || array.length !== first.length || array.length === 0,
  );
  if (odd >= 0)
    throw refusal(`data.x[${odd}] is ${describe(x[odd])}, but each must have as many numbers as the first.`);
  if (byPredictor) return arrays.map((array, j) => numbersOf(array, (i) => `data.x[${j}][${i}]`, refusal));
  return Array.from(first, (_, j) =>
    numbersOf(
      arrays.map((row) => row[j]),
      (i) => `data.x[${i}][${j}]`,
      refusal,
    ),
  );
}

function sigmaOf(field: string, sigma: unknown, count: number, refusal: Refusal): Float64Array | undefined {
  if (sigma === undefined || sigma === null) return undefined;
  if (typeof sigma === 'number') return new Float64Array(count).fill(sigma);
  if (isList(sigma) && sigma.length === count) return numbersOf(sigma, (i) => `data.${field}[${i}]`, refusal);
  throw refusal(
    `data.${field} must be one number, or one for each of the ${counted(count, 'point')}, not ${describe(sigma)}.`,
  );
}

/** A missing value becomes NaN. */
function numbersOf(
  list: ArrayLike<unknown>,
  nameOf: (index: number) => string,
  refusal: Refusal,
): Float64Array {
  const numbers = new Float64Array(list.length);
  for (let i = 0; i < numbers.length; i++) {
    const value = list[i] ?? NaN;
    if (typeof value !== 'number' || Math.abs(value) === Infinity)
      throw refusal(`${nameOf(i)} must be a finite number, not ${describe(value)}.`);
    numbers[i] = value;
  }
  return numbers;
}
