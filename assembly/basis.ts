// A Krylov basis V times, and against, one vector. Columns lie `stride` bytes apart and are padded with zeros to
// a multiple of 32 bytes. Coefficients are always (real, imaginary) pairs; vectors are so if `complex`.

/** The part of a vector that stays in the first-level cache while the columns pass. */
const BLOCK: usize = 8192;
import { add, mul } from './simd/lanes';

function swap(v: v128): v128 {
  return f64x2.shuffle(v, v, 1, 0);
}

/** h = Vᴴ w */
export function project(
  h: usize,
  V: usize,
  stride: usize,
  count: usize,
  w: usize,
  bytes: usize,
  complex: bool,
): void {
  for (let j: usize = 0; j < count; j++) v128.store(h + (j << 4), f64x2.splat(0));
  for (let from: usize = 0; from < bytes; from += BLOCK) {
    const end = w + min(bytes, from + BLOCK);
    for (let j: usize = 0; j < count; j++) {
      let even = f64x2.splat(0),
        odd = even,
        crossed = even;
      for (let p = w + from, v = V + j * stride + from; p < end; p += 32, v += 32) {
        const w0 = v128.load(p),
          w1 = v128.load(p, 16),
          v0 = v128.load(v),
          v1 = v128.load(v, 16);
        even = add(even, mul(v0, w0));
        odd = add(odd, mul(v1, w1));
        if (complex) crossed = add(crossed, add(mul(v0, swap(w0)), mul(v1, swap(w1))));
      }
      const sum = add(even, odd);
      const part = f64x2(
        f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1),
        f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1),
      );
      v128.store(h + (j << 4), add(v128.load(h + (j << 4)), part));
    }
  }
}

/** w += sign V h */
export function accumulate(
  w: usize,
  sign: f64,
  V: usize,
  stride: usize,
  count: usize,
  h: usize,
  bytes: usize,
  complex: bool,
): void {
  for (let from: usize = 0; from < bytes; from += BLOCK) {
    const end = w + min(bytes, from + BLOCK);
    for (let j: usize = 0; j < count; j++) {
      const real = f64x2.splat(sign * load<f64>(h + (j << 4)));
      const turn = sign * load<f64>(h + (j << 4), 8);
      const imaginary = f64x2(-turn, turn);
      for (let p = w + from, v = V + j * stride + from; p < end; p += 32, v += 32) {
        const v0 = v128.load(v),
          v1 = v128.load(v, 16);
        let w0 = add(v128.load(p), mul(real, v0));
        let w1 = add(v128.load(p, 16), mul(real, v1));
        if (complex) {
          w0 = add(w0, mul(imaginary, swap(v0)));
          w1 = add(w1, mul(imaginary, swap(v1)));
        }
        v128.store(p, w0);
        v128.store(p, w1, 16);
      }
    }
  }
}

/** The first `kept` columns of V become V Z, for a count × kept matrix Z. `scratch` has kept × `block` bytes. */
export function transform(
  V: usize,
  stride: usize,
  count: usize,
  Z: usize,
  kept: usize,
  scratch: usize,
  block: usize,
  complex: bool,
): void {
  for (let from: usize = 0; from < stride; from += block) {
    const bytes = min(block, stride - from);
    for (let k: usize = 0; k < kept; k++) {
      const part = scratch + k * block;
      for (let i: usize = 0; i < bytes; i += 16) v128.store(part + i, f64x2.splat(0));
      accumulate(part, 1, V + from, stride, count, Z + ((k * count) << 4), bytes, complex);
    }
    for (let k: usize = 0; k < kept; k++) {
      const part = scratch + k * block;
      const column = V + k * stride + from;
      for (let i: usize = 0; i < bytes; i += 16) v128.store(column + i, v128.load(part + i));
    }
  }
}
