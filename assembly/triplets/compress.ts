import { indexAt, setIndex, setValue, valueAt } from '../memory/arrays';
import { moveDown } from '../memory/move';
import { blockStart, List, rowBlockStart } from './list';

function lanesSet(mask: v128): i32 {
  return popcnt(i32x4.bitmask(mask));
}

/** Writes the block's counts for a Layout (src/matrix/triplets.ts), in the order of its fields. */
export function survey(block: usize, list: List, out: usize): void {
  const row = list.row,
    column = list.column,
    real = list.real;
  const to = blockStart(list, block + 1);
  const zero = f64x2.splat(0);
  let below = 0,
    above = 0,
    rowDescents = 0,
    columnDescents = 0,
    rowBreaks = 0,
    columnBreaks = 0,
    zeros = 0;
  for (let k = blockStart(list, block); k < to; k += 4) {
    const places = i32x4.add(i32x4.splat(<i32>k), i32x4(0, 1, 2, 3));
    const listed = i32x4.lt_s(places, i32x4.splat(<i32>to));
    const follows = v128.and(listed, i32x4.gt_s(places, zero));
    const i = v128.load(row + (k << 2)),
      j = v128.load(column + (k << 2));
    const lastI = v128.load(row + (k << 2) - 4),
      lastJ = v128.load(column + (k << 2) - 4);
    const rowFalls = i32x4.lt_s(i, lastI),
      columnFalls = i32x4.lt_s(j, lastJ);
    const held = v128.and(i32x4.le_s(i, lastI), i32x4.le_s(j, lastJ));
    below += lanesSet(v128.and(listed, i32x4.gt_s(i, j)));
    above += lanesSet(v128.and(listed, i32x4.lt_s(i, j)));
    rowDescents += lanesSet(v128.and(follows, rowFalls));
    columnDescents += lanesSet(v128.and(follows, columnFalls));
    rowBreaks += lanesSet(v128.and(follows, v128.or(rowFalls, held)));
    columnBreaks += lanesSet(v128.and(follows, v128.or(columnFalls, held)));
    const vanish = i32x4.shuffle(
      f64x2.eq(v128.load(real + (k << 3)), zero),
      f64x2.eq(v128.load(real + (k << 3), 16), zero),
      0,
      2,
      4,
      6,
    );
    zeros += lanesSet(v128.and(listed, vanish));
  }
  v128.store(out + (block << 5), i32x4(below, above, rowDescents, columnDescents));
  v128.store(out + (block << 5), i32x4(rowBreaks, columnBreaks, zeros, 0), 16);
}

/** The first row whose start a block that begins at entry k has to set. */
function firstRowFrom(row: usize, k: usize): usize {
  return k == 0 ? 0 : indexAt(row, k - 1) + 1;
}

/** Of a sorted list: where each row starts, up to the last that has an entry. */
export function findRowStarts(block: usize, list: List, starts: usize): void {
  const row = list.row;
  let k = blockStart(list, block);
  for (let next = firstRowFrom(row, k), to = blockStart(list, block + 1); k < to; k++) {
    for (const i = indexAt(row, k); next <= i; next++) setIndex(starts, next, k);
  }
}

/**
 * Of a sorted real list: takes out the diagonal, and packs the entries with sign × (i − j) > 0 at the block's start.
 * `starts` is set as above. Writes where the block starts and how many entries it keeps.
 */
export function keepTriangle(
  block: usize,
  list: List,
  sign: i32,
  diagonal: usize,
  starts: usize,
  out: usize,
): void {
  const row = list.row,
    column = list.column,
    real = list.real;
  const from = rowBlockStart(list, block);
  let kept = from;
  for (let k = from, next = firstRowFrom(row, from), to = rowBlockStart(list, block + 1); k < to; k++) {
    const i = indexAt(row, k),
      j = indexAt(column, k),
      value = valueAt(real, k);
    for (; next <= i; next++) setIndex(starts, next, kept);
    if (i == j) setValue(diagonal, i, value);
    setIndex(column, kept, j);
    setValue(real, kept, value);
    kept += <usize>(sign * <i32>(i - j) > 0);
  }
  setIndex(out, 2 * block, from);
  setIndex(out, 2 * block + 1, kept - from);
}

/** After `keepTriangle`: moves the block's `count` values down to entry `target`, and its rows' starts with them. */
export function closeGap(block: usize, list: List, starts: usize, target: usize, count: usize): void {
  const from = rowBlockStart(list, block);
  moveDown(list.real + (target << 3), list.real + (from << 3), count << 3);
  const past = firstRowFrom(list.row, rowBlockStart(list, block + 1));
  for (let i = firstRowFrom(list.row, from); i < past; i++)
    setIndex(starts, i, indexAt(starts, i) - (from - target));
}

export function move(target: usize, source: usize, bytes: usize): void {
  moveDown(target, source, bytes);
}
