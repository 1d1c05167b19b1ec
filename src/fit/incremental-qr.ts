/** Σ aᵢbᵢ over the first `count` entries. Four sums run side by side, as each addition must wait for its last. */
export function dot(a: Float64Array, b: Float64Array, count = a.length): number {
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let i = 0;
  for (; i + 3 < count; i += 4) {
    s0 += a[i] * b[i];
    s1 += a[i + 1] * b[i + 1];
    s2 += a[i + 2] * b[i + 2];
    s3 += a[i + 3] * b[i + 3];
  }
  for (; i < count; i++) s0 += a[i] * b[i];
  return s0 + s1 + (s2 + s3);
}

/** Σ rᵢ² over the first `count` entries. It adds them in order, as a tape does, which must give the same value. */
export function sumOfSquares(values: Float64Array, count = values.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[i] * values[i];
  return sum;
}

function addMultiple(to: Float64Array, factor: number, from: Float64Array, count: number): void {
  let i = 0;
  for (; i + 3 < count; i += 4) {
    to[i] += factor * from[i];
    to[i + 1] += factor * from[i + 1];
    to[i + 2] += factor * from[i + 2];
    to[i + 3] += factor * from[i + 3];
  }
  for (; i < count; i++) to[i] += factor * from[i];
}

/**
 * The R of a tall matrix's QR factorisation, built from blocks of its rows by Householder reflections. It holds all
 * that least squares needs of any number of rows, without squaring the condition number as AᵀA would.
 */
export class IncrementalQR {
  /** By columns. */
  readonly columns: Float64Array[];

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => new Float64Array(width));
  }

  /** The least sum of squares of the last column plus any multiples of the others, if those are independent. */
  get squares(): number {
    return this.columns.at(-1)!.at(-1)! ** 2;
  }

  /** Overwrites `block`, whose columns have `count` rows. */
  add(block: Float64Array[], count: number): void {
    const { columns } = this;
    for (let j = 0; j < columns.length; j++) {
      const below = block[j];
      const tail = dot(below, below, count);
      if (tail === 0) continue;
      const top = columns[j][j];
      const diagonal = (top > 0 ? -1 : 1) * Math.sqrt(top * top + tail);
      // The reflection's vector is (head, below).
      const head = top - diagonal;
      for (let k = j + 1; k < columns.length; k++) {
        const column = block[k];
        const factor = (head * columns[k][j] + dot(below, column, count)) / diagonal / head;
        columns[k][j] += factor * head;
        addMultiple(column, factor, below, count);
      }
      columns[j][j] = diagonal;
    }
  }

  /**
   * The step that makes the last column, plus the others times the step, least. A column that adds less than
   * `tolerance` of its length to those before it gets no step.
   */
  solve(tolerance: number): Float64Array {
    const { columns } = this;
    const size = columns.length - 1;
    const step = new Float64Array(size);
    for (let j = size - 1; j >= 0; j--) {
      let sum = columns[size][j];
      for (let k = j + 1; k < size; k++) sum += columns[k][j] * step[k];
      if (this.addsToEarlier(j, tolerance)) step[j] = -sum / columns[j][j];
    }
    return step;
  }

  /** Whether `solve` gives every column its step. */
  isIndependent(tolerance: number): boolean {
    return this.columns.slice(1).every((_, j) => this.addsToEarlier(j, tolerance));
  }

  private addsToEarlier(j: number, tolerance: number): boolean {
    const column = this.columns[j];
    return Math.abs(column[j]) > tolerance * Math.sqrt(sumOfSquares(column));
  }
}
