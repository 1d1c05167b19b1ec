// The export `data`: points in a file, or in arrays.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError, type SourceLocation } from '../base/errors';
import { counted } from '../base/format';
import { widthOf } from '../data/columns';
import { selectTables } from '../data/selection';
import { DataFile } from '../data/data-file';
import { readColumns, type ColumnKey } from '../data/read';
import { rowsOf } from './sample';
import type { DataSource, FitData } from './types';
import { describe, isList, isRecord, listed } from '../base/describe';

/** Where a data file is looked for. */
export interface DataPlace {
  folder: string;
  /** The text of a file that has unsaved changes. */
  unsaved?(path: string): string | undefined;
}

export interface GivenData {
  data: FitData;
  warnings: string[];
  /** For a message: "line 7 of decay.csv", "point 6". */
  placeOf(row: number): string;
  /** For a message: the file's name, or "data". */
  name: string;
  file?: DataSource;
}

type Refusal = (message: string) => InputError;
type Fields = Record<string, unknown>;

const FIELDS = ['file', 'x', 'y', 'sigma', 'decimal', 'dateOrder', 'table', 'lines', 'sheet'];
const FORMS = "{ file: './data.csv', x: 'time', y: 'signal' } or { x: [1, 2, 3], y: [2, 4, 6] }";

export function readData(given: unknown, place: DataPlace, location?: SourceLocation): GivenData {
  const refusal: Refusal = (message) => new InputError(message, { location });
  if (!isRecord(given)) throw refusal(`data must be like ${FORMS}, not ${describe(given)}.`);
  let read: GivenData;
  try {
    read = given.file === undefined ? fromArrays(given, refusal) : fromFile(given, place, refusal);
  } catch (error) {
    throw error instanceof InputError && !error.location ? refusal(error.message) : error;
  }
  const { sigma } = read.data;
  const bad = sigma?.findIndex((value) => !(value > 0 && value < Infinity)) ?? -1;
  if (bad >= 0) {
    const where =
      typeof given.sigma === 'number' && sigma?.[0] === given.sigma ? '' : ` at ${read.placeOf(bad)}`;
    throw refusal(`sigma is ${sigma?.[bad]}${where}, but a standard deviation must be above 0.`);
  }
  for (const field of Object.keys(given).filter((name) => !FIELDS.includes(name)))
    read.warnings.push(`data.${field} is ignored. The fields of data are ${listed(FIELDS)}.`);
  return read;
}

function fromFile(given: Fields, place: DataPlace, refusal: Refusal): GivenData {
  const { file, x = 0, y = 1, sigma, decimal, dateOrder } = given;
  if (typeof file !== 'string' || file === '')
    throw refusal(`data.file must be a file's path, not ${describe(file)}.`);
  const path = resolve(place.folder, file);
  const contents = place.unsaved?.(path);
  const name = basename(path);
  const key = (field: string, value: unknown): ColumnKey => {
    if (typeof value === 'string' || typeof value === 'number') return value;
    throw refusal(`data.${field} must be a column's name, or its number from 0, not ${describe(value)}.`);
  };
  const keys = [
    ...(Array.isArray(x) && x.length > 0 ? (x as unknown[]) : [x]).map((each) => key('x', each)),
    key('y', y),
  ];
  const predictors = keys.length - 1;
  const notes: string[] = [];
  // Where the other columns go by number, so may this one.
  const mayBeColumn =
    typeof y === 'number' &&
    typeof sigma === 'number' &&
    Number.isInteger(sigma) &&
    !keys.includes(sigma) &&
    sigma >= 0;
  const opened = new DataFile(path, contents, given.sheet);
  const isColumnNumber = mayBeColumn && sigma < widthOf(selectTables(opened, keys, given).tables[0]);
  if (isColumnNumber)
    notes.push(`data.sigma was read as column ${sigma} of ${name}, not as the value ${sigma}.`);
  if (isColumnNumber || typeof sigma === 'string') keys.push(sigma);

  const { columns, lines, warnings } = readColumns(opened, keys, {
    decimal,
    dateOrder,
    table: given.table,
    lines: given.lines,
    sheet: given.sheet,
  });
  const observed = columns[predictors];
  const data: FitData = {
    x: columns.slice(0, predictors).map(({ values }) => values),
    y: observed.values,
    sigma: columns.at(predictors + 1)?.values ?? sigmaOf(sigma, lines.length, refusal),
    xLabel: columns[0].name,
    yLabel: observed.name,
  };
  const hashWith = (codeHash: string): string =>
    createHash('sha256')
      .update(codeHash)
      .update(contents ?? readFileSync(path))
      .digest('hex');
  const placeOf = (row: number): string => `line ${lines[row]} of ${name}`;
  return { data, warnings: [...warnings, ...notes], placeOf, name, file: { path, hashWith } };
}

function fromArrays({ x, y, sigma }: Fields, refusal: Refusal): GivenData {
  if (!isList(x) || !isList(y)) {
    const [field, value] = isList(x) ? ['y', y] : ['x', x];
    throw refusal(`data.${field} is ${describe(value)}, but data must be like ${FORMS}.`);
  }
  const whole: FitData = {
    x: predictorsOf(x, y.length, refusal),
    y: numbersOf(y, (i) => `data.y[${i}]`, refusal),
    sigma: sigmaOf(sigma, y.length, refusal),
    xLabel: 'x',
    yLabel: 'y',
  };
  const columns = [...whole.x, whole.y, ...(isList(sigma) && whole.sigma ? [whole.sigma] : [])];
  const read = { data: whole, warnings: [], placeOf: (row: number) => `point ${row}`, name: 'data' };
  if (!columns.some(hasMissing)) return read;
  const isComplete = (row: number): boolean => columns.every((column) => !Number.isNaN(column[row]));
  const all = Array.from(whole.y.keys());
  const kept = all.filter(isComplete);
  const first = all.find((row) => !isComplete(row));
  const warning = `Left out ${counted(all.length - kept.length, 'point')} with a missing value, from point ${first} on.`;
  return { ...read, data: rowsOf(whole, kept), warnings: [warning], placeOf: (row) => `point ${kept[row]}` };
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

function sigmaOf(sigma: unknown, count: number, refusal: Refusal): Float64Array | undefined {
  if (sigma === undefined || sigma === null) return undefined;
  if (typeof sigma === 'number') return new Float64Array(count).fill(sigma);
  if (isList(sigma) && sigma.length === count) return numbersOf(sigma, (i) => `data.sigma[${i}]`, refusal);
  throw refusal(
    `data.sigma must be one number, or one for each of the ${counted(count, 'point')}, not ${describe(sigma)}.`,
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

function hasMissing(column: Float64Array): boolean {
  return column.includes(NaN);
}
