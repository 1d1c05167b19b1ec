import type { CompressedRows } from '../linalg/sparse';
import { fillJacobian, fillSlopes } from './jacobian';
import { OPERATIONS } from './operations';
import { generalSweep } from './sweep';
import { Tape } from './tape';

/** The rows' lists of nodes take 4 bytes an entry. */
const MOST_LISTED = 2e7;

/** For each row, the operations that it depends on, last first, and the variables. */
interface Dependencies {
  nodes: Int32Array[];
  starts: Int32Array;
  indices: Int32Array;
}

/**
 * One evaluation of many differences left − right, with their sparse Jacobian. It keeps its nodes apart from the
 * tape that the traced code writes on, so a recording of f stays valid there.
 */
export class RowRecording {
  readonly tape = new Tape();
  private size = 0;
  /** The nodes of each row's left and right side, in turn. */
  private outputs?: Int32Array;
  private dependencies?: Dependencies;
  private scratch: Float64Array[] = [];

  constructor(private readonly shared: Tape) {}

  /** `traced` gives each row's left and right side in turn, and so does the result. */
  record(x: Float64Array, traced: (handles: number[]) => ArrayLike<number>): Float64Array {
    const { shared, tape } = this;
    this.outputs = undefined;
    this.size = x.length;
    exchange(shared, tape);
    try {
      this.outputs = Int32Array.from(traced(shared.begin(x)), (side) => shared.nodeOf(side));
    } finally {
      shared.base = shared.nextBase;
      exchange(shared, tape);
    }
    this.dependencies = findDependencies(tape, this.outputs, x.length);
    this.scratch = [0, 1, 2].map(() => new Float64Array(tape.length));
    return this.sides(this.outputs);
  }

  /** The sides from the tape alone. Undefined if the code takes another path at x. */
  replay(x: Float64Array): Float64Array | undefined {
    const { tape, outputs } = this;
    if (!outputs) return undefined;
    tape.values.set(x);
    return generalSweep().forward(tape, this.size, tape.length) ? this.sides(outputs) : undefined;
  }

  /** At the point last recorded or replayed. Its pattern is the same arrays until the next recording. */
  jacobian(): CompressedRows {
    const { tape, outputs, dependencies, size } = this;
    if (!dependencies) return forwardJacobian(tape, outputs!, size);
    const { nodes, starts, indices } = dependencies;
    const { left, right } = tape;
    const [A, B, adjoints] = this.scratch;
    const real = new Float64Array(indices.length);
    fillSlopes(tape, A, B);
    nodes.forEach((list, row) => {
      adjoints[outputs![2 * row]] += 1;
      adjoints[outputs![2 * row + 1]] -= 1;
      for (let k = 0; k < list.length; k++) {
        const node = list[k];
        const weight = adjoints[node];
        if (weight === 0) continue;
        adjoints[node] = 0;
        if (A[node] !== 0) adjoints[left[node]] += weight * A[node];
        if (B[node] !== 0) adjoints[right[node]] += weight * B[node];
      }
      for (let k = starts[row]; k < starts[row + 1]; k++) {
        real[k] = adjoints[indices[k]];
        adjoints[indices[k]] = 0;
      }
    });
    return { rows: nodes.length, columns: size, starts, indices, real };
  }

  private sides(outputs: Int32Array): Float64Array {
    const sides = new Float64Array(outputs.length);
    for (let i = 0; i < sides.length; i++) sides[i] = this.tape.values[outputs[i]];
    return sides;
  }
}

function exchange(a: Tape, b: Tape): void {
  const contents = ({ length, codes, left, right, values, seen, selects }: Tape): Partial<Tape> => ({
    length,
    codes,
    left,
    right,
    values,
    seen,
    selects,
  });
  const held = contents(a);
  Object.assign(a, contents(b));
  Object.assign(b, held);
}

/** Undefined where the rows share so much that a forward sweep for each variable is less work. */
function findDependencies(tape: Tape, outputs: Int32Array, size: number): Dependencies | undefined {
  const rows = outputs.length / 2;
  const lastRow = new Int32Array(tape.length).fill(-1);
  const starts = new Int32Array(rows + 1);
  const nodes: Int32Array[] = [];
  const indices: number[] = [];
  let room = Math.min(MOST_LISTED, size * tape.length);
  for (let row = 0; row < rows; row++) {
    const operations: number[] = [];
    const variables: number[] = [];
    for (const stack = [outputs[2 * row], outputs[2 * row + 1]]; stack.length > 0;) {
      const node = stack.pop()!;
      if (lastRow[node] === row) continue;
      lastRow[node] = row;
      const { da, db } = OPERATIONS[tape.codes[node]];
      if (node < size) variables.push(node);
      else if (da) operations.push(node);
      if (da) stack.push(tape.left[node]);
      if (db) stack.push(tape.right[node]);
    }
    if ((room -= operations.length) < 0) return undefined;
    nodes.push(Int32Array.from(operations).sort().reverse());
    for (const variable of Int32Array.from(variables).sort()) indices.push(variable);
    starts[row + 1] = indices.length;
  }
  return { nodes, starts, indices: Int32Array.from(indices) };
}

function forwardJacobian(tape: Tape, outputs: Int32Array, size: number): CompressedRows {
  const rows = outputs.length / 2;
  const columns = Array.from({ length: size }, () => new Float64Array(outputs.length));
  fillJacobian(tape, outputs, columns);
  const real = new Float64Array(rows * size);
  columns.forEach((column, j) => {
    for (let i = 0; i < rows; i++) real[i * size + j] = column[2 * i] - column[2 * i + 1];
  });
  const starts = Int32Array.from({ length: rows + 1 }, (_, i) => i * size);
  return { rows, columns: size, starts, indices: new Int32Array(real.length).map((_, k) => k % size), real };
}
