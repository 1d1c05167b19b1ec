// Products with a matrix in compressed rows: row i holds entries starts[i] to starts[i + 1] − 1.
// A complex vector keeps each real part beside its imaginary part; a matrix keeps them in two arrays.

function startOf(starts: usize, row: usize): usize {
  return <usize>load<u32>(starts + (row << 2));
}

function clear(y: usize, length: usize): void {
  for (const end = y + (length << 3); y < end; y += 8) store<f64>(y, 0);
}

/** y += scale (T + Tᵀ) x, for rows `from` to `to` − 1 of a strict triangle T. */
export function addTriangleProduct(
  from: usize,
  to: usize,
  starts: usize,
  indices: usize,
  values: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  let index = indices + (startOf(starts, from) << 2);
  let value = values + (startOf(starts, from) << 3);
  for (let i = from; i < to; i++) {
    const own = scale * load<f64>(x + (i << 3));
    let sum: f64 = 0;
    // Two entries a turn, which halves the stack checks that V8 puts in a loop. Filling SIMD lanes from scattered
    // addresses gains nothing.
    for (const end = indices + (startOf(starts, i + 1) << 2); index < end; index += 4, value += 8) {
      sum += inline.always(applyBothWays(index, value, own, x, y));
      if (index + 4 < end) sum += inline.always(applyBothWays((index += 4), (value += 8), own, x, y));
    }
    store<f64>(y + (i << 3), load<f64>(y + (i << 3)) + scale * sum);
  }
}

/** yⱼ += aᵢⱼ own, and returns aᵢⱼ xⱼ. */
function applyBothWays(index: usize, value: usize, own: f64, x: usize, y: usize): f64 {
  const j = (<usize>load<u32>(index)) << 3;
  const entry = load<f64>(value);
  const term = entry * load<f64>(x + j);
  store<f64>(y + j, load<f64>(y + j) + entry * own);
  return term;
}

/** y = scale A x, all real. */
export function realProduct(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    let sum: f64 = 0;
    for (const end = startOf(starts, i + 1); k < end; k++) {
      sum += load<f64>(values + (k << 3)) * load<f64>(x + ((<usize>load<u32>(indices + (k << 2))) << 3));
    }
    store<f64>(y + (i << 3), scale * sum);
  }
}

/** y = scale Aᵀ x, all real. */
export function realAdjointProduct(
  rows: usize,
  columns: usize,
  starts: usize,
  indices: usize,
  values: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  clear(y, columns);
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    const own = scale * load<f64>(x + (i << 3));
    for (const end = startOf(starts, i + 1); k < end; k++) {
      const target = y + ((<usize>load<u32>(indices + (k << 2))) << 3);
      store<f64>(target, load<f64>(target) + load<f64>(values + (k << 3)) * own);
    }
  }
}

/** y = scale A x, for complex vectors. `imaginary` is 0 for a real matrix. */
export function complexProduct(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    let sum = f64x2.splat(0);
    let turned = f64x2.splat(0);
    for (const end = startOf(starts, i + 1); k < end; k++) {
      const z = v128.load(x + ((<usize>load<u32>(indices + (k << 2))) << 4));
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(values + (k << 3)), z));
      if (imaginary) turned = f64x2.add(turned, f64x2.mul(v128.load64_splat(imaginary + (k << 3)), z));
    }
    store<f64>(y + (i << 4), scale * (f64x2.extract_lane(sum, 0) - f64x2.extract_lane(turned, 1)));
    store<f64>(y + (i << 4), scale * (f64x2.extract_lane(sum, 1) + f64x2.extract_lane(turned, 0)), 8);
  }
}

/** y = scale Aᴴ x, for complex vectors. `imaginary` is 0 for a real matrix. */
export function complexAdjointProduct(
  rows: usize,
  columns: usize,
  starts: usize,
  indices: usize,
  values: usize,
  imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  clear(y, columns << 1);
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    const own = f64x2.mul(f64x2.splat(scale), v128.load(x + (i << 4)));
    const turned = f64x2(f64x2.extract_lane(own, 1), -f64x2.extract_lane(own, 0));
    for (const end = startOf(starts, i + 1); k < end; k++) {
      const target = y + ((<usize>load<u32>(indices + (k << 2))) << 4);
      let sum = f64x2.add(v128.load(target), f64x2.mul(v128.load64_splat(values + (k << 3)), own));
      if (imaginary) sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(imaginary + (k << 3)), turned));
      v128.store(target, sum);
    }
  }
}
