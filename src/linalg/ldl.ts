import binary from './generated/ldl';
import type { CompressedRows } from './compressed-rows';
import { type Delayed, Front, type PairPivot } from './front';
import { cut } from './in-blocks';
import { KernelModule, type Workspace } from './workspace';

type Exports = Record<
  | 'locate'
  | 'clear'
  | 'scatterAdd'
  | 'gather'
  | 'assemble'
  | 'eliminate'
  | 'pack'
  | 'update'
  | 'sweep'
  | 'sweepTransposed',
  (...addressesAndNumbers: number[]) => number
>;

const MODULE = new KernelModule<Exports>(binary);
/** The fields of a supernode's record in assembly/ldl/supernode.ts. */
const [FIRST, WIDTH, BELOW, ROWS, PANEL, UPDATE, CHILD, SIBLING] = [0, 1, 2, 3, 4, 5, 6, 7];
const FIELDS = 8;
/** Columns that are eliminated together. So many of a large panel stay in the second-level cache. */
const DEPTH = 32;
/** The kernels read and write this many numbers past a block. */
const PADDING = 4;
/** A module is optimised only between calls, so a sweep is made in several. */
const SUPERNODES_PER_CALL = 512;
/** Threads share an update in parts of at least this many operations. Each entry is one part's alone. */
const PART_OPERATIONS = 3e5;
const MOST_PARTS = 128;
/** Operations between chances to stop: a few milliseconds. */
const PAUSE_OPERATIONS = 2e7;

/** Panels that take in delayed columns are made anew. They get this many times the planned room, within limits. */
const SPARE = { times: 4, leastBytes: 2 ** 24, mostBytes: 2 ** 29 };

/** Where the entries of L lie. Supernodes are in postorder, and rows count in the order of elimination. */
export interface Supernodes {
  /** The place of each row of the matrix. */
  places: Int32Array;
  /** Each supernode's first column, and where its rows below start in `rows`. Both have one more entry. */
  firsts: Int32Array;
  rowStarts: Int32Array;
  rows: Int32Array;
  /** −1 for a root. */
  parents: Int32Array;
}

/**
 * A symmetric matrix, and then its factor PᵀLDLᵀP with a unit L: see assembly/ldl.ts. With pivoting, D has blocks of
 * order 1 and 2, and a column that has no stable pivot within its supernode is delayed to the parent (Duff and Reid).
 */
export class SparseLdl {
  /** D, in the order of elimination. For a block of order 2, two numbers with the signs of its eigenvalues. */
  readonly pivots: Float64Array;
  pairs: PairPivot[] = [];
  /** The last factorisation failed for want of room for its delayed columns. */
  crowded = false;
  private readonly kernels: Exports;
  private readonly updateInParts: (parts: number, ...rest: number[]) => unknown;
  /** The supernodes as planned, and as the last factorisation left them. */
  private readonly nodes: Uint32Array;
  private readonly factored: Uint32Array;
  private readonly spare: { from: number; top: number; end: number };
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly order: Int32Array;
  private readonly scratch: Float64Array;
  /** Since the last chance to stop. */
  private operations = 0;
  /** Where each update lies in the stack that a factorisation borrows, and that stack's size; in numbers. */
  private readonly stack: { offsets: Float64Array; size: number };

  constructor(
    private readonly space: Workspace,
    private readonly structure: Supernodes,
    pivoting: boolean,
  ) {
    const { places, firsts, rowStarts, parents } = structure;
    this.kernels = space.kernels(MODULE);
    this.updateInParts = space.task(MODULE, 'update');
    this.pivots = space.vector(places.length);
    this.places = this.space.integers(places.length);
    this.order = this.space.integers(places.length);
    const rows = this.space.integers(structure.rows.length);
    rows.set(structure.rows);

    [this.nodes, this.factored] = [0, 1].map(() => {
      const records = space.integers(FIELDS * parents.length);
      return new Uint32Array(records.buffer, records.byteOffset, records.length);
    });
    const { nodes } = this;
    const base = space.allocate(0);
    let size = 0;
    for (let s = 0, at = 0; s < parents.length; s++, at += FIELDS) {
      const width = firsts[s + 1] - firsts[s];
      const below = rowStarts[s + 1] - rowStarts[s];
      nodes[at + FIRST] = firsts[s];
      nodes[at + WIDTH] = width;
      nodes[at + BELOW] = below;
      nodes[at + ROWS] = rows.byteOffset + 4 * rowStarts[s];
      nodes[at + PANEL] = base + 8 * size;
      size += width * (width + below);
      if (parents[s] < 0) continue;
      nodes[at + SIBLING] = nodes[FIELDS * parents[s] + CHILD];
      nodes[FIELDS * parents[s] + CHILD] = nodes.byteOffset + 4 * at;
    }
    this.entries = space.vector(size + PADDING);
    this.scratch = space.vector(places.length + PADDING);
    this.stack = stackUpdates(structure);
    const bytes = pivoting ? spareBytes(size) : 0;
    const from = space.reserve(bytes);
    this.spare = { from, top: from, end: from + bytes };
  }

  /** Where the entries of a strict triangle in compressed rows go for `add`. Those of the diagonal, without one. */
  locate(triangle?: Pick<CompressedRows, 'starts' | 'indices'>): Int32Array {
    const { space, nodes, kernels } = this;
    const { places, firsts } = this.structure;
    const located = space.integers(triangle ? triangle.indices.length : places.length);
    space.scoped(() => {
      const [owners, planned] = [space.integers(places.length), space.integers(places.length)];
      planned.set(places);
      for (let s = 0, j = 0; j < owners.length; j++)
        owners[j] = nodes.byteOffset + 4 * FIELDS * (j < firsts[s + 1] ? s : ++s);
      const arrays = [located, planned, owners, this.entries, triangle?.starts, triangle?.indices];
      kernels.locate(places.length, ...arrays.map((array) => array?.byteOffset ?? 0));
    });
    return located;
  }

  clear(): void {
    const { blocks, length } = cut(this.entries.length);
    this.space.task(MODULE, 'clear')(blocks, 8 * length, this.entries.byteOffset, this.entries.byteLength);
  }

  add(located: Int32Array, weight: number, values: Float64Array): void {
    const target = this.entries.byteOffset;
    this.kernels.scatterAdd(target, located.byteOffset, weight, values.byteOffset, located.length);
  }

  /**
   * Factors what was added, and returns the number of negative eigenvalues. That is Infinity, and there is no factor,
   * if it passes `mostNegative` or the matrix is singular. No pivot may add more to a row's diagonal than its entry in
   * `limits`; without them there is no pivoting. `pause` is called often, and may throw to end the work.
   */
  factor(mostNegative: number, limits: Float64Array | undefined, pause: () => void): number {
    const { space, kernels, nodes, factored, stack, pivots, order } = this;
    const { places, parents, rows, rowStarts } = this.structure;
    const byPlace = limits && new Float64Array(limits.length);
    for (let i = 0; byPlace && i < places.length; i++) byPlace[places[i]] = limits[i];
    this.spare.top = this.spare.from;
    this.pairs = [];
    this.crowded = false;
    return space.scoped(() => {
      const updates = space.allocate(8 * (stack.size + PADDING));
      const position = space.integers(pivots.length);
      /** The children that left columns to each supernode. */
      const delayed = new Map<number, Delayed[]>();
      const left = new Map<number, Int32Array>();
      const front = new Front(space, pivots.length);
      let [negatives, done] = [0, 0];
      for (let s = 0, at = 0; at < nodes.length; s++, at += FIELDS) {
        nodes[at + UPDATE] = updates + 8 * stack.offsets[s];
        kernels.assemble(nodes.byteOffset + 4 * at, position.byteOffset, this.scratch.byteOffset);
        front.open(
          nodes[at + PANEL],
          nodes[at + FIRST],
          nodes[at + WIDTH],
          rows,
          rowStarts[s],
          nodes[at + BELOW],
        );
        const children = delayed.get(s);
        if (children && !front.takeIn(children, position, (bytes) => this.takeSpare(bytes))) return Infinity;
        if (byPlace) front.setLimits(byPlace);
        this.eliminate(
          front,
          nodes[at + UPDATE],
          done,
          byPlace && (parents[s] < 0 ? 'all' : 'stable'),
          pause,
        );
        if (front.done < front.width) {
          if (!byPlace || parents[s] < 0) return Infinity;
          delayed.set(parents[s], [...(delayed.get(parents[s]) ?? []), front.delayed()]);
          left.set(s, front.labels.slice(front.done, front.width));
        }
        factored[at + FIRST] = done;
        factored[at + WIDTH] = front.done;
        factored[at + BELOW] = front.height - front.done;
        factored[at + PANEL] = front.panel;
        for (let j = 0; j < front.done; j++, done++) {
          order[done] = front.labels[j];
          if (pivots[done] < 0) negatives++;
        }
        if (negatives > mostNegative) return Infinity;
      }
      return this.renumber(left, position) ? negatives : Infinity;
    });
  }

  /** target = P v: the entries in the order of elimination. */
  permute(target: Float64Array, v: Float64Array): void {
    this.kernels.gather(target.byteOffset, v.byteOffset, this.order.byteOffset, v.length);
  }

  /** target = Pᵀv */
  restore(target: Float64Array, v: Float64Array): void {
    this.kernels.gather(target.byteOffset, v.byteOffset, this.places.byteOffset, v.length);
  }

  /** x ← L x or L⁻¹x, or the same with Lᵀ. */
  sweep(x: Float64Array, action: 'multiply' | 'solve', transposed = false): void {
    const nodes = this.factored;
    const kernel = transposed ? this.kernels.sweepTransposed : this.kernels.sweep;
    const multiply = action === 'multiply';
    const bytes = 4 * FIELDS * SUPERNODES_PER_CALL;
    const calls = Math.ceil(nodes.byteLength / bytes);
    for (let call = 0; call < calls; call++) {
      const from = bytes * (multiply === transposed ? call : calls - 1 - call);
      const to = Math.min(nodes.byteLength, from + bytes);
      kernel(
        nodes.byteOffset + from,
        nodes.byteOffset + to,
        x.byteOffset,
        this.scratch.byteOffset,
        Number(multiply),
      );
    }
  }

  /** Eliminates the front's columns in their order, or those that have `stable` pivots, or `all` by the best there are. */
  private eliminate(
    front: Front,
    update: number,
    first: number,
    pivoting: 'stable' | 'all' | undefined,
    pause: () => void,
  ): void {
    const { panel, width, height } = front;
    const pivots = this.pivots.byteOffset + 8 * first;
    for (let forced = false; front.done < width;) {
      const from = front.done;
      const end = Math.min(width, from + (forced ? 1 : DEPTH));
      const limits = pivoting && !forced ? front.limits.byteOffset : 0;
      const to = (front.done = this.kernels.eliminate(panel, height, from, end, pivots, limits));
      this.subtractColumns(front, update, pivots, from, to, to < end ? to + 1 : to);
      if ((this.operations += DEPTH * (height - from) ** 2) > PAUSE_OPERATIONS) {
        this.operations = 0;
        pause();
      }
      if (to < end && (forced || !pivoting)) return;
      forced = false;
      if (to === end) continue;
      const found = front.choosePivot(pivoting === 'all');
      if (found === 0) return;
      forced = found === 1;
      if (forced) continue;
      const pair = front.eliminatePair(this.pivots.subarray(first), () =>
        this.subtractColumns(front, update, pivots, to, to + 2, to + 2),
      );
      this.pairs.push({ ...pair, at: first + to });
    }
  }

  /** Takes finished columns from the panel's columns from `next` on, and from the update. */
  private subtractColumns(
    front: Front,
    update: number,
    pivots: number,
    from: number,
    to: number,
    next: number,
  ): void {
    const { panel, width, height } = front;
    if (to === from) return;
    if (next < width) {
      this.subtractFrom(panel + 8 * next * (height + 1), height, next, width - next, front, pivots, from, to);
    }
    if (height > width)
      this.subtractFrom(update, height - width, width, height - width, front, pivots, from, to);
  }

  private subtractFrom(
    target: number,
    targetHeight: number,
    firstRow: number,
    columns: number,
    { panel, height }: Front,
    pivots: number,
    from: number,
    to: number,
  ): void {
    const { kernels, space } = this;
    const rows = height - firstRow;
    const bytes = 8 * (to - from) * (rows + PADDING);
    const plain = space.reserve(2 * bytes);
    const source = panel + 8 * (from * height + firstRow);
    kernels.pack(plain, plain + bytes, source, 8 * height, rows, to - from, pivots + 8 * from);
    const parts = Math.min(MOST_PARTS, Math.ceil((rows * columns * (to - from)) / PART_OPERATIONS));
    const update = parts > 1 ? this.updateInParts : kernels.update;
    // In place of the number of parts, the kernel itself takes that of its part.
    update(
      parts > 1 ? parts : 0,
      parts,
      target,
      8 * targetHeight,
      rows,
      columns,
      to - from,
      plain,
      plain + bytes,
    );
    space.release(plain);
  }

  /**
   * Brings P and the supernodes' rows from the planned order to the one that was taken, which `order` holds as
   * planned places. `left` has the columns that each supernode delayed. False if there is no room.
   */
  private renumber(left: Map<number, Int32Array>, taken: Int32Array): boolean {
    const { order, nodes, factored } = this;
    const { places, rows, rowStarts } = this.structure;
    let moved = left.size > 0;
    for (let k = 0; k < order.length; k++) {
      taken[order[k]] = k;
      moved ||= order[k] !== k;
    }
    for (let i = 0; i < order.length; i++) order[(this.places[i] = taken[places[i]])] = i;
    let count = rows.length;
    for (const labels of left.values()) count += labels.length;
    const address = moved ? this.takeSpare(4 * count) : 0;
    if (moved && !address) return false;
    const list = new Int32Array(this.space.memory.buffer, address, moved ? count : 0);
    for (let s = 0, at = 0, end = 0; at < nodes.length; s++, at += FIELDS) {
      factored[at + ROWS] = moved ? address + 4 * end : nodes[at + ROWS];
      if (!moved) continue;
      if (left.has(s)) for (const label of left.get(s)!) list[end++] = taken[label];
      for (let k = rowStarts[s]; k < rowStarts[s + 1]; k++) list[end++] = taken[rows[k]];
    }
    return true;
  }

  /** The address of zeroed bytes that last until the next factorisation, or 0 if there is no room. */
  private takeSpare(bytes: number): number {
    const { spare } = this;
    const numbers = Math.ceil(bytes / 8) + PADDING;
    if ((this.crowded = spare.top + 8 * numbers > spare.end)) return 0;
    new Float64Array(this.space.memory.buffer, spare.top, numbers).fill(0);
    return (spare.top += 8 * numbers) - 8 * numbers;
  }
}

/** What a `SparseLdl` takes at most, while it factors: its panels and its updates. */
export function bytesOfFactor(structure: Supernodes): number {
  const { firsts, rowStarts, parents } = structure;
  let numbers = 0;
  for (let s = 0; s < parents.length; s++) {
    const width = firsts[s + 1] - firsts[s];
    numbers += width * (width + rowStarts[s + 1] - rowStarts[s]);
  }
  return 8 * (numbers + stackUpdates(structure).size) + spareBytes(numbers);
}

function spareBytes(numbers: number): number {
  return Math.min(SPARE.mostBytes, SPARE.leastBytes + 8 * SPARE.times * numbers);
}

/** Updates at even and at odd depths of the tree lie on two stacks, so none is moved when its children's go. */
function stackUpdates({ parents, rowStarts }: Supernodes): { offsets: Float64Array; size: number } {
  const count = parents.length;
  const sides = new Uint8Array(count);
  for (let s = count - 1; s >= 0; s--) if (parents[s] >= 0) sides[s] = 1 - sides[parents[s]];
  const [offsets, ofChildren] = [new Float64Array(count), new Float64Array(count)];
  const [tops, peaks] = [new Float64Array(2), new Float64Array(2)];
  for (let s = 0; s < count; s++) {
    const side = sides[s];
    const size = (rowStarts[s + 1] - rowStarts[s]) ** 2;
    offsets[s] = tops[side];
    peaks[side] = Math.max(peaks[side], (tops[side] += size));
    tops[1 - side] -= ofChildren[s];
    if (parents[s] >= 0) ofChildren[parents[s]] += size;
  }
  for (let s = 0; s < count; s++) offsets[s] += sides[s] * peaks[0];
  return { offsets, size: peaks[0] + peaks[1] };
}
