// A multifrontal LDLᵀ without pivoting, and sweeps through its L. A supernode is a run of columns with the same rows
// below it. Its panel holds those columns of L, and its update what they subtract from the rows below, as a square of
// which the lower triangle counts. Both are stored by columns.
import { add, mul, sub, total } from './simd/lanes';

/** Fill decays along a column. Cutting it off here keeps out subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-140;

/** As src/linalg/ldl.ts writes it. The last five are addresses, and 0 means none. */
@unmanaged
class Supernode {
  first: usize;
  width: usize;
  below: usize;
  rows: usize;
  panel: usize;
  update: usize;
  child: usize;
  sibling: usize;
}

function index(list: usize, k: usize): usize {
  return <usize>load<u32>(list + (k << 2));
}

function subtractAt(address: usize, amount: f64): void {
  store<f64>(address, load<f64>(address) - amount);
}

/** Zeroes block number `block`, of `size` bytes, of an array of `bytes` that is padded to a whole cache line. */
export function clear(block: usize, size: usize, array: usize, bytes: usize): void {
  for (let i = block * size, end = min(bytes, i + size); i < end; i += 16)
    v128.store(array + i, f64x2.splat(0));
}

/** target[placesₖ] += weight valuesₖ */
export function scatterAdd(target: usize, places: usize, weight: f64, values: usize, n: usize): void {
  for (let k: usize = 0; k < n; k++) {
    inline.always(subtractAt(target + (index(places, k) << 3), -weight * load<f64>(values + (k << 3))));
  }
}

/** targetₖ = source[placesₖ] */
export function gather(target: usize, source: usize, places: usize, n: usize): void {
  for (let k: usize = 0; k < n; k++)
    store<f64>(target + (k << 3), load<f64>(source + (index(places, k) << 3)));
}

/** Adds the children's updates to the panel and to a cleared update. `position` and `offsets` are scratch. */
export function assemble(address: usize, position: usize, offsets: usize): void {
  const node = changetype<Supernode>(address);
  const width = node.width,
    below = node.below;
  for (let j: usize = 0; j < below; j++) {
    const end = node.update + (((j + 1) * below) << 3);
    for (let p = end - ((below - j) << 3); p < end; p += 8) store<f64>(p, 0);
    store<u32>(position + (index(node.rows, j) << 2), width + j);
  }
  for (let j: usize = 0; j < width; j++) store<u32>(position + ((node.first + j) << 2), j);

  for (let next = node.child; next; next = changetype<Supernode>(next).sibling) {
    const child = changetype<Supernode>(next);
    const size = child.below;
    for (let i: usize = 0; i < size; i++)
      store<u32>(offsets + (i << 2), index(position, index(child.rows, i)) << 3);
    for (let j: usize = 0; j < size; j++) {
      const column = index(offsets, j) >> 3;
      const target =
        column < width
          ? node.panel + ((column * (width + below)) << 3)
          : node.update + (((column - width) * below - width) << 3);
      const source = child.update + ((j * size) << 3);
      for (let i = j; i < size; i++) {
        const entry = target + index(offsets, i);
        store<f64>(entry, load<f64>(entry) + load<f64>(source + (i << 3)));
      }
    }
  }
}

/** y −= c a, over `bytes`. */
function subtractColumn(y: usize, a: usize, c: f64, bytes: usize): void {
  const factor = f64x2.splat(c);
  let i: usize = 0;
  for (; i + 8 < bytes; i += 16) v128.store(y + i, sub(v128.load(y + i), mul(factor, v128.load(a + i))));
  if (i < bytes) inline.always(subtractAt(y + i, c * load<f64>(a + i)));
}

/** The same for four columns that lie `stride` bytes apart. */
function subtractFour(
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

/**
 * Turns the panel's columns `from` to `to` − 1 into those of L, once all earlier ones have been subtracted, and
 * writes their pivots in D. Returns how many of those are negative, or −1 if one is 0 or not finite.
 */
export function eliminate(address: usize, from: usize, to: usize, D: usize): i32 {
  const node = changetype<Supernode>(address);
  const stride = (node.width + node.below) << 3;
  const pivots = D + (node.first << 3);
  let negatives = 0;
  for (let j = from; j < to; j++) {
    const diagonal = node.panel + j * stride + (j << 3);
    const bytes = stride - (j << 3);
    let k = from;
    for (; k + 4 <= j; k += 4) {
      const a = diagonal - (j - k) * stride;
      const d = pivots + (k << 3);
      const c0 = load<f64>(a) * load<f64>(d),
        c1 = load<f64>(a + stride) * load<f64>(d, 8),
        c2 = load<f64>(a + 2 * stride) * load<f64>(d, 16),
        c3 = load<f64>(a + 3 * stride) * load<f64>(d, 24);
      subtractFour(diagonal, a, stride, c0, c1, c2, c3, bytes);
    }
    for (; k < j; k++) {
      const a = diagonal - (j - k) * stride;
      subtractColumn(diagonal, a, load<f64>(a) * load<f64>(pivots + (k << 3)), bytes);
    }
    const pivot = load<f64>(diagonal);
    const inverse = 1 / pivot;
    if (!isFinite(pivot) || !isFinite(inverse)) return -1;
    store<f64>(pivots + (j << 3), pivot);
    if (pivot < 0) negatives++;
    for (let p = diagonal + 8; p < diagonal + bytes; p += 8) {
      const entry = load<f64>(p) * inverse;
      store<f64>(p, abs(entry) < NEGLIGIBLE ? 0 : entry);
    }
  }
  return negatives;
}

/** Copies a `height` × `depth` block A to `plain`, and AD to `scaled`, in strips of four rows padded with zeros. */
export function pack(
  plain: usize,
  scaled: usize,
  A: usize,
  stride: usize,
  height: usize,
  depth: usize,
  D: usize,
): void {
  for (let i: usize = 0; i < height; i += 4) {
    const left = i64x2.splat(height - i);
    const upper = i64x2.gt_s(left, i64x2(0, 1)),
      lower = i64x2.gt_s(left, i64x2(2, 3));
    for (let k: usize = 0, p = A + (i << 3); k < depth; k++, p += stride, plain += 32, scaled += 32) {
      const a = v128.and(v128.load(p), upper),
        b = v128.and(v128.load(p, 16), lower),
        pivot = v128.load64_splat(D + (k << 3));
      v128.store(plain, a);
      v128.store(plain, b, 16);
      v128.store(scaled, mul(a, pivot));
      v128.store(scaled, mul(b, pivot), 16);
    }
  }
}

function subtractStrip(target: usize, upper: v128, lower: v128): void {
  v128.store(target, sub(v128.load(target), upper));
  v128.store(target, sub(v128.load(target, 16), lower), 16);
}

/**
 * C −= A D Aᵀ on and below the diagonal of C's first `width` columns, from what `pack` made, in 4 × 4 tiles. This
 * call takes every `parts`th strip of columns. A last tile subtracts zeros from up to three numbers past a column.
 */
export function update(
  part: usize,
  parts: usize,
  C: usize,
  stride: usize,
  height: usize,
  width: usize,
  depth: usize,
  plain: usize,
  scaled: usize,
): void {
  for (let j = part << 2; j < width; j += parts << 2) {
    const strip = scaled + ((j * depth) << 3);
    const end = strip + (depth << 5);
    for (let i = j, a = plain + ((j * depth) << 3); i < height; i += 4) {
      let u0 = f64x2.splat(0),
        u1 = u0,
        u2 = u0,
        u3 = u0,
        l0 = u0,
        l1 = u0,
        l2 = u0,
        l3 = u0;
      let b = strip;
      do {
        const upper = v128.load(a),
          lower = v128.load(a, 16);
        let factor = v128.load64_splat(b);
        u0 = add(u0, mul(upper, factor));
        l0 = add(l0, mul(lower, factor));
        factor = v128.load64_splat(b, 8);
        u1 = add(u1, mul(upper, factor));
        l1 = add(l1, mul(lower, factor));
        factor = v128.load64_splat(b, 16);
        u2 = add(u2, mul(upper, factor));
        l2 = add(l2, mul(lower, factor));
        factor = v128.load64_splat(b, 24);
        u3 = add(u3, mul(upper, factor));
        l3 = add(l3, mul(lower, factor));
        a += 32;
        b += 32;
      } while (b < end);
      const tile = C + j * stride + (i << 3);
      inline.always(subtractStrip(tile, u0, l0));
      if (j + 1 < width) inline.always(subtractStrip(tile + stride, u1, l1));
      if (j + 2 < width) inline.always(subtractStrip(tile + 2 * stride, u2, l2));
      if (j + 3 < width) inline.always(subtractStrip(tile + 3 * stride, u3, l3));
    }
  }
}

/**
 * x ← L⁻¹x, or with `multiply` x ← Lx, for the columns of the supernodes from `from` up to `to`. They are the same
 * steps with the opposite sign, in the opposite order. `front` is scratch.
 */
export function sweep(from: usize, to: usize, x: usize, front: usize, multiply: bool): void {
  const sign: f64 = multiply ? -1 : 1;
  for (let at = from; at < to; at += offsetof<Supernode>()) {
    const node = changetype<Supernode>(multiply ? from + to - at - offsetof<Supernode>() : at);
    const width = node.width,
      below = node.below,
      rows = node.rows,
      panel = node.panel;
    const own = x + (node.first << 3);
    const stride = (width + below) << 3;
    for (let i: usize = 0; i < below; i += 2) v128.store(front + (i << 3), f64x2.splat(0));
    if (!multiply) inline.always(sweepTriangle(own, panel, stride, width, false));
    let j: usize = 0;
    let column = panel + (width << 3);
    for (; j + 4 <= width; j += 4, column += 4 * stride) {
      const c = own + (j << 3);
      inline.always(
        subtractFour(
          front,
          column,
          stride,
          load<f64>(c),
          load<f64>(c, 8),
          load<f64>(c, 16),
          load<f64>(c, 24),
          below << 3,
        ),
      );
    }
    for (; j < width; j++, column += stride) {
      inline.always(subtractColumn(front, column, load<f64>(own + (j << 3)), below << 3));
    }
    if (multiply) sweepTriangle(own, panel, stride, width, true);
    inline.always(scatterAdd(x, rows, sign, front, below));
  }
}

function sweepTriangle(x: usize, panel: usize, stride: usize, width: usize, multiply: bool): void {
  for (let k: usize = 1; k < width; k++) {
    const i = multiply ? width - k : k;
    const entry = load<f64>(x + ((i - 1) << 3));
    const column = panel + (i - 1) * stride + (i << 3);
    inline.always(subtractColumn(x + (i << 3), column, multiply ? -entry : entry, (width - i) << 3));
  }
}

function dot(a: usize, x: usize, bytes: usize): f64 {
  let sum = f64x2.splat(0);
  let i: usize = 0;
  for (; i + 8 < bytes; i += 16) sum = add(sum, mul(v128.load(a + i), v128.load(x + i)));
  return i < bytes ? total(sum) + load<f64>(a + i) * load<f64>(x + i) : total(sum);
}

/** y −= sign Aᵀx, for four columns that lie `stride` bytes apart. A zero must follow x. */
function subtractFourDots(y: usize, sign: f64, a: usize, stride: usize, x: usize, bytes: usize): void {
  const b = a + stride,
    c = b + stride,
    d = c + stride;
  let s0 = f64x2.splat(0),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (let i: usize = 0; i < bytes; i += 16) {
    const v = v128.load(x + i);
    s0 = add(s0, mul(v, v128.load(a + i)));
    s1 = add(s1, mul(v, v128.load(b + i)));
    s2 = add(s2, mul(v, v128.load(c + i)));
    s3 = add(s3, mul(v, v128.load(d + i)));
  }
  const factor = f64x2.splat(sign);
  inline.always(
    subtractStrip(y, mul(factor, f64x2(total(s0), total(s1))), mul(factor, f64x2(total(s2), total(s3)))),
  );
}

/** x ← L⁻ᵀx, or with `multiply` x ← Lᵀx, as `sweep` does. */
export function sweepTransposed(from: usize, to: usize, x: usize, front: usize, multiply: bool): void {
  const sign: f64 = multiply ? -1 : 1;
  for (let at = from; at < to; at += offsetof<Supernode>()) {
    const node = changetype<Supernode>(multiply ? at : from + to - at - offsetof<Supernode>());
    const width = node.width,
      below = node.below,
      rows = node.rows,
      panel = node.panel;
    const own = x + (node.first << 3);
    const stride = (width + below) << 3;
    inline.always(gather(front, x, rows, below));
    store<f64>(front + (below << 3), 0);
    if (multiply) sweepTriangleTransposed(own, panel, stride, width, true);
    let j: usize = 0;
    let column = panel + (width << 3);
    for (; j + 4 <= width; j += 4, column += 4 * stride) {
      inline.always(subtractFourDots(own + (j << 3), sign, column, stride, front, below << 3));
    }
    for (; j < width; j++, column += stride) {
      inline.always(subtractAt(own + (j << 3), sign * inline.always(dot(column, front, below << 3))));
    }
    if (!multiply) inline.always(sweepTriangleTransposed(own, panel, stride, width, false));
  }
}

function sweepTriangleTransposed(x: usize, panel: usize, stride: usize, width: usize, multiply: bool): void {
  for (let k: usize = 1; k < width; k++) {
    const i = multiply ? k : width - k;
    const sum = inline.always(dot(panel + (i - 1) * stride + (i << 3), x + (i << 3), (width - i) << 3));
    inline.always(subtractAt(x + ((i - 1) << 3), multiply ? -sum : sum));
  }
}
