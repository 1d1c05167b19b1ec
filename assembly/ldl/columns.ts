// The steps on columns that the factorisation and the sweeps share.
import { indexAt } from '../memory/arrays';
import { add, mul, sub } from '../simd/lanes';

export function subtractAt(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) - amount);
}

/** target[placesₖ] += weight valuesₖ */
export function scatterAdd(target: usize, places: usize, weight: f64, values: usize, n: usize): void {
  for (let k: usize = 0; k < n; k++) {
    inline.always(subtractAt(target + (indexAt(places, k) << 3), -weight * load<f64>(values + (k << 3))));
  }
}

/** targetₖ = source[placesₖ] */
export function gather(target: usize, source: usize, places: usize, n: usize): void {
  for (let k: usize = 0; k < n; k++)
    store<f64>(target + (k << 3), load<f64>(source + (indexAt(places, k) << 3)));
}

/** y −= c a, over `bytes`. */
export function subtractColumn(y: usize, a: usize, c: f64, bytes: usize): void {
  const factor = f64x2.splat(c);
  let i: usize = 0;
  for (; i + 8 < bytes; i += 16) v128.store(y + i, sub(v128.load(y + i), mul(factor, v128.load(a + i))));
  if (i < bytes) inline.always(subtractAt(y + i, c * load<f64>(a + i)));
}

/** The same for four columns that lie `stride` bytes apart. */
export function subtractFour(
  y: usize,
  a: usize,
  stride: usize,
  c0: f64,
  c1: f64,
  c2: f64,
  c3: f64,
  bytes: usize,
): void {
  const v0 = f64x2.splat(c0),
    v1 = f64x2.splat(c1),
    v2 = f64x2.splat(c2),
    v3 = f64x2.splat(c3);
  const b = a + stride,
    c = b + stride,
    d = c + stride;
  let i: usize = 0;
  for (; i + 8 < bytes; i += 16) {
    const left = add(mul(v0, v128.load(a + i)), mul(v1, v128.load(b + i)));
    const right = add(mul(v2, v128.load(c + i)), mul(v3, v128.load(d + i)));
    v128.store(y + i, sub(v128.load(y + i), add(left, right)));
  }
  if (i >= bytes) return;
  const left = c0 * load<f64>(a + i) + c1 * load<f64>(b + i);
  inline.always(subtractAt(y + i, left + (c2 * load<f64>(c + i) + c3 * load<f64>(d + i))));
}

export function subtractStrip(target: usize, upper: v128, lower: v128): void {
  v128.store(target, sub(v128.load(target), upper));
  v128.store(target, sub(v128.load(target, 16), lower), 16);
}
