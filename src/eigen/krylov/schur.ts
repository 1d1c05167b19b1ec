/** The larger the rank of an eigenvalue, the more it is wanted. */
export type Rank = (real: number, imaginary: number) => number;

/** After this many sweeps without an eigenvalue, one shift is made up, to break a cycle. */
const STUCK_SWEEPS = 10;
const MOST_SWEEPS = 300;
/** Errors that part two copies of an eigenvalue by some distance couple them by no more than this many times that. */
const COUPLED = 100;

/**
 * A = Z T Zᴴ for a small complex matrix, with T upper triangular and Z unitary, by plane rotations alone.
 * Matrices hold (real, imaginary) pairs, by columns. A real symmetric matrix gives a real Z.
 * ml-matrix has no complex arithmetic, and no way to reorder a Schur form.
 */
export class SchurForm {
  readonly Z: Float64Array;
  /** False if the QR iteration gave up on some eigenvalue. */
  sound = true;
  /** The current rotation, [c, s; −conj(s), c]. */
  private c = 1;
  private sReal = 0;
  private sImaginary = 0;

  /** Overwrites `T`, which holds A. Its entries must be of moderate size. */
  constructor(
    readonly T: Float64Array,
    readonly order: number,
    graded = false,
  ) {
    this.Z = new Float64Array(T.length);
    for (let i = 0; i < order; i++) this.Z[this.at(i, i)] = 1;
    if (graded) this.makeDiagonal();
    else {
      this.makeHessenberg();
      this.makeTriangular();
    }
  }

  /** Of a Hermitian matrix, by Jacobi's method, which keeps the digits of small eigenvalues beside huge ones. */
  static ofGraded(A: Float64Array, order: number): SchurForm {
    return new SchurForm(A, order, true);
  }

  /** Where the real part of entry (i, j) is. */
  at(i: number, j: number): number {
    return 2 * (j * this.order + i);
  }

  eigenvalue(i: number): [real: number, imaginary: number] {
    return [this.T[this.at(i, i)], this.T[this.at(i, i) + 1]];
  }

  /** The last entry of Z's column i. */
  tail(i: number): [real: number, imaginary: number] {
    const k = this.at(this.order - 1, i);
    return [this.Z[k], this.Z[k + 1]];
  }

  /** T's column j down to the diagonal. */
  column(j: number): Float64Array {
    return this.T.subarray(this.at(0, j), this.at(j + 1, j));
  }

  /** Brings the `count` eigenvalues of highest rank to the front, in order. */
  sort(rank: Rank, count: number): void {
    const ranks = Array.from({ length: this.order }, (_, i) => rank(...this.eigenvalue(i)));
    for (let place = 0; place < count; place++) {
      let best = place;
      for (let i = place + 1; i < this.order; i++) if (ranks[i] > ranks[best]) best = i;
      for (let i = best; i > place; i--) this.exchange(i - 1);
      ranks.splice(place, 0, ...ranks.splice(best, 1));
    }
  }

  /** The coefficients in A's basis of eigenvalue k's vector, by back substitution. Eigenvalues within `tie` of it count as copies. */
  eigenvector(k: number, tie: number): Float64Array {
    const { T, Z, order } = this;
    const y = new Float64Array(2 * (k + 1));
    const z = new Float64Array(2 * order);
    const [real, imaginary] = this.eigenvalue(k);
    for (let j = k; j >= 0; j--) {
      const [a, b] = [real - T[this.at(j, j)], imaginary - T[this.at(j, j) + 1]];
      const [p, q] = [y[2 * j], y[2 * j + 1]];
      // A copy that is not coupled to this one has a vector of its own. One that is shares it, as in a Jordan block.
      if (modulus(a, b) > tie)
        y.set([(p * a + q * b) / (a * a + b * b), (q * a - p * b) / (a * a + b * b)], 2 * j);
      else y.set(j === k ? [1, 0] : modulus(p, q) > COUPLED * tie ? [p / tie, q / tie] : [0, 0], 2 * j);
      addColumn(y, j, y[2 * j], y[2 * j + 1], T, this.at(0, j));
      addColumn(z, order, y[2 * j], y[2 * j + 1], Z, this.at(0, j));
    }
    return z;
  }

  /** Swaps eigenvalues i and i + 1, by rotating the second one's eigenvector, (t₁₂, t₂₂ − t₁₁), onto the axis. */
  private exchange(i: number): void {
    const { T } = this;
    const first = this.at(i, i);
    const above = this.at(i, i + 1);
    this.aim(T[above], T[above + 1], T[above + 2] - T[first], T[above + 3] - T[first + 1]);
    this.rotate(i, i, i + 1);
    T[first + 2] = T[first + 3] = 0;
  }

  private makeDiagonal(): void {
    const { T, Z, order } = this;
    for (let sweeps = 0, turned = true; turned && sweeps < STUCK_SWEEPS; sweeps++) {
      turned = false;
      for (let j = 1; j < order; j++) {
        for (let i = 0; i < j; i++) {
          const [a, d, k] = [T[this.at(i, i)], T[this.at(j, j)], this.at(j, i)];
          const size = modulus(T[k], T[k + 1]);
          if (!(size > Number.EPSILON * Math.min(Math.abs(a), Math.abs(d)))) continue;
          // The eigenvector nearer to the first axis is (h ± √(h² + |c|²), c), for h = (a − d)/2 and c below it.
          const half = (a - d) / 2;
          this.aim(half + (half < 0 ? -1 : 1) * modulus(half, size), 0, T[k], T[k + 1]);
          const { c, sReal, sImaginary } = this;
          mix(T, this.at(i, 0), 2 * (j - i), 2 * order, order, c, sReal, sImaginary);
          for (const M of [T, Z]) mix(M, this.at(0, i), 2 * order * (j - i), 2, order, c, sReal, -sImaginary);
          T[k] = T[k + 1] = T[this.at(i, j)] = T[this.at(i, j) + 1] = 0;
          turned = true;
        }
      }
    }
  }

  private makeHessenberg(): void {
    for (let j = 0; j < this.order - 2; j++) {
      for (let i = this.order - 2; i > j; i--) this.eliminate(i, j, this.order - 1);
    }
  }

  /** The implicitly shifted QR iteration. */
  private makeTriangular(): void {
    const { T } = this;
    const size = (i: number, j: number): number =>
      Math.abs(T[this.at(i, j)]) + Math.abs(T[this.at(i, j) + 1]);
    let largest = 0;
    for (let k = 0; k < T.length; k++) largest = Math.max(largest, Math.abs(T[k]));
    const negligible = (i: number): boolean =>
      size(i, i - 1) <= (Number.EPSILON / 2) * Math.max(size(i, i) + size(i - 1, i - 1), 1e-3 * largest);

    for (let last = this.order - 1, sweeps = 0; last > 0;) {
      let first = last;
      if (sweeps === MOST_SWEEPS) this.sound = false;
      else while (first > 0 && !negligible(first)) first--;
      if (first > 0) T[this.at(first, first - 1)] = T[this.at(first, first - 1) + 1] = 0;
      if (first === last) {
        last--;
        sweeps = 0;
        continue;
      }
      const shift = this.wilkinsonShift(last);
      if (++sweeps % STUCK_SWEEPS === 0) shift[0] += 0.75 * size(last, last - 1);
      const top = this.at(first, first);
      this.aim(T[top] - shift[0], T[top + 1] - shift[1], T[top + 2], T[top + 3]);
      this.rotate(first, first, Math.min(first + 2, last));
      for (let i = first + 1; i < last; i++) this.eliminate(i, i - 1, Math.min(i + 2, last));
    }
  }

  /** The eigenvalue of the trailing [a, b; c, d] nearer to d: d − bc/(h ± √(h² + bc)), with h = (a − d)/2. */
  private wilkinsonShift(last: number): [number, number] {
    const { T } = this;
    const a = this.at(last - 1, last - 1);
    const b = this.at(last - 1, last);
    const hReal = (T[a] - T[b + 2]) / 2;
    const hImaginary = (T[a + 1] - T[b + 3]) / 2;
    const bcReal = T[b] * T[a + 2] - T[b + 1] * T[a + 3];
    const bcImaginary = T[b] * T[a + 3] + T[b + 1] * T[a + 2];
    const root = squareRoot(hReal ** 2 - hImaginary ** 2 + bcReal, 2 * hReal * hImaginary + bcImaginary);
    const sign = hReal * root[0] + hImaginary * root[1] < 0 ? -1 : 1;
    const real = hReal + sign * root[0];
    const imaginary = hImaginary + sign * root[1];
    const squared = real ** 2 + imaginary ** 2 || 1;
    return [
      T[b + 2] - (bcReal * real + bcImaginary * imaginary) / squared,
      T[b + 3] - (bcImaginary * real - bcReal * imaginary) / squared,
    ];
  }

  /** Makes entry (i + 1, j) zero against entry (i, j). */
  private eliminate(i: number, j: number, lastRow: number): void {
    const { T } = this;
    const k = this.at(i, j);
    if (T[k + 2] === 0 && T[k + 3] === 0) return;
    this.aim(T[k], T[k + 1], T[k + 2], T[k + 3]);
    this.rotate(i, j, lastRow);
    T[k + 2] = T[k + 3] = 0;
  }

  /** Sets the rotation that takes (f, g) to (r, 0). */
  private aim(fReal: number, fImaginary: number, gReal: number, gImaginary: number): void {
    const f = modulus(fReal, fImaginary);
    const length = modulus(f, modulus(gReal, gImaginary));
    const phaseReal = f > 0 ? fReal / f : 1;
    const phaseImaginary = f > 0 ? fImaginary / f : 0;
    this.c = length > 0 ? f / length : 1;
    this.sReal = length > 0 ? (phaseReal * gReal + phaseImaginary * gImaginary) / length : 0;
    this.sImaginary = length > 0 ? (phaseImaginary * gReal - phaseReal * gImaginary) / length : 0;
  }

  /** T ← G T Gᴴ and Z ← Z Gᴴ in the plane (i, i + 1). T is zero there before `firstColumn` and after `lastRow`. */
  private rotate(i: number, firstColumn: number, lastRow: number): void {
    const { T, Z, order, c, sReal, sImaginary } = this;
    mix(T, this.at(i, firstColumn), 2, 2 * order, order - firstColumn, c, sReal, sImaginary);
    mix(T, this.at(0, i), 2 * order, 2, lastRow + 1, c, sReal, -sImaginary);
    mix(Z, this.at(0, i), 2 * order, 2, order, c, sReal, -sImaginary);
  }
}

/** Adds a complex multiple of `count` entries of M to the first of y. */
function addColumn(
  y: Float64Array,
  count: number,
  real: number,
  imaginary: number,
  M: Float64Array,
  from: number,
): void {
  for (let i = 0; i < 2 * count; i += 2) {
    y[i] += real * M[from + i] - imaginary * M[from + i + 1];
    y[i + 1] += real * M[from + i + 1] + imaginary * M[from + i];
  }
}

/** (u, v) ← (cu + sv, cv − conj(s) u) for `count` pairs, which lie `apart` and follow one another by `step`. */
function mix(
  M: Float64Array,
  u: number,
  apart: number,
  step: number,
  count: number,
  c: number,
  sReal: number,
  sImaginary: number,
): void {
  for (; count > 0; count--, u += step) {
    const v = u + apart;
    const uReal = M[u];
    const uImaginary = M[u + 1];
    const vReal = M[v];
    const vImaginary = M[v + 1];
    M[u] = c * uReal + sReal * vReal - sImaginary * vImaginary;
    M[u + 1] = c * uImaginary + sReal * vImaginary + sImaginary * vReal;
    M[v] = c * vReal - sReal * uReal - sImaginary * uImaginary;
    M[v + 1] = c * vImaginary - sReal * uImaginary + sImaginary * uReal;
  }
}

/** Math.hypot is slow, and is needed only where the squares leave the range. */
export function modulus(real: number, imaginary: number): number {
  const squared = real * real + imaginary * imaginary;
  return squared > 1e-280 && squared < 1e280 ? Math.sqrt(squared) : Math.hypot(real, imaginary);
}

export function squareRoot(real: number, imaginary: number): [number, number] {
  const larger = Math.sqrt((modulus(real, imaginary) + Math.abs(real)) / 2);
  const other = larger > 0 ? imaginary / (2 * larger) : 0;
  return real >= 0 ? [larger, other] : [other, larger];
}
