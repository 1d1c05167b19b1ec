// A basis V times, and against, one vector. Columns lie `stride` bytes apart and are padded with zeros to a multiple
// of 32 bytes. Coefficients are always (real, imaginary) pairs; vectors are so if `complex`. Each call takes one
// block of `size` bytes of the rows.
import { add, mul, total } from './simd/lanes';

/** The part of a vector that stays in the first-level cache while the columns pass. */
const PIECE: usize = 16384;

function swap(v: v128): v128 {
  return f64x2.shuffle(v, v, 1, 0);
}

function addAt(address: usize, real: f64, imaginary: f64): void {
  v128.store(address, add(v128.load(address), f64x2(real, imaginary)));
}

function projectOne(h: usize, v: usize, w: usize, bytes: usize, complex: bool): void {
  let even = f64x2.splat(0),
    odd = even,
    crossed = even;
  for (let i: usize = 0; i < bytes; i += 32) {
    const w0 = v128.load(w + i),
      w1 = v128.load(w + i, 16),
      v0 = v128.load(v + i),
      v1 = v128.load(v + i, 16);
    even = add(even, mul(v0, w0));
    odd = add(odd, mul(v1, w1));
    if (complex) crossed = add(crossed, add(mul(v0, swap(w0)), mul(v1, swap(w1))));
  }
  addAt(h, total(add(even, odd)), f64x2.extract_lane(crossed, 0) - f64x2.extract_lane(crossed, 1));
}

function projectFour(h: usize, a: usize, stride: usize, w: usize, bytes: usize): void {
  const b = a + stride,
    c = b + stride,
    d = c + stride;
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (let i: usize = 0; i < bytes; i += 32) {
    const w0 = v128.load(w + i),
      w1 = v128.load(w + i, 16);
    s0 = add(s0, add(mul(w0, v128.load(a + i)), mul(w1, v128.load(a + i, 16))));
    s1 = add(s1, add(mul(w0, v128.load(b + i)), mul(w1, v128.load(b + i, 16))));
    s2 = add(s2, add(mul(w0, v128.load(c + i)), mul(w1, v128.load(c + i, 16))));
    s3 = add(s3, add(mul(w0, v128.load(d + i)), mul(w1, v128.load(d + i, 16))));
  }
  addAt(h, total(s0), 0);
  addAt(h + 16, total(s1), 0);
  addAt(h + 32, total(s2), 0);
  addAt(h + 48, total(s3), 0);
}

/** Row `block` of `sums`, which has `count` coefficients to a row, becomes the block's share of Vᴴw. */
export function project(
  block: usize,
  size: usize,
  V: usize,
  stride: usize,
  count: usize,
  complex: bool,
  sums: usize,
  w: usize,
): void {
  const h = sums + ((block * count) << 4);
  for (let j: usize = 0; j < count; j++) v128.store(h + (j << 4), f64x2.splat(0));
  for (let from = block * size, end = min(stride, from + size); from < end; from += PIECE) {
    const bytes = min(PIECE, end - from);
    let j: usize = 0;
    for (; !complex && j + 4 <= count; j += 4)
      projectFour(h + (j << 4), V + j * stride + from, stride, w + from, bytes);
    for (; j < count; j++) projectOne(h + (j << 4), V + j * stride + from, w + from, bytes, complex);
  }
}

function addOne(w: usize, h: usize, v: usize, bytes: usize, complex: bool): void {
  const real = v128.load64_splat(h);
  const imaginary = f64x2(-load<f64>(h, 8), load<f64>(h, 8));
  for (let i: usize = 0; i < bytes; i += 32) {
    const v0 = v128.load(v + i),
      v1 = v128.load(v + i, 16);
    let w0 = add(v128.load(w + i), mul(real, v0));
    let w1 = add(v128.load(w + i, 16), mul(real, v1));
    if (complex) {
      w0 = add(w0, mul(imaginary, swap(v0)));
      w1 = add(w1, mul(imaginary, swap(v1)));
    }
    v128.store(w + i, w0);
    v128.store(w + i, w1, 16);
  }
}

function addFour(w: usize, h: usize, a: usize, stride: usize, bytes: usize): void {
  const b = a + stride,
    c = b + stride,
    d = c + stride;
  const h0 = v128.load64_splat(h),
    h1 = v128.load64_splat(h, 16),
    h2 = v128.load64_splat(h, 32),
    h3 = v128.load64_splat(h, 48);
  for (let i: usize = 0; i < bytes; i += 32) {
    const ab0 = add(mul(h0, v128.load(a + i)), mul(h1, v128.load(b + i))),
      cd0 = add(mul(h2, v128.load(c + i)), mul(h3, v128.load(d + i))),
      ab1 = add(mul(h0, v128.load(a + i, 16)), mul(h1, v128.load(b + i, 16))),
      cd1 = add(mul(h2, v128.load(c + i, 16)), mul(h3, v128.load(d + i, 16)));
    v128.store(w + i, add(v128.load(w + i), add(ab0, cd0)));
    v128.store(w + i, add(v128.load(w + i, 16), add(ab1, cd1)), 16);
  }
}

/** w ← V h, or with `onto` w ← w + V h, for a piece of the rows. */
function combinePiece(
  w: usize,
  onto: bool,
  V: usize,
  stride: usize,
  count: usize,
  h: usize,
  bytes: usize,
  complex: bool,
): void {
  for (let i: usize = 0; !onto && i < bytes; i += 16) v128.store(w + i, f64x2.splat(0));
  let j: usize = 0;
  for (; !complex && j + 4 <= count; j += 4) addFour(w, h + (j << 4), V + j * stride, stride, bytes);
  for (; j < count; j++) addOne(w, h + (j << 4), V + j * stride, bytes, complex);
}

/** w ← V h, or with `onto` w ← w + V h. */
export function combine(
  block: usize,
  size: usize,
  V: usize,
  stride: usize,
  count: usize,
  complex: bool,
  h: usize,
  w: usize,
  onto: bool,
): void {
  for (let from = block * size, end = min(stride, from + size); from < end; from += PIECE) {
    combinePiece(w + from, onto, V + from, stride, count, h, min(PIECE, end - from), complex);
  }
}

/** The first `kept` columns of V become V Z, for a count × kept matrix Z. `scratch` has kept × `piece` bytes a block. */
export function transform(
  block: usize,
  size: usize,
  V: usize,
  stride: usize,
  count: usize,
  complex: bool,
  Z: usize,
  kept: usize,
  scratch: usize,
  piece: usize,
): void {
  scratch += block * kept * piece;
  for (let from = block * size, end = min(stride, from + size); from < end; from += piece) {
    const bytes = min(piece, end - from);
    for (let k: usize = 0; k < kept; k++) {
      combinePiece(
        scratch + k * piece,
        false,
        V + from,
        stride,
        count,
        Z + ((k * count) << 4),
        bytes,
        complex,
      );
    }
    for (let k: usize = 0; k < kept; k++) {
      const part = scratch + k * piece;
      const column = V + k * stride + from;
      for (let i: usize = 0; i < bytes; i += 16) v128.store(column + i, v128.load(part + i));
    }
  }
}
