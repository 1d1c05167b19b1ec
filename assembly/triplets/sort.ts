// Sorting by row, then column, in place and in linear time: McIlroy, Bostic and McIlroy's American flag sort.
// `scratch` has two tables of 2^DIGIT_BITS words for each block: where each bucket ends, and its next free place.
import { indexAt, setIndex, setValue, valueAt } from '../memory/arrays';
import { List, rowBlockStart } from './list';

/** The heads of 2⁸ buckets in each array stay in the cache while entries move among them. */
const DIGIT_BITS: usize = 8;
const TABLE_BYTES: usize = 4 << DIGIT_BITS;
const SHORT_RUN: usize = 24;

/** Sorts the list into buckets by its leading digit, and writes where each ends. Returns how many there are. */
export function partition(list: List, ends: usize): usize {
  const digit = chooseDigit(list, 0, list.count);
  distribute(list, 0, list.count, digit, ends);
  return 1 << widthOf(digit);
}

/** After `partition`. */
export function sortBucket(block: usize, list: List, ends: usize, scratch: usize): void {
  sort(list, block ? indexAt(ends, block - 1) : 0, indexAt(ends, block), scratch + 2 * block * TABLE_BYTES);
}

/** Where the rows are in order: sorts those whose columns are not. A neighbour sees no change in `row`. */
export function sortRows(block: usize, list: List, scratch: usize): void {
  const row = list.row,
    column = list.column;
  for (let k = rowBlockStart(list, block), to = rowBlockStart(list, block + 1); k < to;) {
    const from = k;
    let falls = false;
    for (k++; k < to && indexAt(row, k) == indexAt(row, from); k++) {
      if (indexAt(column, k) < indexAt(column, k - 1)) falls = true;
    }
    if (falls) sort(list, from, k, scratch + 2 * block * TABLE_BYTES);
  }
}

function sort(list: List, from: usize, to: usize, scratch: usize): void {
  if (to - from <= SHORT_RUN) return insertionSort(list, from, to);
  const digit = chooseDigit(list, from, to);
  if (widthOf(digit) == 0) return;
  distribute(list, from, to, digit, scratch);
  // The tables are used again at the next depth, so the buckets are found anew.
  const keys = keysOf(list, digit),
    shift = shiftOf(digit);
  for (let end = from; from < to; from = end) {
    const bucket = indexAt(keys, from) >> shift;
    while (end < to && indexAt(keys, end) >> shift == bucket) end++;
    sort(list, from, end, scratch);
  }
}

/** The leading bits in which the rows differ or, if there is one row, the columns. Three bytes: see below. */
function chooseDigit(list: List, from: usize, to: usize): usize {
  const rowBits = differingBits(list.row, from, to);
  const bits = 32 - clz(rowBits ? rowBits : differingBits(list.column, from, to));
  const width = min(min(bits, DIGIT_BITS), 30 - clz(max<usize>(2, to - from)));
  return ((<usize>(rowBits == 0)) << 16) | ((bits - width) << 8) | width;
}

function keysOf(list: List, digit: usize): usize {
  return digit >> 16 ? list.column : list.row;
}
function shiftOf(digit: usize): usize {
  return (digit >> 8) & 255;
}
function widthOf(digit: usize): usize {
  return digit & 255;
}

function differingBits(keys: usize, from: usize, to: usize): usize {
  const first = indexAt(keys, from);
  let differences: usize = 0;
  for (let k = from; k < to; k++) differences |= indexAt(keys, k) ^ first;
  return differences;
}

function distribute(list: List, from: usize, to: usize, digit: usize, ends: usize): void {
  const keys = keysOf(list, digit),
    shift = shiftOf(digit),
    mask: usize = (1 << widthOf(digit)) - 1,
    heads = ends + TABLE_BYTES;
  for (let bucket: usize = 0; bucket <= mask; bucket++) setIndex(ends, bucket, 0);
  for (let k = from; k < to; k++) {
    const bucket = (indexAt(keys, k) >> shift) & mask;
    setIndex(ends, bucket, indexAt(ends, bucket) + 1);
  }
  for (let bucket: usize = 0, end = from; bucket <= mask; bucket++) {
    setIndex(heads, bucket, end);
    setIndex(ends, bucket, (end += indexAt(ends, bucket)));
  }
  // Each swap puts one entry in its bucket. Not following the entry that comes back lets the swaps overlap.
  for (let left = to - from; left > 0;) {
    for (let bucket: usize = 0; bucket <= mask; bucket++) {
      const end = indexAt(ends, bucket);
      left -= end - indexAt(heads, bucket);
      for (let k = indexAt(heads, bucket); k < end; k++) {
        const home = (indexAt(keys, k) >> shift) & mask;
        const head = indexAt(heads, home);
        setIndex(heads, home, head + 1);
        swap(list, k, head);
      }
    }
  }
}

function insertionSort(list: List, from: usize, to: usize): void {
  for (let next = from + 1; next < to; next++) {
    const key = keyAt(list, next);
    for (let k = next; k > from && keyAt(list, k - 1) > key; k--) inline.always(swap(list, k, k - 1));
  }
}

function keyAt(list: List, k: usize): u64 {
  return ((<u64>indexAt(list.row, k)) << 32) | (<u64>indexAt(list.column, k));
}

function swap(list: List, a: usize, b: usize): void {
  const row = list.row,
    column = list.column,
    real = list.real;
  inline.always(swapIndices(row, a, b));
  inline.always(swapIndices(column, a, b));
  inline.always(swapValues(real, a, b));
  if (list.imaginary) swapValues(list.imaginary, a, b);
}

function swapIndices(array: usize, a: usize, b: usize): void {
  const first = indexAt(array, a);
  setIndex(array, a, indexAt(array, b));
  setIndex(array, b, first);
}

function swapValues(array: usize, a: usize, b: usize): void {
  const first = valueAt(array, a);
  setValue(array, a, valueAt(array, b));
  setValue(array, b, first);
}
