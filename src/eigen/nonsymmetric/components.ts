import type { CompressedRows } from '../../linalg/sparse';

/**
 * The strongly connected components of the graph with an edge i → j for each entry aᵢⱼ. In their order the matrix
 * is block lower triangular, so its eigenvalues are those of the diagonal blocks.
 */
export class Components {
  count = 0;
  /** The component of each row. */
  readonly of: Int32Array;
  /** The rows, component by component, and where each component starts among them. */
  readonly rows: Int32Array;
  readonly starts: Int32Array;
  /** Each row's place within its component. Rows keep their order. */
  readonly place: Int32Array;

  constructor(matrix: CompressedRows) {
    const order = matrix.rows;
    this.of = new Int32Array(order).fill(-1);
    this.label(matrix);

    this.starts = new Int32Array(this.count + 1);
    this.place = this.of.map((component) => this.starts[component + 1]++);
    for (let c = 0; c < this.count; c++) this.starts[c + 1] += this.starts[c];
    this.rows = new Int32Array(order);
    for (let i = 0; i < order; i++) this.rows[this.starts[this.of[i]] + this.place[i]] = i;
  }

  members(component: number): Int32Array {
    return this.rows.subarray(this.starts[component], this.starts[component + 1]);
  }

  size(component: number): number {
    return this.starts[component + 1] - this.starts[component];
  }

  /** Tarjan's algorithm, with the recursion's path in an array. */
  private label({ rows: order, starts, indices }: CompressedRows): void {
    const { of } = this;
    const [found, low, path, waiting] = [0, 0, 0, 0].map(() => new Int32Array(order));
    const next = starts.slice(0, order);
    let [clock, depth, waitingCount] = [0, 0, 0];
    const enter = (i: number): void => {
      found[i] = low[i] = ++clock;
      path[depth++] = waiting[waitingCount++] = i;
    };
    for (let root = 0; root < order; root++) {
      if (found[root] === 0) enter(root);
      while (depth > 0) {
        const i = path[depth - 1];
        if (next[i] < starts[i + 1]) {
          const j = indices[next[i]++];
          if (found[j] === 0) enter(j);
          else if (of[j] < 0) low[i] = Math.min(low[i], found[j]);
          continue;
        }
        if (--depth > 0) low[path[depth - 1]] = Math.min(low[path[depth - 1]], low[i]);
        if (low[i] < found[i]) continue;
        while (of[i] < 0) of[waiting[--waitingCount]] = this.count;
        this.count++;
      }
    }
  }
}
