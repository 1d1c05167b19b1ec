/** Σ aᵢbᵢ over the first `count` entries. */
export function dot(a: Float64Array, b: Float64Array, count = a.length): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += a[i] * b[i];
  return sum;
}

/**
 * The R of a tall matrix's QR factorisation, built from blocks of its rows by Householder reflections. It holds all
 * that least squares needs of any number of rows, without squaring the condition number as AᵀA would.
 */
export class Triangle {
  /** By columns. */
  readonly columns: Float64Array[];

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => new Float64Array(width));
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
        for (let i = 0; i < count; i++) column[i] += factor * below[i];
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
      const pivot = columns[j][j];
      if (Math.abs(pivot) > tolerance * Math.sqrt(dot(columns[j], columns[j]))) step[j] = -sum / pivot;
    }
    return step;
  }
}
