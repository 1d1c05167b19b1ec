// The dense columns of one supernode while it is factored, and the choice of pivots among them.
//
// A pivot d adds a²/|d| to the diagonal of each row with an entry a in its column, and the factor's rounding errors
// follow those sums. So a pivot is stable if that stays within a limit for each row. Unlike a test of a/d, this one
// does not depend on the rows' units, and a definite matrix always passes it.
import type { Workspace } from './workspace';

/** A block of D in rows `at` and `at` + 1, by the entries of its inverse. */
export interface PairPivot {
  at: number;
  first: number;
  across: number;
  second: number;
}

/** Columns that found no stable pivot. Their rows are `labels`, which begin with the columns themselves. */
export interface Delayed {
  count: number;
  labels: Int32Array;
  /** Column j starts at j × `stride`. */
  entries: Float64Array;
  stride: number;
}

/** TᵀBT = diag(values) for a block B of order 2. T is [t0, t2; t1, t3]. */
interface Diagonalized {
  values: [number, number];
  T: [number, number, number, number];
}

export class Front {
  /** The address of `width` columns of `height` numbers, of which the lower triangle counts. */
  panel = 0;
  width = 0;
  height = 0;
  /** The columns that have been eliminated. */
  done = 0;
  /** Each row's planned place in the order of elimination, and its limit. */
  readonly labels: Int32Array;
  readonly limits: Float64Array;

  constructor(
    private readonly space: Workspace,
    order: number,
  ) {
    this.labels = new Int32Array(order);
    this.limits = space.vector(order);
  }

  open(panel: number, first: number, width: number, rows: Int32Array, from: number, below: number): void {
    this.panel = panel;
    this.width = width;
    this.height = width + below;
    this.done = 0;
    for (let j = 0; j < width; j++) this.labels[j] = first + j;
    for (let i = 0; i < below; i++) this.labels[width + i] = rows[from + i];
  }

  setLimits(byPlace: Float64Array): void {
    for (let i = 0; i < this.height; i++) this.limits[i] = byPlace[this.labels[i]];
  }

  /** Puts its children's delayed columns first, in a new panel. `position` has the row of each label. False if there is no room. */
  takeIn(children: Delayed[], position: Int32Array, allocate: (bytes: number) => number): boolean {
    const extra = children.reduce((sum, { count }) => sum + count, 0);
    const { entries: own, width, height, labels } = this;
    const stride = (this.height += extra);
    this.panel = allocate(8 * (this.width += extra) * stride);
    if (!this.panel) return false;
    const { entries } = this;
    for (let j = 0; j < width; j++) {
      entries.set(own.subarray(j * height + j, (j + 1) * height), (extra + j) * (stride + 1));
    }
    labels.copyWithin(extra, 0, height);
    let first = 0;
    for (const child of children) {
      for (let j = 0; j < child.count; j++) {
        labels[first + j] = child.labels[j];
        for (let i = j; i < child.labels.length; i++) {
          const row = i < child.count ? first + i : extra + position[child.labels[i]];
          entries[(first + j) * stride + row] = child.entries[j * child.stride + i];
        }
      }
      first += child.count;
    }
    return true;
  }

  delayed(): Delayed {
    const { done, width, height } = this;
    const entries = this.entries.subarray(done * (height + 1));
    return { count: width - done, labels: this.labels.slice(done, height), entries, stride: height };
  }

  /**
   * Moves a stable pivot to the next place, and returns its order. If there is none it returns 0, unless it `must`
   * go on: then it takes the best. All columns must be up to date.
   */
  choosePivot(must: boolean): number {
    const { entries, done, width } = this;
    let best = { growth: must ? Infinity : 1, columns: [] as number[] };
    const settles = (growth: number, ...columns: number[]): boolean => {
      if (growth < best.growth) best = { growth, columns };
      return growth < 1;
    };
    // From the end, so that a column that has failed waits for all the others.
    let found = false;
    for (let j = width - 1; j >= done && !found; j--) {
      found = settles(this.growth(entries, j, j, [1, 0], entries[this.at(j, j)], best.growth), j);
    }
    for (let j = done; j < width && !found; j++) {
      const k = this.partner(entries, j);
      if (k < 0) continue;
      const [p, q] = [Math.min(j, k), Math.max(j, k)];
      const { values, T } = this.diagonalize(entries, p, q);
      const growths = values.map((value, c) =>
        this.growth(entries, p, q, T.slice(2 * c), value, best.growth),
      );
      found = settles(Math.max(...growths), p, q);
    }
    best.columns.forEach((j, place) => this.exchange(entries, done + place, j));
    return best.columns.length;
  }

  /** Eliminates the next two columns together. While `subtract` runs they are those of two ordinary `pivots`. */
  eliminatePair(pivots: Float64Array, subtract: () => void): Omit<PairPivot, 'at'> {
    const { entries, done: j, height } = this;
    const { values, T } = this.diagonalize(entries, j, j + 1);
    const [a, b, c, d] = [T[0] / values[0], T[1] / values[0], T[2] / values[1], T[3] / values[1]];
    const mix = (p: number, q: number, r: number, s: number): void => {
      for (let k = j * height + j + 2; k < (j + 1) * height; k++) {
        const [u, v] = [entries[k], entries[k + height]];
        entries[k] = p * u + q * v;
        entries[k + height] = r * u + s * v;
      }
    };
    pivots.set(values, j);
    mix(a, b, c, d);
    subtract();
    mix(T[0], T[2], T[1], T[3]);
    entries[this.at(j + 1, j)] = 0;
    this.done += 2;
    return { first: a * T[0] + c * T[2], across: a * T[1] + c * T[3], second: b * T[1] + d * T[3] };
  }

  private get entries(): Float64Array {
    return new Float64Array(this.space.memory.buffer, this.panel, this.width * this.height);
  }

  private at(i: number, j: number): number {
    return i < j ? i * this.height + j : j * this.height + i;
  }

  /** The largest share of a row's limit that this blend of columns p and q would take, or at least `enough`. */
  private growth(
    entries: Float64Array,
    p: number,
    q: number,
    blend: number[],
    pivot: number,
    enough: number,
  ): number {
    if (!Number.isFinite(1 / pivot)) return Infinity;
    let largest = 0;
    for (let i = this.done; i < this.height && largest < enough; i++) {
      if (i === p || i === q) continue;
      const entry = blend[0] * entries[this.at(i, p)] + blend[1] * entries[this.at(i, q)];
      largest = Math.max(largest, Math.abs((entry / pivot) * (entry / this.limits[i])));
    }
    return largest;
  }

  /** The column, among those left, to which j is most strongly coupled; −1 if there is none. */
  private partner(entries: Float64Array, j: number): number {
    let [best, largest] = [-1, 0];
    for (let i = this.done; i < this.width; i++) {
      const size = i === j ? 0 : Math.abs(entries[this.at(i, j)]) / Math.sqrt(this.limits[i]);
      if (size > largest) [best, largest] = [i, size];
    }
    return best;
  }

  /** By Jacobi's rotation, with both rows scaled to one limit. */
  private diagonalize(entries: Float64Array, p: number, q: number): Diagonalized {
    const [u, v] = [1 / Math.sqrt(this.limits[p]), 1 / Math.sqrt(this.limits[q])];
    const [a, b, c] = [
      entries[this.at(p, p)] * u * u,
      entries[this.at(q, p)] * u * v,
      entries[this.at(q, q)] * v * v,
    ];
    const ratio = (c - a) / (2 * b);
    const tangent = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.hypot(1, ratio));
    const cosine = 1 / Math.hypot(1, tangent);
    const sine = tangent * cosine;
    return { values: [a - tangent * b, c + tangent * b], T: [u * cosine, -v * sine, u * sine, v * cosine] };
  }

  /** Exchanges two rows and their columns. */
  private exchange(entries: Float64Array, p: number, q: number): void {
    const swap = (list: Float64Array | Int32Array, a: number, b: number): void => {
      const held = list[a];
      list[a] = list[b];
      list[b] = held;
    };
    for (let i = 0; i < this.height; i++) if (i !== p && i !== q) swap(entries, this.at(i, p), this.at(i, q));
    swap(entries, this.at(p, p), this.at(q, q));
    swap(this.labels, p, q);
    swap(this.limits, p, q);
  }
}
