import type { Rank } from './schur';

/** QL needs about two sweeps for an eigenvalue. */
const MOST_SWEEPS = 60;

/**
 * A = Z T Zᵀ for a small real symmetric matrix, with the eigenvalues by falling rank. A look at a Lanczos basis needs
 * only Z's last row, which costs n² steps, so the rest is made when it is asked for.
 */
export class SymmetricForm {
  sound = true;
  private readonly diagonal: Float64Array;
  /** Entry i couples rows i and i + 1. */
  private readonly beside: Float64Array;
  /** Unit vectors u of the reflections I − 2uuᵀ that made A tridiagonal. None touches the last row. */
  private readonly reflections: Float64Array[] = [];
  private readonly values: Float64Array;
  private readonly lastRow: Float64Array;
  private readonly places: number[];
  private made?: Float64Array;

  /** Overwrites A, of which the lower triangle counts. It is stored by rows. */
  constructor(
    A: Float64Array,
    readonly order: number,
    rank: Rank,
  ) {
    [this.diagonal, this.beside, this.lastRow] = [0, 0, 0].map(() => new Float64Array(order));
    for (let i = order - 1; i >= 0; i--) this.reduceRow(A, i);
    this.lastRow[order - 1] = 1;
    this.values = this.diagonalize(this.lastRow, 1);
    const ranks = this.values.map((value) => rank(value, 0));
    this.places = Array.from(ranks.keys()).sort((a, b) => ranks[b] - ranks[a]);
  }

  eigenvalue(i: number): [real: number, imaginary: number] {
    return [this.values[this.places[i]], 0];
  }

  /** The last entry of Z's column i. */
  tail(i: number): [real: number, imaginary: number] {
    return [this.lastRow[this.places[i]], 0];
  }

  /** T's column j down to the diagonal, as (real, imaginary) pairs. */
  column(j: number): Float64Array {
    return new Float64Array(2 * j + 2).fill(this.values[this.places[j]], 2 * j, 2 * j + 1);
  }

  /** By columns, as (real, imaginary) pairs. */
  get Z(): Float64Array {
    if (this.made) return this.made;
    const { order } = this;
    const Q = new Float64Array(order * order);
    for (let i = 0; i < order; i++) Q[i * order + i] = 1;
    for (const u of this.reflections.toReversed()) {
      for (let j = 0; j < u.length; j++) reflect(Q, j * order, u);
    }
    this.diagonalize(Q, order);
    const Z = (this.made = new Float64Array(2 * Q.length));
    this.places.forEach((place, j) => {
      for (let i = 0; i < order; i++) Z[2 * (j * order + i)] = Q[place * order + i];
    });
    return Z;
  }

  /** Householder's step: leaves row i with one entry before the diagonal. */
  private reduceRow(A: Float64Array, i: number): void {
    const { order } = this;
    const row = i * order;
    this.diagonal[i] = A[row + i];
    if (i === 0) return;
    const last = (this.beside[i - 1] = A[row + i - 1]);
    let squares = 0;
    for (let j = 0; j < i - 1; j++) squares += A[row + j] ** 2;
    if (squares === 0) return;
    const length = (last < 0 ? -1 : 1) * Math.sqrt(squares + last * last);
    this.beside[i - 1] = -length;
    const u = A.slice(row, row + i);
    u[i - 1] += length;
    const size = Math.sqrt(squares + u[i - 1] ** 2);
    for (let j = 0; j < i; j++) u[j] /= size;
    this.reflections.push(u);

    // A −= 2(uwᵀ + wuᵀ), with w = Au − (uᵀAu)u
    const w = new Float64Array(i);
    let form = 0;
    for (let j = 0; j < i; j++) {
      let sum = A[j * order + j] * u[j];
      for (let k = 0; k < j; k++) {
        sum += A[j * order + k] * u[k];
        w[k] += A[j * order + k] * u[j];
      }
      w[j] += sum;
    }
    for (let j = 0; j < i; j++) form += u[j] * w[j];
    for (let j = 0; j < i; j++) {
      w[j] -= form * u[j];
      for (let k = 0; k <= j; k++) A[j * order + k] -= 2 * (u[j] * w[k] + w[j] * u[k]);
    }
  }

  /** The implicit QL iteration, whose rotations also turn the columns of Q, of `rows` entries. Returns the eigenvalues. */
  private diagonalize(Q: Float64Array, rows: number): Float64Array {
    const [d, e] = [this.diagonal.slice(), this.beside.slice()];
    const floor = 1e-3 * d.reduce((most, entry, i) => Math.max(most, Math.abs(entry), Math.abs(e[i])), 0);
    for (let first = 0, sweeps = 0; first < d.length;) {
      let last = first;
      while (Math.abs(e[last]) > (Number.EPSILON / 2) * Math.max(Math.abs(d[last]), floor)) last++;
      if (last > first && sweeps++ < MOST_SWEEPS) sweep(d, e, first, last, Q, rows);
      else {
        this.sound &&= last === first;
        first++;
        sweeps = 0;
      }
    }
    return d;
  }
}

/** Chases a bulge from the bottom of an unreduced block to its top, with Wilkinson's shift from the top. */
function sweep(
  d: Float64Array,
  e: Float64Array,
  first: number,
  last: number,
  Q: Float64Array,
  rows: number,
): void {
  const half = (d[first + 1] - d[first]) / (2 * e[first]);
  let lead = d[last] - d[first] + e[first] / (half + (half < 0 ? -1 : 1) * Math.sqrt(half * half + 1));
  let [sine, cosine, moved] = [1, 1, 0];
  for (let i = last - 1; i >= first; i--) {
    const bulge = sine * e[i];
    const coupling = cosine * e[i];
    const length = (e[i + 1] = Math.sqrt(bulge * bulge + lead * lead));
    sine = length && bulge / length;
    cosine = length ? lead / length : 1;
    const lower = d[i + 1] - moved;
    const mixed = (d[i] - lower) * sine + 2 * cosine * coupling;
    moved = sine * mixed;
    d[i + 1] = lower + moved;
    lead = cosine * mixed - coupling;
    for (let k = i * rows, end = k + rows; k < end; k++) {
      const next = Q[k + rows];
      Q[k + rows] = sine * Q[k] + cosine * next;
      Q[k] = cosine * Q[k] - sine * next;
    }
  }
  d[first] -= moved;
  e[first] = lead;
  e[last] = 0;
}

function reflect(Q: Float64Array, column: number, u: Float64Array): void {
  let along = 0;
  for (let i = 0; i < u.length; i++) along += 2 * u[i] * Q[column + i];
  for (let i = 0; i < u.length; i++) Q[column + i] -= along * u[i];
}
