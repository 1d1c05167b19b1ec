// Dense vector kernels. Vectors are addresses of f64 arrays and `n` is their length.
// Sums run in a fixed order, so results repeat exactly. Kernels with several results write them at `out`.
import { add, mul, total } from './simd/lanes';

function get(vector: usize, at: usize): v128 {
  return v128.load(vector + at);
}
function one(vector: usize, at: usize): f64 {
  return load<f64>(vector + at);
}
function largest(v: v128): f64 {
  return max(f64x2.extract_lane(v, 0), f64x2.extract_lane(v, 1));
}
/** The bytes of n numbers that fill whole blocks of `width` numbers. */
function blocks(n: usize, width: usize): usize {
  return (n & ~(width - 1)) << 3;
}

export function dot(a: usize, b: usize, n: usize): f64 {
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  let i: usize = 0;
  for (const end = blocks(n, 8); i < end; i += 64) {
    const p = a + i,
      q = b + i;
    s0 = add(s0, mul(v128.load(p), v128.load(q)));
    s1 = add(s1, mul(v128.load(p, 16), v128.load(q, 16)));
    s2 = add(s2, mul(v128.load(p, 32), v128.load(q, 32)));
    s3 = add(s3, mul(v128.load(p, 48), v128.load(q, 48)));
  }
  let sum = total(add(add(s0, s1), add(s2, s3)));
  for (; i < n << 3; i += 8) sum += one(a, i) * one(b, i);
  return sum;
}

/** target = a x + b y */
export function combine(target: usize, a: f64, x: usize, b: f64, y: usize, n: usize): void {
  const va = f64x2.splat(a),
    vb = f64x2.splat(b);
  let i: usize = 0;
  for (const end = blocks(n, 4); i < end; i += 32) {
    const p = x + i,
      q = y + i,
      t = target + i;
    v128.store(t, add(mul(va, v128.load(p)), mul(vb, v128.load(q))));
    v128.store(t, add(mul(va, v128.load(p, 16)), mul(vb, v128.load(q, 16))), 16);
  }
  for (; i < n << 3; i += 8) store<f64>(target + i, a * one(x, i) + b * one(y, i));
}

/** target = a x */
export function scale(target: usize, a: f64, x: usize, n: usize): void {
  const va = f64x2.splat(a);
  let i: usize = 0;
  for (const end = blocks(n, 2); i < end; i += 16) v128.store(target + i, mul(va, get(x, i)));
  if (n & 1) store<f64>(target + i, a * one(x, i));
}

/** targetᵢ = a wᵢ xᵢ */
export function weigh(target: usize, a: f64, w: usize, x: usize, n: usize): void {
  const va = f64x2.splat(a);
  let i: usize = 0;
  for (const end = blocks(n, 2); i < end; i += 16) v128.store(target + i, mul(mul(va, get(w, i)), get(x, i)));
  if (n & 1) store<f64>(target + i, a * one(w, i) * one(x, i));
}

/** target = a x + b y, and returns targetᵀz: one step of the two-loop recursion, or of Gram–Schmidt, in one pass. */
export function combineThenDot(target: usize, a: f64, x: usize, b: f64, y: usize, z: usize, n: usize): f64 {
  const va = f64x2.splat(a),
    vb = f64x2.splat(b);
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  let i: usize = 0;
  for (const end = blocks(n, 8); i < end; i += 64) {
    const t = target + i,
      p = x + i,
      q = y + i,
      r = z + i;
    const t0 = add(mul(va, v128.load(p)), mul(vb, v128.load(q)));
    const t1 = add(mul(va, v128.load(p, 16)), mul(vb, v128.load(q, 16)));
    const t2 = add(mul(va, v128.load(p, 32)), mul(vb, v128.load(q, 32)));
    const t3 = add(mul(va, v128.load(p, 48)), mul(vb, v128.load(q, 48)));
    v128.store(t, t0);
    v128.store(t, t1, 16);
    v128.store(t, t2, 32);
    v128.store(t, t3, 48);
    s0 = add(s0, mul(t0, v128.load(r)));
    s1 = add(s1, mul(t1, v128.load(r, 16)));
    s2 = add(s2, mul(t2, v128.load(r, 32)));
    s3 = add(s3, mul(t3, v128.load(r, 48)));
  }
  let sum = total(add(add(s0, s1), add(s2, s3)));
  for (; i < n << 3; i += 8) {
    store<f64>(target + i, a * one(x, i) + b * one(y, i));
    sum += one(target, i) * one(z, i);
  }
  return sum;
}

/** out = [max |xᵢ|, Σ xᵢ²]. A NaN shows in the sum only. */
export function measure(out: usize, x: usize, n: usize): void {
  let m0 = f64x2.splat(0),
    m1 = m0,
    s0 = m0,
    s1 = m0;
  let i: usize = 0;
  for (const end = blocks(n, 4); i < end; i += 32) {
    const a = v128.load(x + i),
      b = v128.load(x + i, 16);
    m0 = f64x2.pmax(m0, f64x2.abs(a));
    m1 = f64x2.pmax(m1, f64x2.abs(b));
    s0 = add(s0, mul(a, a));
    s1 = add(s1, mul(b, b));
  }
  let most = largest(f64x2.pmax(m0, m1)),
    sum = total(add(s0, s1));
  for (; i < n << 3; i += 8) {
    most = max(most, abs(one(x, i)));
    sum += one(x, i) * one(x, i);
  }
  store<f64>(out, most);
  store<f64>(out, sum, 8);
}

/** Σ xᵢ (wᵢ xᵢ), in that order so that a large x with a small w does not overflow. */
export function weightedSquare(w: usize, x: usize, n: usize): f64 {
  let s0 = f64x2.splat(0),
    s1 = s0;
  let i: usize = 0;
  for (const end = blocks(n, 4); i < end; i += 32) {
    const a = v128.load(x + i),
      b = v128.load(x + i, 16);
    s0 = add(s0, mul(a, mul(v128.load(w + i), a)));
    s1 = add(s1, mul(b, mul(v128.load(w + i, 16), b)));
  }
  let sum = total(add(s0, s1));
  for (; i < n << 3; i += 8) sum += one(x, i) * (one(w, i) * one(x, i));
  return sum;
}

/**
 * The diagonal of a BFGS update: with bᵢ = c Bᵢ, Bᵢ = bᵢ max(1 − p bᵢ sᵢ², floor) + q yᵢ² and Dᵢ = 1/Bᵢ.
 * Returns yᵀDy.
 */
export function updateDiagonal(
  B: usize,
  D: usize,
  s: usize,
  y: usize,
  c: f64,
  p: f64,
  q: f64,
  floor: f64,
  n: usize,
): f64 {
  const vc = f64x2.splat(c),
    vp = f64x2.splat(p),
    vq = f64x2.splat(q);
  const ones = f64x2.splat(1),
    floors = f64x2.splat(floor);
  let sums = f64x2.splat(0);
  let i: usize = 0;
  for (const end = blocks(n, 2); i < end; i += 16) {
    const b = mul(vc, get(B, i)),
      si = get(s, i),
      yi = get(y, i);
    const kept = f64x2.pmax(floors, f64x2.sub(ones, mul(vp, mul(mul(b, si), si))));
    const next = add(mul(b, kept), mul(mul(vq, yi), yi));
    const inverse = f64x2.div(ones, next);
    v128.store(B + i, next);
    v128.store(D + i, inverse);
    sums = add(sums, mul(yi, mul(inverse, yi)));
  }
  if (!(n & 1)) return total(sums);
  const b = c * one(B, i),
    si = one(s, i),
    yi = one(y, i);
  const next = b * max(floor, 1 - p * (b * si * si)) + q * yi * yi;
  store<f64>(B + i, next);
  store<f64>(D + i, 1 / next);
  return total(sums) + yi * (yi / next);
}

/** Raises reachᵢ to min(1, |xᵢ|), and returns the largest |dᵢ| / max(|xᵢ|, reachᵢ), where 0/0 is 0. */
export function relativeSize(d: usize, x: usize, reach: usize, n: usize): f64 {
  const ones = f64x2.splat(1);
  let most = f64x2.splat(0);
  let i: usize = 0;
  for (const end = blocks(n, 2); i < end; i += 16) {
    const size = f64x2.abs(get(x, i));
    const reached = f64x2.pmax(get(reach, i), f64x2.pmin(ones, size));
    v128.store(reach + i, reached);
    most = f64x2.pmax(most, f64x2.div(f64x2.abs(get(d, i)), f64x2.pmax(size, reached)));
  }
  if (!(n & 1)) return largest(most);
  const size = abs(one(x, i)),
    reached = max(one(reach, i), min<f64>(1, size));
  store<f64>(reach + i, reached);
  const last = abs(one(d, i)) / max(size, reached);
  return last > largest(most) ? last : largest(most);
}

/**
 * Folds x into `width` numbers (a multiple of 4), each entry with a fixed random sign. `signs` holds
 * width + 1024 numbers ±1; each block of x reads them from an offset of its own.
 */
export function sketch(target: usize, width: usize, signs: usize, x: usize, n: usize): void {
  const bytes = width << 3,
    end = n << 3;
  memory.fill(target, 0, bytes);
  let state: u32 = 1;
  for (let start: usize = 0; start < end; start += bytes) {
    state = state * 1664525 + 1013904223;
    const block = x + start,
      window = signs + (((state >> 23) as usize) << 4);
    if (start + bytes > end) {
      for (let i: usize = 0; i < end - start; i += 8) {
        store<f64>(target + i, one(target, i) + one(window, i) * one(block, i));
      }
      return;
    }
    for (let i: usize = 0; i < bytes; i += 32) {
      const t = target + i,
        w = window + i,
        p = block + i;
      v128.store(t, add(v128.load(t), mul(v128.load(w), v128.load(p))));
      v128.store(t, add(v128.load(t, 16), mul(v128.load(w, 16), v128.load(p, 16))), 16);
    }
  }
}
