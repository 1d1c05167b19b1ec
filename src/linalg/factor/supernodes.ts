// From an elimination tree to the rows of every column of L.
import type { Supernodes } from '../ldl';
import type { Graph } from './graph';
import type { EliminationTree } from './minimum-degree';

/**
 * A supernode costs a sweep about as much as this many entries of L do, and this many more for each row below it.
 * So it joins its parent if that adds fewer zeros.
 */
const OVERHEAD = { fixed: 8, perRow: 1 };
/** Shorter lists are sorted by insertion, which saves making a view of them. */
const SHORT_LIST = 40;

/** Changes the tree. */
export function findSupernodes(graph: Graph, tree: EliminationTree): Supernodes {
  amalgamate(tree);
  const { widths, below } = tree;
  const owners = findOwners(tree);
  const sequence = postorder(tree, owners);
  const count = sequence.length;
  const [firsts, numbers] = [new Int32Array(count + 1), new Int32Array(widths.length)];
  let mostRows = 0;
  for (let s = 0; s < count; s++) {
    numbers[sequence[s]] = s;
    firsts[s + 1] = firsts[s] + widths[sequence[s]];
    mostRows += below[sequence[s]];
  }
  const parents = sequence.map((pivot) =>
    tree.parents[pivot] < 0 ? -1 : numbers[owners[tree.parents[pivot]]],
  );
  const free = firsts.slice();
  const places = owners.map((owner) => free[numbers[owner]]++);
  return listRows(graph, { places, firsts, parents }, mostRows);
}

function amalgamate({ pivots, parents, widths, below }: EliminationTree): void {
  for (let k = 0; k < pivots.length; k++) {
    const child = pivots[k];
    const parent = parents[child];
    if (parent < 0) continue;
    const zeros = widths[child] * (widths[parent] + below[parent] - below[child]);
    if (zeros > OVERHEAD.fixed + OVERHEAD.perRow * below[child]) continue;
    widths[parent] += widths[child];
    widths[child] = 0;
  }
}

/** The pivot of each row's supernode. */
function findOwners({ parents, widths }: EliminationTree): Int32Array {
  const owners = new Int32Array(widths.length).fill(-1);
  for (let i = 0; i < owners.length; i++) {
    let top = i;
    while (owners[top] < 0 && widths[top] === 0) top = parents[top];
    const owner = owners[top] < 0 ? top : owners[top];
    for (let j = i; j !== top; j = parents[j]) owners[j] = owner;
    owners[top] = owner;
  }
  return owners;
}

/** The supernodes' pivots, with each subtree in one run that ends at its root. */
function postorder({ pivots, parents, widths }: EliminationTree, owners: Int32Array): Int32Array {
  const kept = pivots.filter((pivot) => widths[pivot] > 0);
  const sizes = new Int32Array(widths.length);
  for (let k = 0; k < kept.length; k++) {
    sizes[kept[k]]++;
    if (parents[kept[k]] >= 0) sizes[owners[parents[kept[k]]]] += sizes[kept[k]];
  }
  // From the roots down, each takes the end of what is left of its parent's run.
  const [sequence, ends] = [new Int32Array(kept.length), new Int32Array(widths.length)];
  for (let k = kept.length - 1, rootsEnd = kept.length; k >= 0; k--) {
    const pivot = kept[k];
    const parent = parents[pivot];
    const start = parent < 0 ? (rootsEnd -= sizes[pivot]) : (ends[owners[parent]] -= sizes[pivot]);
    sequence[(ends[pivot] = start + sizes[pivot] - 1)] = pivot;
  }
  return sequence;
}

/** A supernode's rows below are its own columns' neighbours, and the rows below its children. */
function listRows(
  { starts, neighbours }: Graph,
  tree: Pick<Supernodes, 'places' | 'firsts' | 'parents'>,
  mostRows: number,
): Supernodes {
  const { places, firsts, parents } = tree;
  const count = parents.length;
  const [order, seenBy] = [new Int32Array(places.length), new Int32Array(places.length).fill(-1)];
  for (let i = 0; i < places.length; i++) order[places[i]] = i;
  const [children, siblings] = [new Int32Array(count).fill(-1), new Int32Array(count)];
  const [rowStarts, rows] = [new Int32Array(count + 1), new Int32Array(mostRows)];
  let end = 0;
  const include = (row: number, s: number): void => {
    if (row < firsts[s + 1] || seenBy[row] === s) return;
    seenBy[row] = s;
    rows[end++] = row;
  };
  for (let s = 0; s < count; s++) {
    for (let child = children[s]; child >= 0; child = siblings[child]) {
      for (let k = rowStarts[child]; k < rowStarts[child + 1]; k++) include(rows[k], s);
    }
    for (let j = firsts[s]; j < firsts[s + 1]; j++) {
      for (let k = starts[order[j]]; k < starts[order[j] + 1]; k++) include(places[neighbours[k]], s);
    }
    sort(rows, rowStarts[s], (rowStarts[s + 1] = end));
    if (parents[s] < 0) continue;
    siblings[s] = children[parents[s]];
    children[parents[s]] = s;
  }
  return { ...tree, rowStarts, rows: rows.subarray(0, end) };
}

function sort(list: Int32Array, from: number, to: number): void {
  if (to - from > SHORT_LIST) return void list.subarray(from, to).sort();
  for (let k = from + 1; k < to; k++) {
    const item = list[k];
    let place = k;
    for (; place > from && list[place - 1] > item; place--) list[place] = list[place - 1];
    list[place] = item;
  }
}
