// Products with a matrix in compressed rows: row i holds entries starts[i] to starts[i + 1] − 1.
// A complex vector keeps each real part beside its imaginary part; a matrix keeps them in two arrays.
// A call makes one block of rows, which `plan` describes: see src/linalg/row-blocks.ts.
import { indexAt, setIndex, setValue, valueAt } from './memory/arrays';

/** A block's record in the plan. All but its rows are offsets in bytes within y. */
@unmanaged
class Block {
  from: usize;
  to: usize;
  /** The part of y that no other block writes. */
  ownFrom: usize;
  ownTo: usize;
  /** What the block adds to other parts, all within this range, goes to `spill` + the offset. */
  spillFrom: usize;
  spillTo: usize;
  spill: usize;
}

function blockAt(plan: usize, block: usize): Block {
  return changetype<Block>(plan + block * offsetof<Block>());
}

/** Where a block adds to the entry of y at `offset`. V8 would make a `select` a branch, which nothing can predict. */
function destination(offset: usize, ownFrom: usize, ownBytes: usize, y: usize, spill: usize): usize {
  const outside = (<isize>(ownBytes - 1 - (offset - ownFrom)) | <isize>(offset - ownFrom)) >> 31;
  return y + offset + ((spill - y) & <usize>outside);
}

function addTo(address: usize, term: f64): void {
  store<f64>(address, load<f64>(address) + term);
}

function clear(from: usize, to: usize): void {
  for (; from < to; from += 8) store<f64>(from, 0);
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

/** Adds to the block's own part of y what the other blocks spilt, in their order, and clears that for the next time. */
export function gather(block: usize, plan: usize, blocks: usize, y: usize): void {
  const own = blockAt(plan, block);
  for (let b: usize = 0; b < blocks; b++) {
    if (b == block) continue;
    const other = blockAt(plan, b);
    const spill = other.spill,
      end = min(own.ownTo, other.spillTo);
    let at = max(own.ownFrom, other.spillFrom);
    for (; at + 16 <= end; at += 16) {
      v128.store(y + at, f64x2.add(v128.load(y + at), v128.load(spill + at)));
      v128.store(spill + at, f64x2.splat(0));
    }
    if (at >= end) continue;
    addTo(y + at, load<f64>(spill + at));
    store<f64>(spill + at, 0);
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
  // Most blocks of a small matrix, and of one in natural order, spill nothing. They get a loop without the test.
  if (b.spillFrom < b.spillTo)
    inline.always(triangleRows(b, true, starts, indices, values, diagonal, scale, x, y));
  else inline.always(triangleRows(b, false, starts, indices, values, diagonal, scale, x, y));
}

function triangleRows(
  b: Block,
  spills: bool,
  starts: usize,
  indices: usize,
  values: usize,
  diagonal: usize,
  scale: f64,
  x: usize,
  y: usize,
): void {
  const from = b.ownFrom,
    to = b.ownTo,
    spill = b.spill;
  const scales = f64x2.splat(scale);
  let at = from;
  for (; at + 16 <= to; at += 16) {
    v128.store(y + at, f64x2.mul(f64x2.mul(scales, v128.load(diagonal + at)), v128.load(x + at)));
  }
  if (at < to) store<f64>(y + at, scale * load<f64>(diagonal + at) * load<f64>(x + at));

  let index = indices + (indexAt(starts, b.from) << 2);
  let value = values + (indexAt(starts, b.from) << 3);
  for (at = from; at < to; at += 8) {
    const own = scale * load<f64>(x + at);
    let sum: f64 = 0;
    // Two entries a turn, which halves the stack checks that V8 puts in a loop. Filling SIMD lanes from scattered
    // addresses gains nothing.
    for (
      const end = indices + ((<usize>load<u32>(starts + (at >> 1), 4)) << 2);
      index < end;
      index += 4, value += 8
    ) {
      sum += inline.always(applyBothWays(index, value, own, x, y, spills, from, to - from, spill));
      if (index + 4 < end) {
        sum += inline.always(
          applyBothWays((index += 4), (value += 8), own, x, y, spills, from, to - from, spill),
        );
      }
    }
    addTo(y + at, scale * sum);
  }
}

/** yⱼ += aᵢⱼ own, and returns aᵢⱼ xⱼ. */
function applyBothWays(
  index: usize,
  value: usize,
  own: f64,
  x: usize,
  y: usize,
  spills: bool,
  ownFrom: usize,
  ownBytes: usize,
  spill: usize,
): f64 {
  const j = (<usize>load<u32>(index)) << 3;
  const entry = load<f64>(value);
  const term = entry * load<f64>(x + j);
  inline.always(
    addTo(spills ? inline.always(destination(j, ownFrom, ownBytes, y, spill)) : y + j, entry * own),
  );
  return term;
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
  const ownFrom = b.ownFrom,
    ownBytes = b.ownTo - ownFrom,
    spill = b.spill;
  clear(y + ownFrom, y + b.ownTo);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    const own = scale * valueAt(x, i);
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const target = inline.always(destination(indexAt(indices, k) << 3, ownFrom, ownBytes, y, spill));
      inline.always(addTo(target, valueAt(values, k) * own));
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
  const ownFrom = b.ownFrom,
    ownBytes = b.ownTo - ownFrom,
    spill = b.spill;
  clear(y + ownFrom, y + b.ownTo);
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    const own = f64x2.mul(f64x2.splat(scale), v128.load(x + (i << 4)));
    const turned = f64x2(f64x2.extract_lane(own, 1), -f64x2.extract_lane(own, 0));
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const target = inline.always(destination(indexAt(indices, k) << 4, ownFrom, ownBytes, y, spill));
      let sum = f64x2.add(v128.load(target), f64x2.mul(v128.load64_splat(values + (k << 3)), own));
      if (imaginary) sum = f64x2.add(sum, f64x2.mul(v128.load64_splat(imaginary + (k << 3)), turned));
      v128.store(target, sum);
    }
  }
}

/**
 * Adds the sum of each column's |real| + |imaginary| to y, and returns the largest such sum of a row. With a
 * `diagonal` the rows hold a triangle, and y gets the sums of the whole matrix.
 */
export function addAbsoluteSums(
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
  const ownFrom = b.ownFrom,
    ownBytes = b.ownTo - ownFrom,
    spill = b.spill;
  let largest: f64 = 0;
  for (let i = b.from, to = b.to, k = indexAt(starts, i); i < to; i++) {
    let sum: f64 = 0;
    for (const end = indexAt(starts, i + 1); k < end; k++) {
      const size = abs(valueAt(values, k)) + (imaginary ? abs(valueAt(imaginary, k)) : 0);
      sum += size;
      inline.always(
        addTo(inline.always(destination(indexAt(indices, k) << 3, ownFrom, ownBytes, y, spill)), size),
      );
    }
    if (diagonal) addTo(y + (i << 3), sum + abs(valueAt(diagonal, i)));
    if (sum > largest) largest = sum;
  }
  return largest;
}
