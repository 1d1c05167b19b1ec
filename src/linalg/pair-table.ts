import binary from './generated/pairs';
import type { Vectors } from './vectors';
import { KernelModule } from './workspace';

/** assembly/pairs.ts */
interface PairKernels {
  sweep(table: number, rows: number, q: number, sign: number, from: number, last: number, n: number): number;
  resolve(table: number, rows: number, s: number, y: number, rest: number, n: number): void;
  turn(table: number, rows: number, s: number, sy: number, n: number): void;
  descend(table: number, rows: number, g: number, d: number, n: number): void;
}

const MODULE = new KernelModule<PairKernels>(binary);
/** The numbers in a row. The first holds the two addresses. */
const ROW = 4;
/** Longer vectors are swept pass by pass, which threads can share. */
const LONGEST_IN_ONE_CALL = 4096;

/** Pairs of vectors with a few numbers each, for the kernels that go through them all in one call. */
export class PairTable {
  private readonly kernels: PairKernels;
  private numbers: Float64Array = new Float64Array(0);
  private addresses: Uint32Array = new Uint32Array(0);
  private readonly long?: [Float64Array, Float64Array][];

  constructor(private readonly vectors: Vectors) {
    this.kernels = vectors.space.kernels(MODULE);
    if (vectors.size > LONGEST_IN_ONE_CALL) this.long = [];
  }

  set(row: number, a: Float64Array, b: Float64Array, divisor: number, offset = 0): void {
    if (ROW * row >= this.numbers.length) this.grow(2 * row + 16);
    const { numbers, addresses } = this;
    addresses[2 * ROW * row] = a.byteOffset;
    addresses[2 * ROW * row + 1] = b.byteOffset;
    numbers[ROW * row + 1] = divisor;
    numbers[ROW * row + 2] = offset;
    if (this.long) this.long[row] = [a, b];
  }

  /**
   * From q = sign × from, for each of the first rows: t = aᵀq / divisor; q += (offset − t) b. Returns lastᵀq.
   * It is either half of the two-loop recursion, or a sweep of modified Gram–Schmidt.
   */
  sweep(rows: number, q: Float64Array, sign: 1 | -1, from: Float64Array, last: Float64Array): number {
    const { vectors, numbers, long } = this;
    if (!long)
      return this.kernels.sweep(
        numbers.byteOffset,
        rows,
        q.byteOffset,
        sign,
        from.byteOffset,
        last.byteOffset,
        vectors.size,
      );
    let product = sign * vectors.dot(long[0][0], from);
    for (let i = 0; i < rows; i++, sign = 1, from = q) {
      const t = (numbers[ROW * i + 3] = product / numbers[ROW * i + 1]);
      product = vectors.combineThenDot(
        q,
        sign,
        from,
        numbers[ROW * i + 2] - t,
        long[i][1],
        i + 1 < rows ? long[i + 1][0] : last,
      );
    }
    return product;
  }

  /** The t of the last sweep. */
  multiple(row: number): number {
    return this.numbers[ROW * row + 3];
  }

  /** For rows (z, G z, zᵀG z) of a conjugate basis: finds the coordinates of s, and takes that part from `rest`. */
  resolve(s: Float64Array, y: Float64Array, rest: Float64Array): void {
    const { size } = this.vectors;
    this.kernels.resolve(this.numbers.byteOffset, size, s.byteOffset, y.byteOffset, rest.byteOffset, size);
  }

  coordinate(row: number): number {
    return this.numbers[ROW * row + 2];
  }

  /** After `resolve`: makes every row but the first a part of the basis that the pair (s, y) completes, with zᵀG z = 1. They move up, and leave the last row for the pair. */
  turn(s: Float64Array, sy: number): void {
    const { size } = this.vectors;
    this.kernels.turn(this.numbers.byteOffset, size, s.byteOffset, sy, size);
  }

  /** For such a basis: d = −G⁻¹ g. */
  descend(g: Float64Array, d: Float64Array): void {
    const { size } = this.vectors;
    this.kernels.descend(this.numbers.byteOffset, size, g.byteOffset, d.fill(0).byteOffset, size);
  }

  private grow(rows: number): void {
    const numbers = this.vectors.space.vector(ROW * rows);
    const addresses = new Uint32Array(numbers.buffer, numbers.byteOffset, 2 * numbers.length);
    addresses.set(this.addresses);
    [this.numbers, this.addresses] = [numbers, addresses];
  }
}
