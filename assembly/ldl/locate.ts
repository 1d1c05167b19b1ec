// Where a matrix's entries lie in the panels of its factor.
import { firstAtLeast, indexAt, setIndex } from '../memory/arrays';
import { Supernode } from './supernode';

/** The number of the entry in `row` and `column` of L, from `base`. `owners` has the address of each column's supernode. */
function find(row: usize, column: usize, owners: usize, base: usize): usize {
  const node = changetype<Supernode>(indexAt(owners, column));
  const top = ((node.panel - base) >> 3) + (column - node.first) * (node.width + node.below);
  if (row < node.first + node.width) return top + row - node.first;
  return top + node.width + firstAtLeast(node.rows, 0, node.below, row);
}

/** For each entry of a strict triangle in compressed rows, or with no `starts` for each of the diagonal. */
export function locate(
  order: usize,
  located: usize,
  places: usize,
  owners: usize,
  base: usize,
  starts: usize,
  indices: usize,
): void {
  for (let i: usize = 0, k: usize = 0; i < order; i++) {
    const own = indexAt(places, i);
    if (!starts) setIndex(located, i, find(own, own, owners, base));
    for (const end = starts ? indexAt(starts, i + 1) : 0; k < end; k++) {
      const other = indexAt(places, indexAt(indices, k));
      setIndex(located, k, find(max(own, other), min(own, other), owners, base));
    }
  }
}
