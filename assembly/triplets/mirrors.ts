// An entry and its mirror image, in a sorted list of a square matrix whose rows begin at `starts`.
import { firstAtLeast, indexAt, setValue, valueAt } from '../memory/arrays';
import { blockStart, List } from './list';

/** Where the entry (j, i) is, or −1. */
function mirrorOf(column: usize, starts: usize, i: usize, j: usize): isize {
  const end = indexAt(starts, j + 1);
  const at = inline.always(firstAtLeast(column, indexAt(starts, j), end, i));
  return at < end && indexAt(column, at) == i ? <isize>at : -1;
}

/** The block's first entry above the diagonal whose mirror image is listed too, or −1. */
export function findMirrored(block: usize, list: List, starts: usize): isize {
  for (let k = blockStart(list, block), to = blockStart(list, block + 1); k < to; k++) {
    const i = indexAt(list.row, k),
      j = indexAt(list.column, k);
    if (i < j && mirrorOf(list.column, starts, i, j) >= 0) return <isize>k;
  }
  return -1;
}

/**
 * The largest difference between aᵢⱼ and conj(aⱼᵢ), for the block's entries with sign × (i − j) ≥ 0. It is Infinity if
 * one exceeds share × rootsᵢ × rootsⱼ, or 0 where there are no `roots`.
 */
export function compareMirrors(
  block: usize,
  list: List,
  starts: usize,
  sign: i32,
  share: f64,
  roots: usize,
): f64 {
  const row = list.row,
    column = list.column,
    real = list.real,
    imaginary = list.imaginary;
  let largest: f64 = 0;
  for (let k = blockStart(list, block), to = blockStart(list, block + 1); k < to; k++) {
    const i = indexAt(row, k),
      j = indexAt(column, k);
    if (sign * <i32>(i - j) < 0) continue;
    const mirror = inline.always(mirrorOf(column, starts, i, j));
    let difference = abs(valueAt(real, k) - (mirror < 0 ? 0 : valueAt(real, mirror)));
    if (imaginary) difference += abs(valueAt(imaginary, k) + (mirror < 0 ? 0 : valueAt(imaginary, mirror)));
    if (difference == 0) continue;
    if (!roots || difference > share * valueAt(roots, i) * valueAt(roots, j)) return Infinity;
    largest = max(largest, difference);
  }
  return largest;
}

/** Gives each pair its mean, and zeroes an entry that has no mirror image. A pair is written by one block only. */
export function averageMirrors(block: usize, list: List, starts: usize): void {
  const real = list.real,
    imaginary = list.imaginary;
  for (let k = blockStart(list, block), to = blockStart(list, block + 1); k < to; k++) {
    const mirror = mirrorOf(list.column, starts, indexAt(list.row, k), indexAt(list.column, k));
    if (mirror < 0) {
      setValue(real, k, 0);
      if (imaginary) setValue(imaginary, k, 0);
    } else if (<usize>mirror >= k) {
      const mean = valueAt(real, mirror) + (valueAt(real, k) - valueAt(real, mirror)) / 2;
      setValue(real, k, mean);
      setValue(real, mirror, mean);
      if (!imaginary) continue;
      const part = valueAt(imaginary, k) / 2 - valueAt(imaginary, mirror) / 2;
      setValue(imaginary, k, part);
      setValue(imaginary, mirror, -part);
    }
  }
}
