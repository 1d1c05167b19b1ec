import { brief } from '../base/format';
import { Random } from '../base/random';
import type { FitData } from './types';

/** One point from each of `size` equal runs of the data. It is picked at random, as an even spacing could alias. */
export function sampleOf(data: FitData, size: number): FitData {
  const random = new Random(0);
  const stride = data.y.length / size;
  const rows = Array.from({ length: size }, (_, i) => {
    const [from, to] = [Math.floor(i * stride), Math.floor((i + 1) * stride)];
    return from + Math.floor(random.uniform() * (to - from));
  });
  return rowsOf(data, rows);
}

export function rowsOf(data: FitData, rows: number[]): FitData {
  const pick = (column: Float64Array): Float64Array => Float64Array.from(rows, (row) => column[row]);
  const places = Uint32Array.from(rows, (row) => data.places?.[row] ?? row);
  return {
    ...data,
    x: data.x.map(pick),
    y: pick(data.y),
    sigma: data.sigma && pick(data.sigma),
    places,
    leftOut: undefined,
  };
}

export function joinedColumns(columns: ArrayLike<number>[]): Float64Array {
  const joined = new Float64Array(columns.reduce((sum, { length }) => sum + length, 0));
  columns.reduce((offset, column) => (joined.set(column, offset), offset + column.length), 0);
  return joined;
}

/** The points of several sets, one set after another. */
export function joinedData(sets: FitData[]): FitData {
  const [first] = sets;
  const outside = sets.flatMap(({ leftOut }) => leftOut ?? []);
  return {
    ...first,
    x: first.x.map((_, k) => joinedColumns(sets.map(({ x }) => x[k]))),
    y: joinedColumns(sets.map(({ y }) => y)),
    sigma: first.sigma && joinedColumns(sets.map(({ sigma }) => sigma!)),
    places: Uint32Array.from(joinedColumns(sets.map(({ places, y }) => places ?? [...y.keys()]))),
    leftOut: outside.length > 0 ? joinedData(outside) : undefined,
  };
}

/** "line 7 of decay.csv", or "point 6". */
export function placeOf({ places, file }: FitData, row: number, namesFile = true): string {
  const place = places?.[row] ?? row;
  return file ? `line ${place}${namesFile ? ` of ${file}` : ''}` : `point ${place}`;
}

/** "dose = 5 (line 7 of decay.csv)". */
export function pointName(data: FitData, row: number): string {
  const place = placeOf(data, row);
  return data.x.length === 1 ? `${data.xLabel} = ${brief(data.x[0][row])} (${place})` : place;
}

/** Points with y = 0, whose residuals are the model's values. */
export function pointsAt(data: FitData, places: Float64Array): FitData {
  return { ...data, x: [places], y: new Float64Array(places.length), sigma: undefined };
}

/** The least and the most of the values above `floor`. */
export function rangeOf(values: ArrayLike<number>, floor = -Infinity): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least && values[i] > floor) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}
