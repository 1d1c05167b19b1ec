// Arithmetic on plain arrays. Only the curvature memory's vectors live in a workspace.
import type { CompressedRows } from '../../linalg/sparse';

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** Float64Array.from takes several times as long. */
export function vectorOf(length: number, entry: (index: number) => number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < length; i++) vector[i] = entry(i);
  return vector;
}

/** Of the entries from `start` up to `end`, without overflow. */
export function norm(a: Float64Array, start = 0, end = a.length): number {
  let largest = 0;
  for (let i = start; i < end; i++) largest = Math.max(largest, Math.abs(a[i]));
  if (!(largest > 0 && largest < Infinity)) return largest;
  let sum = 0;
  for (let i = start; i < end; i++) sum += (a[i] / largest) * (a[i] / largest);
  return largest * Math.sqrt(sum);
}

export function maxNorm(a: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < a.length; i++) largest = Math.max(largest, Math.abs(a[i]));
  return largest;
}

/** y += a x */
export function add(y: Float64Array, a: number, x: Float64Array): Float64Array {
  for (let i = 0; i < y.length; i++) y[i] += a * x[i];
  return y;
}

export function scaled(a: number, x: Float64Array): Float64Array {
  return add(new Float64Array(x.length), a, x);
}

/** a x + b y */
export function combined(a: number, x: Float64Array, b: number, y: Float64Array): Float64Array {
  return add(scaled(a, x), b, y);
}

export function rowTimes({ starts, indices, real }: CompressedRows, i: number, v: Float64Array): number {
  let sum = 0;
  for (let k = starts[i]; k < starts[i + 1]; k++) sum += real[k] * v[indices[k]];
  return sum;
}

/** A v */
export function times(A: CompressedRows, v: Float64Array, target = new Float64Array(A.rows)): Float64Array {
  for (let i = 0; i < A.rows; i++) target[i] = rowTimes(A, i, v);
  return target;
}

/** y += Aᵀ w */
export function addRows(
  y: Float64Array,
  { starts, indices, real }: CompressedRows,
  w: Float64Array,
): Float64Array {
  for (let i = 0; i < w.length; i++) {
    const weight = w[i];
    if (weight !== 0) for (let k = starts[i]; k < starts[i + 1]; k++) y[indices[k]] += weight * real[k];
  }
  return y;
}
