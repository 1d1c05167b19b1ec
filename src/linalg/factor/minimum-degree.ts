// A fill-reducing order: the approximate minimum degree of Amestoy, Davis and Duff (1996). The graph that elimination
// leaves is kept as a quotient graph. An eliminated row becomes an element, which stands for the clique of its
// neighbours, and rows with the same neighbours become one variable of a larger weight.
import type { Graph } from './graph';

/** The size of a factor, and the operations that make it. */
export interface FactorCost {
  entries: number;
  operations: number;
}

/** Rows eliminated together go by the name of one of them, their pivot. The arrays are indexed by row. */
export interface EliminationTree extends FactorCost {
  /** In the order of elimination. */
  pivots: Int32Array;
  /** Of a pivot: the pivot that takes its update, or −1. Of another row: a row that it is eliminated with. */
  parents: Int32Array;
  /** Of a pivot: the rows that it stands for, and the rows of L below them. Another row has a width of 0. */
  widths: Int32Array;
  below: Int32Array;
}

/** A row with more than this many times √n neighbours would be met at nearly every step, so it is put last. */
const DENSE = 10;
const PIVOTS_PER_PAUSE = 256;
const NONE = -1;

/** Gives up, and names the `limit`, as soon as the factor is seen to pass one. */
export function orderByMinimumDegree(
  graph: Graph,
  limit: FactorCost,
  pause: () => void,
): EliminationTree | keyof FactorCost {
  return new QuotientGraph(graph).eliminateAll(limit, pause);
}

class QuotientGraph {
  private readonly order: number;
  /** A variable's list has its `elementCounts` elements first, then variables. An element's has variables. */
  private lists: Int32Array;
  private used: number;
  private readonly starts: Int32Array;
  private readonly lengths: Int32Array;
  private readonly elementCounts: Int32Array;
  /** Of a variable: its rows, negated while it is in the pivot's element. 0 for all else. */
  private readonly weights: Int32Array;
  /** Of a variable: a bound on its neighbours' weight. Of an element: its variables' weight. */
  private readonly degrees: Int32Array;
  private readonly parents: Int32Array;
  /** Variables by degree, in doubly linked lists. Those of the pivot's element are out of them, and linked by hash. */
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private readonly hashHeads: Int32Array;
  /** Of an element: its weight outside the pivot's element, valid if `visits` has the present step. */
  private readonly outside: Int32Array;
  private readonly visits: Int32Array;
  private readonly marks: Int32Array;
  private readonly denseRows: number[] = [];
  private step = 0;
  private mark = 0;
  private leastDegree = 0;
  private remaining = 0;

  constructor({ starts, neighbours }: Graph) {
    const order = (this.order = starts.length - 1);
    const filled = (value: number): Int32Array => new Int32Array(order).fill(value);
    this.used = neighbours.length;
    this.lists = new Int32Array(2 * (this.used + order));
    this.lists.set(neighbours);
    this.starts = starts.slice(0, order);
    [this.lengths, this.elementCounts, this.weights, this.degrees] = [0, 0, 0, 0].map(filled);
    [this.outside, this.visits, this.marks] = [0, 0, 0].map(filled);
    [this.parents, this.heads, this.next, this.previous] = [NONE, NONE, NONE, NONE].map(filled);
    this.hashHeads = filled(NONE);
    const most = DENSE * Math.sqrt(order);
    for (let i = 0; i < order; i++) {
      const degree = starts[i + 1] - starts[i];
      if (degree > most) this.denseRows.push(i);
      else {
        this.weights[i] = 1;
        this.remaining++;
        this.enlist(i, (this.lengths[i] = degree));
      }
    }
  }

  eliminateAll(limit: FactorCost, pause: () => void): EliminationTree | keyof FactorCost {
    const { parents, denseRows, heads } = this;
    const [pivots, widths, below] = [0, 0, 0].map(() => new Int32Array(this.order));
    const dense = denseRows.length;
    let count = 0;
    let [entries, operations] = [0, 0];
    while (this.remaining > 0) {
      while (heads[this.leastDegree] === NONE) this.leastDegree++;
      const pivot = (pivots[count++] = heads[this.leastDegree]);
      const width = (widths[pivot] = this.eliminate(pivot));
      const rest = (below[pivot] = this.degrees[pivot] + dense);
      entries += width * (rest + (width + 1) / 2);
      operations += width * (rest * (rest + width) + (width * width) / 3);
      // The element is a clique, whose own factor is still to come.
      if (entries + rest ** 2 / 2 > limit.entries) return 'entries';
      if (operations + rest ** 3 / 3 > limit.operations) return 'operations';
      if (count % PIVOTS_PER_PAUSE === 0) pause();
    }
    if (dense > 0) {
      const [last, ...others] = denseRows;
      for (const i of others) parents[i] = last;
      for (let k = 0; k < count; k++) if (parents[pivots[k]] === NONE) parents[pivots[k]] = last;
      widths[(pivots[count++] = last)] = dense;
      entries += dense ** 2 / 2;
      operations += dense ** 3 / 3;
    }
    return { pivots: pivots.subarray(0, count), parents, widths, below, entries, operations };
  }

  /** Returns the number of rows that go with the pivot. */
  private eliminate(pivot: number): number {
    const before = this.remaining;
    this.step++;
    this.delist(pivot);
    this.remaining -= this.weights[pivot];
    this.weights[pivot] = 0;
    if (this.used + this.remaining > this.lists.length) this.compact();
    const from = this.used;
    this.formElement(pivot);
    this.measureOutside(from);
    for (let k = from; k < this.used; k++) this.pruneVariable(this.lists[k], pivot);
    for (let k = from; k < this.used; k++) this.mergeAlike(this.lists[k]);
    this.closeElement(pivot, from);
    return before - this.remaining;
  }

  /** Lists the pivot's variables and those of its elements, which it absorbs, after all other lists. */
  private formElement(pivot: number): void {
    const { lists, starts, lengths } = this;
    const firstVariable = starts[pivot] + this.elementCounts[pivot];
    for (let k = starts[pivot]; k < firstVariable; k++) {
      this.collect(starts[lists[k]], starts[lists[k]] + lengths[lists[k]]);
      this.absorb(lists[k], pivot);
    }
    this.collect(firstVariable, starts[pivot] + lengths[pivot]);
  }

  private collect(from: number, to: number): void {
    const { lists, weights } = this;
    for (let k = from; k < to; k++) {
      const i = lists[k];
      if (weights[i] <= 0) continue;
      weights[i] = -weights[i];
      lists[this.used++] = i;
      this.delist(i);
    }
  }

  private absorb(node: number, into: number): void {
    this.parents[node] = into;
    this.lengths[node] = this.weights[node] = 0;
  }

  private measureOutside(from: number): void {
    const { lists, starts, outside, visits, degrees, step } = this;
    for (let k = from; k < this.used; k++) {
      const i = lists[k];
      const weight = -this.weights[i];
      for (let p = starts[i], end = p + this.elementCounts[i]; p < end; p++) {
        const element = lists[p];
        outside[element] = (visits[element] === step ? outside[element] : degrees[element]) - weight;
        visits[element] = step;
      }
    }
  }

  /** Drops from a variable's list what the new element covers, adds that element, and bounds the degree outside it. */
  private pruneVariable(i: number, pivot: number): void {
    const { lists, weights, outside, parents } = this;
    const start = this.starts[i];
    let end = start;
    let degree = 0;
    let hash = 0;
    let k = start;
    for (const stop = start + this.elementCounts[i]; k < stop; k++) {
      const element = lists[k];
      if (parents[element] !== NONE) continue;
      if (outside[element] === 0) this.absorb(element, pivot);
      else {
        degree = Math.min(degree + outside[element], this.order);
        hash = (hash + (lists[end++] = element)) | 0;
      }
    }
    const elementsEnd = end;
    for (const stop = start + this.lengths[i]; k < stop; k++) {
      if (weights[lists[k]] <= 0) continue;
      degree += weights[lists[k]];
      hash = (hash + (lists[end++] = lists[k])) | 0;
    }
    if (end === start) {
      // It has no neighbour outside the element, so it goes with the pivot at no cost.
      this.remaining += weights[i];
      return this.absorb(i, pivot);
    }
    // There is room: the list has lost the pivot, or an element of the pivot's.
    lists[end] = lists[elementsEnd];
    lists[elementsEnd] = pivot;
    this.lengths[i] = end + 1 - start;
    this.elementCounts[i] = elementsEnd + 1 - start;
    this.degrees[i] = Math.min(this.degrees[i], degree);
    const bucket = (this.previous[i] = (hash & 0x7fffffff) % this.order);
    this.next[i] = this.hashHeads[bucket];
    this.hashHeads[bucket] = i;
  }

  /** Merges the variables with equal lists among those that share a hash with this one. */
  private mergeAlike(variable: number): void {
    const { lists, starts, lengths, weights, marks, next } = this;
    if (weights[variable] === 0) return;
    const first = this.hashHeads[this.previous[variable]];
    this.hashHeads[this.previous[variable]] = NONE;
    for (let i = first; i !== NONE && next[i] !== NONE; i = next[i]) {
      if (weights[i] === 0) continue;
      const mark = ++this.mark;
      for (let k = starts[i], end = k + lengths[i]; k < end; k++) marks[lists[k]] = mark;
      for (let j = next[i]; j !== NONE; j = next[j]) {
        if (lengths[j] !== lengths[i]) continue;
        let k = starts[j];
        const end = k + lengths[j];
        while (k < end && marks[lists[k]] === mark) k++;
        if (k < end) continue;
        weights[i] += weights[j];
        this.absorb(j, i);
      }
    }
  }

  private closeElement(pivot: number, from: number): void {
    const { lists, weights, degrees } = this;
    let end = from;
    let weight = 0;
    for (let k = from; k < this.used; k++) {
      if (weights[lists[k]] !== 0) weight -= weights[(lists[end++] = lists[k])];
    }
    for (let k = from; k < end; k++) {
      const i = lists[k];
      weights[i] = -weights[i];
      this.enlist(i, Math.min(degrees[i] + weight, this.remaining) - weights[i]);
    }
    this.starts[pivot] = from;
    this.lengths[pivot] = end - from;
    degrees[pivot] = weight;
    this.used = end;
  }

  private enlist(i: number, degree: number): void {
    const head = (this.next[i] = this.heads[degree]);
    if (head !== NONE) this.previous[head] = i;
    this.previous[i] = NONE;
    this.heads[degree] = i;
    this.degrees[i] = degree;
    if (degree < this.leastDegree) this.leastDegree = degree;
  }

  private delist(i: number): void {
    const before = this.previous[i];
    const after = this.next[i];
    if (after !== NONE) this.previous[after] = before;
    if (before === NONE) this.heads[this.degrees[i]] = after;
    else this.next[before] = after;
  }

  /** The live lists never take more room than the graph did. */
  private compact(): void {
    const { lists: old, starts, lengths } = this;
    const lists = (this.lists = new Int32Array(old.length));
    let used = 0;
    for (let i = 0; i < this.order; i++) {
      const from = starts[i];
      starts[i] = used;
      for (let k = 0; k < lengths[i]; k++) lists[used++] = old[from + k];
    }
    this.used = used;
  }
}
