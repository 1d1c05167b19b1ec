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
  return { ...data, x: data.x.map(pick), y: pick(data.y), sigma: data.sigma && pick(data.sigma) };
}

/** Points with y = 0, whose residuals are the model's values. */
export function pointsAt(data: FitData, places: Float64Array): FitData {
  return { ...data, x: [places], y: new Float64Array(places.length), sigma: undefined };
}

/** The least and the most of the values above `floor`. */
export function rangeOf(values: Float64Array, floor = -Infinity): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least && values[i] > floor) least = values[i];
    if (values[i] > most) most = values[i];
  }
  return [least, most];
}
