// Solves and products with L and Lᵀ.
import { add, mul, total } from '../simd/lanes';
import { gather, scatterAdd, subtractAt, subtractColumn, subtractFour, subtractStrip } from './columns';
import { Supernode } from './supernode';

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
