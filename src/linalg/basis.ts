import binary from './generated/basis';
import type { Vectors } from './vectors';
import { KernelModule } from './workspace';

type Exports = Record<'project' | 'accumulate' | 'transform', (...addressesAndNumbers: number[]) => void>;

const MODULE = new KernelModule<Exports>(binary);
const TRANSFORM_BLOCK = 1024;
/** Gram–Schmidt is repeated if it leaves less than this share of a vector (Daniel, Gragg, Kaufman and Stewart). */
const SAFE_REMAINDER = 0.7;
const MOST_PASSES = 3;

/**
 * The columns of a Krylov basis, real or complex. Coefficients are (real, imaginary) pairs in either case.
 * Columns are allocated as they are first used and must adjoin, so nothing else may be kept in the workspace after it.
 */
export class KrylovBasis {
  private readonly kernels: Exports;
  private readonly address: number;
  private readonly stride: number;
  private readonly columns: Float64Array[] = [];
  private readonly pass: Float64Array;
  private readonly complex: number;

  constructor(
    private readonly vectors: Vectors,
    capacity: number,
    complex: boolean,
  ) {
    const { space, size } = vectors;
    this.kernels = space.kernels(MODULE);
    this.complex = Number(complex);
    this.stride = Math.ceil(size / 8) * 64;
    this.pass = space.vector(2 * capacity);
    this.address = space.allocate(0);
  }

  column(index: number): Float64Array {
    while (this.columns.length <= index) this.columns.push(this.vectors.create());
    return this.columns[index];
  }

  /**
   * Takes from column `index` its parts along the earlier ones, and adds them to `parts`. Returns the length that
   * is left, or 0 if that is only rounding. The large parts are expected from column `first` on.
   */
  orthogonalize(index: number, first: number, parts: Float64Array): number {
    const w = this.column(index);
    const whole = this.vectors.norm(w);
    let length = first > 0 ? this.subtractParts(index, first, parts) : whole;
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      const before = length;
      length = this.subtractParts(index, 0, parts);
      if (length <= Number.EPSILON * whole) break;
      if (length > SAFE_REMAINDER * before) return length;
    }
    return 0;
  }

  /** target = V z, for the first z.length/2 columns. */
  combine(target: Float64Array, z: Float64Array): void {
    const { address, stride } = this;
    this.pass.set(z);
    this.vectors.scale(target, 0, this.column(0));
    this.kernels.accumulate(
      target.byteOffset,
      1,
      address,
      stride,
      z.length / 2,
      this.pass.byteOffset,
      stride,
      this.complex,
    );
  }

  /** The first `kept` columns become V Z. Z has `count` rows, and is stored by columns. */
  transform(count: number, Z: Float64Array, kept: number): void {
    const { space } = this.vectors;
    space.scoped(() => {
      const copy = space.vector(2 * count * kept);
      copy.set(Z.subarray(0, copy.length));
      const scratch = space.allocate(kept * TRANSFORM_BLOCK);
      this.kernels.transform(
        this.address,
        this.stride,
        count,
        copy.byteOffset,
        kept,
        scratch,
        TRANSFORM_BLOCK,
        this.complex,
      );
    });
  }

  private subtractParts(index: number, first: number, parts: Float64Array): number {
    const { kernels, stride, pass, complex } = this;
    const w = this.column(index);
    const from = this.address + first * stride;
    const count = index - first;
    kernels.project(pass.byteOffset, from, stride, count, w.byteOffset, stride, complex);
    kernels.accumulate(w.byteOffset, -1, from, stride, count, pass.byteOffset, stride, complex);
    for (let k = 0; k < 2 * count; k++) parts[2 * first + k] += pass[k];
    return this.vectors.norm(w);
  }
}
