import binary from './generated/ldl';
import { cut } from './in-blocks';
import { KernelModule, type Workspace } from './workspace';

type Exports = Record<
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

/** A symmetric matrix, and then its factor PᵀLDLᵀP with a unit L: see assembly/ldl.ts. */
export class SparseLdl {
  /** D, in the order of elimination. */
  readonly pivots: Float64Array;
  private readonly kernels: Exports;
  private readonly updateInParts: (parts: number, ...rest: number[]) => unknown;
  private readonly nodes: Uint32Array;
  private readonly entries: Float64Array;
  private readonly places: Int32Array;
  private readonly order: Int32Array;
  private readonly front: Float64Array;
  /** Where each update lies in the stack that a factorisation borrows, and that stack's size; in numbers. */
  private readonly stack: { offsets: Float64Array; size: number };

  constructor(
    private readonly space: Workspace,
    private readonly structure: Supernodes,
  ) {
    const { places, firsts, rowStarts, parents } = structure;
    this.kernels = space.kernels(MODULE);
    this.updateInParts = space.task(MODULE, 'update');
    this.pivots = space.vector(places.length);
    this.places = this.space.integers(places.length);
    this.order = this.space.integers(places.length);
    for (let i = 0; i < places.length; i++) this.order[(this.places[i] = places[i])] = i;
    const rows = this.space.integers(structure.rows.length);
    rows.set(structure.rows);

    const records = space.integers(FIELDS * parents.length);
    const nodes = (this.nodes = new Uint32Array(records.buffer, records.byteOffset, records.length));
    const base = space.allocate(0);
    let [size, tallest] = [0, 0];
    for (let s = 0, at = 0; s < parents.length; s++, at += FIELDS) {
      const width = firsts[s + 1] - firsts[s];
      const below = rowStarts[s + 1] - rowStarts[s];
      nodes[at + FIRST] = firsts[s];
      nodes[at + WIDTH] = width;
      nodes[at + BELOW] = below;
      nodes[at + ROWS] = rows.byteOffset + 4 * rowStarts[s];
      nodes[at + PANEL] = base + 8 * size;
      size += width * (width + below);
      tallest = Math.max(tallest, width + below);
      if (parents[s] < 0) continue;
      nodes[at + SIBLING] = nodes[FIELDS * parents[s] + CHILD];
      nodes[FIELDS * parents[s] + CHILD] = nodes.byteOffset + 4 * at;
    }
    this.entries = space.vector(size + PADDING);
    this.front = space.vector(tallest + PADDING);
    this.stack = stackUpdates(structure);
  }

  /** Where the entries of a strict triangle in compressed rows, and those of the diagonal, go for `add`. */
  locate(starts: Int32Array, indices: Int32Array): Record<'triangle' | 'diagonal', Int32Array> {
    const { nodes } = this;
    const { places, firsts, rowStarts, rows } = this.structure;
    const owners = new Int32Array(places.length);
    for (let s = 0, j = 0; j < owners.length; j++) owners[j] = j < firsts[s + 1] ? s : ++s;
    const base = this.entries.byteOffset;
    const find = (row: number, column: number): number => {
      const s = owners[column];
      const width = firsts[s + 1] - firsts[s];
      const height = width + rowStarts[s + 1] - rowStarts[s];
      const top = ((nodes[FIELDS * s + PANEL] - base) >>> 3) + (column - firsts[s]) * height;
      if (row < firsts[s + 1]) return top + row - firsts[s];
      let low = rowStarts[s];
      for (let high = rowStarts[s + 1] - 1; low < high;) {
        const middle = (low + high) >>> 1;
        if (rows[middle] < row) low = middle + 1;
        else high = middle;
      }
      return top + width + low - rowStarts[s];
    };
    const [triangle, diagonal] = [this.space.integers(indices.length), this.space.integers(places.length)];
    for (let i = 0; i < places.length; i++) {
      diagonal[i] = find(places[i], places[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++) {
        triangle[k] = find(Math.max(places[i], places[indices[k]]), Math.min(places[i], places[indices[k]]));
      }
    }
    return { triangle, diagonal };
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
   * Factors what was added, and returns the number of negative pivots. That is Infinity, and there is no factor, if
   * they pass `mostNegative` or a pivot is 0. `pause` is called often, and may throw to end the work.
   */
  factor(mostNegative: number, pause: () => void): number {
    const { space, kernels, nodes, front, stack } = this;
    return space.scoped(() => {
      const updates = space.allocate(8 * (stack.size + PADDING));
      const position = space.allocate(4 * this.pivots.length);
      const packed = space.allocate(2 * 8 * DEPTH * front.length);
      let [negatives, operations] = [0, 0];
      for (let at = 0; at < nodes.length; at += FIELDS) {
        const address = nodes.byteOffset + 4 * at;
        const width = nodes[at + WIDTH];
        nodes[at + UPDATE] = updates + 8 * stack.offsets[at / FIELDS];
        kernels.assemble(address, position, front.byteOffset);
        for (let from = 0; from < width; from += DEPTH) {
          const to = Math.min(width, from + DEPTH);
          const found = kernels.eliminate(address, from, to, this.pivots.byteOffset);
          if (found < 0 || (negatives += found) > mostNegative) return Infinity;
          this.subtractColumns(at, from, to, packed);
          operations += DEPTH * (width + nodes[at + BELOW] - from) ** 2;
          if (operations < PAUSE_OPERATIONS) continue;
          operations = 0;
          pause();
        }
      }
      return negatives;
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
    const { nodes } = this;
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
        this.front.byteOffset,
        Number(multiply),
      );
    }
  }

  /** Takes finished columns of a supernode from its later ones, and from its update. */
  private subtractColumns(at: number, from: number, to: number, packed: number): void {
    const { nodes } = this;
    const width = nodes[at + WIDTH];
    const below = nodes[at + BELOW];
    const stride = 8 * (width + below);
    if (to < width) {
      this.subtractFrom(nodes[at + PANEL] + to * (stride + 8), stride, to, width - to, at, from, to, packed);
    }
    if (below > 0) this.subtractFrom(nodes[at + UPDATE], 8 * below, width, below, at, from, to, packed);
  }

  private subtractFrom(
    target: number,
    targetStride: number,
    firstRow: number,
    columns: number,
    at: number,
    from: number,
    to: number,
    plain: number,
  ): void {
    const { kernels, nodes } = this;
    const height = nodes[at + WIDTH] + nodes[at + BELOW];
    const scaled = plain + 8 * DEPTH * this.front.length;
    const source = nodes[at + PANEL] + 8 * (from * height + firstRow);
    const pivots = this.pivots.byteOffset + 8 * (nodes[at + FIRST] + from);
    kernels.pack(plain, scaled, source, 8 * height, height - firstRow, to - from, pivots);
    const rows = height - firstRow;
    const parts = Math.min(MOST_PARTS, Math.ceil((rows * columns * (to - from)) / PART_OPERATIONS));
    const update = parts > 1 ? this.updateInParts : kernels.update;
    // In place of the number of parts, the kernel itself takes that of its part.
    update(parts > 1 ? parts : 0, parts, target, targetStride, rows, columns, to - from, plain, scaled);
  }
}

/** What a `SparseLdl` takes at most, while it factors: its panels and its updates. */
export function bytesOfFactor(structure: Supernodes): number {
  const { firsts, rowStarts, parents } = structure;
  let numbers = stackUpdates(structure).size;
  for (let s = 0; s < parents.length; s++) {
    const width = firsts[s + 1] - firsts[s];
    numbers += width * (width + rowStarts[s + 1] - rowStarts[s]);
  }
  return 8 * numbers;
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
