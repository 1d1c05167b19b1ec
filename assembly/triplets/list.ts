import { firstAtLeast, indexAt } from '../memory/arrays';

/** The addresses of a list's arrays. `imaginary` is 0 in a real list. */
@unmanaged
export class List {
  row: usize;
  column: usize;
  real: usize;
  imaginary: usize;
  count: usize;
  /** The entries in a block: a multiple of 16. */
  length: usize;
}

export function blockStart(list: List, block: usize): usize {
  return min(block * list.length, list.count);
}

/** Where the rows are in order: the block's start, moved on to that of a row. */
export function rowBlockStart(list: List, block: usize): usize {
  const k = blockStart(list, block);
  return k == 0 ? 0 : firstAtLeast(list.row, k, list.count, indexAt(list.row, k - 1) + 1);
}
