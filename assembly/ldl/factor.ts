// The dense steps of a multifrontal LDLᵀ. src/linalg/front.ts chooses a pivot where the next in line will not do.
import { indexAt } from '../memory/arrays';
import { add, mul } from '../simd/lanes';
import { subtractColumn, subtractFour, subtractStrip } from './columns';
import { Supernode } from './supernode';

/** Fill decays along a column. Cutting it off here keeps out subnormal numbers, which are slow. */
const NEGLIGIBLE = 1e-140;

/** Zeroes block number `block`, of `size` bytes, of an array of `bytes` that is padded to a whole cache line. */
export function clear(block: usize, size: usize, array: usize, bytes: usize): void {
  for (let i = block * size, end = min(bytes, i + size); i < end; i += 16)
    v128.store(array + i, f64x2.splat(0));
}

/** Adds the children's updates to the panel and to a cleared update. `position` and `offsets` are scratch. */
export function assemble(address: usize, position: usize, offsets: usize): void {
  const node = changetype<Supernode>(address);
  const width = node.width,
    below = node.below;
  for (let j: usize = 0; j < below; j++) {
    const end = node.update + (((j + 1) * below) << 3);
    for (let p = end - ((below - j) << 3); p < end; p += 8) store<f64>(p, 0);
    store<u32>(position + (indexAt(node.rows, j) << 2), width + j);
  }
  for (let j: usize = 0; j < width; j++) store<u32>(position + ((node.first + j) << 2), j);

  for (let next = node.child; next; next = changetype<Supernode>(next).sibling) {
    const child = changetype<Supernode>(next);
    const size = child.below;
    for (let i: usize = 0; i < size; i++)
      store<u32>(offsets + (i << 2), indexAt(position, indexAt(child.rows, i)) << 3);
    for (let j: usize = 0; j < size; j++) {
      const column = indexAt(offsets, j) >> 3;
      const target =
        column < width
          ? node.panel + ((column * (width + below)) << 3)
          : node.update + (((column - width) * below - width) << 3);
      const source = child.update + ((j * size) << 3);
      for (let i = j; i < size; i++) {
        const entry = target + indexAt(offsets, i);
        store<f64>(entry, load<f64>(entry) + load<f64>(source + (i << 3)));
      }
    }
  }
}

/**
 * Turns the panel's columns `from` to `to` − 1 into those of L, once all earlier ones have been subtracted, and
 * writes their `pivots`. It stops at a pivot that is 0, or that would add more to a row's diagonal than that row's
 * entry in `limits`, if there are any. That column is left up to date. Returns the column at which it stopped.
 */
export function eliminate(
  panel: usize,
  height: usize,
  from: usize,
  to: usize,
  pivots: usize,
  limits: usize,
): usize {
  const stride = height << 3;
  for (let j = from; j < to; j++) {
    const diagonal = panel + j * stride + (j << 3);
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
    if (!isFinite(pivot) || !isFinite(inverse)) return j;
    for (let i: usize = 8; limits && i < bytes; i += 8) {
      const entry = load<f64>(diagonal + i);
      if (abs(entry * inverse * entry) > load<f64>(limits + (j << 3) + i)) return j;
    }
    store<f64>(pivots + (j << 3), pivot);
    for (let p = diagonal + 8; p < diagonal + bytes; p += 8) {
      const entry = load<f64>(p) * inverse;
      store<f64>(p, abs(entry) < NEGLIGIBLE ? 0 : entry);
    }
  }
  return to;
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
