// Products with a matrix in compressed rows: row i holds entries starts[i] to starts[i + 1] − 1.
// A complex vector keeps each real part beside its imaginary part; a matrix keeps them in two arrays.
// A call makes one block of rows, which `plan` describes: see src/linalg/row-blocks.ts.
import { indexAt, setIndex, setValue, valueAt } from './memory/arrays';
import { add, mul, sub, total } from './simd/lanes';

/** A block's record in the plan. */
@unmanaged
class Block {
  from: usize;
  to: usize;
  /** The part of y that it adds to, in bytes. */
  partFrom: usize;
  partTo: usize;
  /** Where it keeps that part, or 0 if in y itself. */
  buffer: usize;
}

function blockAt(plan: usize, block: usize): Block {
  return changetype<Block>(plan + block * offsetof<Block>());
}

/** Clears the block's part, and returns the address that stands for y. */
function openPart(b: Block, y: usize): usize {
  if (b.buffer) y = b.buffer - b.partFrom;
  const end = y + b.partTo;
  let at = y + b.partFrom;
  for (; at + 16 <= end; at += 16) v128.store(at, f64x2.splat(0));
  if (at < end) store<f64>(at, 0);
  return y;
}

function addTo(address: usize, term: f64): void {
  store<f64>(address, load<f64>(address) + term);
}

/** Writes the least column of the block's entries and the one past the greatest, at `out`. */
export function findReach(block: usize, cuts: usize, starts: usize, indices: usize, out: usize): void {
  let least = i32x4.splat(i32.MAX_VALUE);
  let greatest = i32x4.splat(-1);
  const to = indexAt(starts, indexAt(cuts, block + 1));
  for (let k = indexAt(starts, indexAt(cuts, block)); k < to;) {
    const four = k + 4 <= to;
    const columns = four ? v128.load(indices + (k << 2)) : v128.load32_splat(indices + (k << 2));
    least = i32x4.min_s(least, columns);
    greatest = i32x4.max_s(greatest, columns);
    k += four ? 4 : 1;
  }
  least = i32x4.min_s(least, i32x4.shuffle(least, least, 2, 3, 0, 1));
  greatest = i32x4.max_s(greatest, i32x4.shuffle(greatest, greatest, 2, 3, 0, 1));
  setIndex(out, 2 * block, min(i32x4.extract_lane(least, 0), i32x4.extract_lane(least, 1)));
  setIndex(out, 2 * block + 1, max(i32x4.extract_lane(greatest, 0), i32x4.extract_lane(greatest, 1)) + 1);
}

/** Adds the buffers of all blocks, in their order, to `bytes` bytes of y: those of number `piece`. */
export function gather(piece: usize, bytes: usize, plan: usize, blocks: usize, y: usize): void {
  for (let block: usize = 0; block < blocks; block++) {
    const b = blockAt(plan, block);
    if (!b.buffer) continue;
    const part = b.buffer - b.partFrom,
      end = min((piece + 1) * bytes, b.partTo);
    let at = max(piece * bytes, b.partFrom);
    for (; at + 16 <= end; at += 16) v128.store(y + at, f64x2.add(v128.load(y + at), v128.load(part + at)));
    if (at < end) addTo(y + at, load<f64>(part + at));
  }
}

/** y = scale (D + T + Tᵀ) x, for a diagonal D and a strict triangle T. */
export function triangleProduct(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const b = blockAt(plan, block);
  y = openPart(b, y);
  let index = indices + (indexAt(starts, b.from) << 2);
  let value = values + (indexAt(starts, b.from) << 3);
  for (let i = b.from, to = b.to; i < to; i++) {
    const own = scale * valueAt(x, i);
    let sum = valueAt(diagonal, i) * valueAt(x, i);
    // Two entries a turn, which halves the stack checks that V8 puts in a loop. Filling SIMD lanes from scattered
    // addresses gains nothing.
    for (const end = indices + (indexAt(starts, i + 1) << 2); index < end; index += 4, value += 8) {
      sum += inline.always(applyBothWays(index, value, own, x, y));
      if (index + 4 < end) sum += inline.always(applyBothWays((index += 4), (value += 8), own, x, y));
    }
    inline.always(addTo(y + (i << 3), scale * sum));
  }
}

/** yⱼ += aᵢⱼ own, and returns aᵢⱼ xⱼ. */
function applyBothWays(index: usize, value: usize, own: f64, x: usize, y: usize): f64 {
  const j = (<usize>load<u32>(index)) << 3;
  const entry = load<f64>(value);
  const term = entry * load<f64>(x + j);
  inline.always(addTo(y + j, entry * own));
  return term;
}

/**
 * y = scale (D + T + Tᵀ) x as if in twice the precision, and then rounded (Ogita, Rump and Oishi). `sums` is scratch
 * for two numbers a row. Scaled entries and those of x must be below 1e290.
 */
export function compensatedProduct(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  scale: f64,
  x: usize,
  y: usize,
  sums: usize,
): void {
  for (let i: usize = 0; i < rows; i++) v128.store(sums + (i << 4), f64x2.splat(0));
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    const own = valueAt(x, i);
    const entry = scale * valueAt(diagonal, i);
    inline.always(addExactly(sums + (i << 4), sums + (i << 4), entry, f64x2(0, own)));
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const j = indexAt(indices, k);
      const entry = scale * valueAt(values, k);
      inline.always(addExactly(sums + (i << 4), sums + (j << 4), entry, f64x2(valueAt(x, j), own)));
    }
  }
  for (let i: usize = 0; i < rows; i++) setValue(y, i, total(v128.load(sums + (i << 4))));
}

/** Σ |aᵢⱼ xᵢ xⱼ|, for A = D + T + Tᵀ. */
export function absoluteForm(
  rows: usize,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  x: usize,
): f64 {
  let form: f64 = 0;
  for (let i: usize = 0, k: usize = 0; i < rows; i++) {
    let sum: f64 = 0;
    for (const end = indexAt(starts, i + 1); k < end; k++)
      sum += abs(valueAt(values, k) * valueAt(x, indexAt(indices, k)));
    form += (2 * sum + abs(valueAt(diagonal, i) * valueAt(x, i))) * abs(valueAt(x, i));
  }
  return form;
}

/** The leading 26 bits of each lane (Veltkamp). */
function upperHalf(v: v128): v128 {
  const spread = mul(v, f64x2.splat(134217729));
  return sub(spread, sub(spread, v));
}

/** Adds `entry` times each lane of v to a (sum, error) pair, with what the product and the sum round off (Dekker, Knuth). */
function addExactly(first: usize, second: usize, entry: f64, v: v128): void {
  const a = f64x2.splat(entry);
  const aUpper = inline.always(upperHalf(a)),
    vUpper = inline.always(upperHalf(v));
  const aLower = sub(a, aUpper),
    vLower = sub(v, vUpper),
    term = mul(a, v);
  const crossed = add(add(sub(mul(aUpper, vUpper), term), mul(aUpper, vLower)), mul(aLower, vUpper));
  const p = v128.load(first),
    q = v128.load(second);
  const before = f64x2.shuffle(p, q, 0, 2);
  const sum = add(before, term);
  const taken = sub(sum, before);
  const lost = add(sub(before, sub(sum, taken)), sub(term, taken));
  const error = add(f64x2.shuffle(p, q, 1, 3), add(lost, add(crossed, mul(aLower, vLower))));
  v128.store(first, f64x2.shuffle(sum, error, 0, 2));
  v128.store(second, f64x2.shuffle(sum, error, 1, 3));
}

/** y = scale A x, all real. */
export function realProduct(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  _imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const b = blockAt(plan, block);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    let sum: f64 = 0;
    for (const end = indexAt(starts, i + 1); k < end; k++)
      sum += valueAt(values, k) * valueAt(x, indexAt(indices, k));
    setValue(y, i, scale * sum);
  }
}

/** y = scale Aᵀ x, all real. */
export function realAdjointProduct(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  _imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const b = blockAt(plan, block);
  y = openPart(b, y);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    const own = scale * valueAt(x, i);
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      inline.always(addTo(y + (indexAt(indices, k) << 3), valueAt(values, k) * own));
    }
  }
}

/** y = scale A x, for complex vectors. `imaginary` is 0 for a real matrix. */
export function complexProduct(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const b = blockAt(plan, block);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    let sum = f64x2.splat(0);
    let turned = f64x2.splat(0);
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const z = v128.load(x + (indexAt(indices, k) << 4));
      sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(values + (k << 3)), z));
      if (imaginary) turned = f64x2.add(turned, f64x2.mul(v128.load64_splat(imaginary + (k << 3)), z));
    }
    store<f64>(y + (i << 4), scale * (f64x2.extract_lane(sum, 0) - f64x2.extract_lane(turned, 1)));
    store<f64>(y + (i << 4), scale * (f64x2.extract_lane(sum, 1) + f64x2.extract_lane(turned, 0)), 8);
  }
}

/** y = scale Aᴴ x, for complex vectors. `imaginary` is 0 for a real matrix. */
export function complexAdjointProduct(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  imaginary: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const b = blockAt(plan, block);
  y = openPart(b, y);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    const own = f64x2.mul(f64x2.splat(scale), v128.load(x + (i << 4)));
    const turned = f64x2(f64x2.extract_lane(own, 1), -f64x2.extract_lane(own, 0));
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const target = y + (indexAt(indices, k) << 4);
      let sum = f64x2.add(v128.load(target), f64x2.mul(v128.load64_splat(values + (k << 3)), own));
      if (imaginary) sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(imaginary + (k << 3)), turned));
      v128.store(target, sum);
    }
  }
}

/**
 * y = the sum of each column's |real| + |imaginary|. Returns the largest such sum of a row. With a
 * `diagonal` the rows hold a triangle, and y gets the sums of the whole matrix.
 */
export function absoluteSums(
  block: usize,
  plan: usize,
  starts: usize,
  indices: usize,
  values: usize,
  imaginary: usize,
  diagonal: usize,
  y: usize,
): f64 {
  const b = blockAt(plan, block);
  y = openPart(b, y);
  let largest: f64 = 0;
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    let sum: f64 = 0;
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const size = abs(valueAt(values, k)) + (imaginary ? abs(valueAt(imaginary, k)) : 0);
      sum += size;
      inline.always(addTo(y + (indexAt(indices, k) << 3), size));
    }
    if (diagonal) addTo(y + (i << 3), sum + abs(valueAt(diagonal, i)));
    if (sum > largest) largest = sum;
  }
  return largest;
}
