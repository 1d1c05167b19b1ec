import binary from './generated/basis';
import type { Vectors } from './vectors';
import { KernelModule } from './workspace';

type Name = 'project' | 'combine' | 'transform';

const MODULE = new KernelModule<Record<Name, (...addressesAndNumbers: number[]) => void>>(binary);
/** The rows are cut into blocks of at least this many bytes, which threads share. */
const BLOCKS = { leastBytes: 2 ** 16, most: 64 };
/** So many bytes of every column stay in the first-level cache while they are combined. */
const TRANSFORM_PIECE = 1024;
/** Gram–Schmidt is repeated if it leaves less than this share of a vector (Daniel, Gragg, Kaufman and Stewart). */
const SAFE_REMAINDER = 0.7;
const MOST_PASSES = 3;

/** The inner product xᴴMy. */
export interface Metric {
  apply: (x: Float64Array, product: Float64Array) => void;
  scratch: Float64Array;
}

/** Vectors as the columns of a matrix V, real or complex. Coefficients are (real, imaginary) pairs in either case. */
export class Basis {
  /** The columns in use. */
  count = 0;
  /** `orthonormalize` works in this inner product, if there is one. */
  metric?: Metric;
  /** The length that the vector had before `orthonormalize`. */
  lastLength = NaN;
  /** As `locked` columns, so many of the first are left out: the search in hand cannot come upon them. */
  settled = 0;
  private readonly tasks: Record<Name, (blocks: number, ...rest: number[]) => unknown>;
  private readonly columns: Float64Array[];
  private readonly stride: number;
  private readonly blockBytes: number;
  /** Coefficients for the kernels, with a row for each block. */
  private readonly sums: Float64Array;

  constructor(
    private readonly vectors: Vectors,
    readonly capacity: number,
    readonly complex: boolean,
  ) {
    const { space, size } = vectors;
    const task = (name: Name): Basis['tasks'][Name] => space.task(MODULE, name);
    this.tasks = { project: task('project'), combine: task('combine'), transform: task('transform') };
    this.stride = Math.ceil(size / 8) * 64;
    this.blockBytes = BLOCKS.leastBytes * Math.ceil(this.stride / BLOCKS.leastBytes / BLOCKS.most);
    this.sums = space.vector(2 * capacity * this.blocks);
    this.columns = Array.from({ length: capacity }, () => vectors.create());
  }

  column(index: number): Float64Array {
    return this.columns[index];
  }

  /** Vᴴw for the columns from `first` on, in an array that holds until the next call. */
  project(w: Float64Array, first = 0): Float64Array {
    const { sums, blocks } = this;
    const length = 2 * (this.count - first);
    this.run('project', first, sums.byteOffset, w.byteOffset);
    for (let block = 1; block < blocks; block++) {
      for (let k = 0; k < length; k++) sums[k] += sums[block * length + k];
    }
    return sums.subarray(0, length);
  }

  /** target = V z */
  combine(target: Float64Array, z: Float64Array): void {
    for (let k = 0; k < 2 * this.count; k++) this.sums[k] = z[k];
    this.run('combine', 0, this.sums.byteOffset, target.byteOffset, 0);
  }

  /** w −= V z, for the columns from `first` on. */
  subtract(w: Float64Array, z: Float64Array, first = 0): void {
    for (let k = 0; k < 2 * (this.count - first); k++) this.sums[k] = -z[k];
    this.run('combine', first, this.sums.byteOffset, w.byteOffset, 1);
  }

  /** Takes from w its parts along the orthonormal columns from `first` on, and adds them to `parts`. */
  deflate(w: Float64Array, parts?: Float64Array, first = 0, weighted = w): void {
    if (this.count <= first) return;
    const found = this.project(weighted, first);
    if (parts) for (let k = 0; k < found.length; k++) parts[2 * first + k] += found[k];
    this.subtract(w, found, first);
  }

  /**
   * Deflates w, also by the `locked` columns, until it is orthogonal to rounding, and scales it to unit length.
   * Returns the length that was left, or 0 if that was only rounding. The large parts are expected from `first` on.
   */
  orthonormalize(w: Float64Array, locked?: Basis, parts?: Float64Array, first = 0): number {
    const { vectors, metric } = this;
    const weighted = metric?.scratch ?? w;
    const measure = (): number => {
      metric?.apply(w, weighted);
      return metric ? Math.sqrt(vectors.dot(w, weighted)) : vectors.norm(w);
    };
    const whole = (this.lastLength = measure());
    if (first > 0) this.deflate(w, parts, first, weighted);
    for (let pass = 0, before = first > 0 ? measure() : whole; pass < MOST_PASSES; pass++) {
      this.deflate(w, parts, 0, weighted);
      locked?.deflate(w, undefined, locked.settled, weighted);
      const length = measure();
      if (!(length > Number.EPSILON * whole && 1 / length < Infinity)) break;
      if (length > SAFE_REMAINDER * before) {
        vectors.scale(w, 1 / length, w);
        return length;
      }
      before = length;
    }
    return 0;
  }

  /** V becomes V Z, with `kept` columns. Z has a row for each column in use, and is stored by columns. */
  transform(Z: Float64Array, kept: number): void {
    const { space } = this.vectors;
    space.scoped(() => {
      const copy = space.vector(2 * this.count * kept);
      copy.set(Z.subarray(0, copy.length));
      const scratch = space.allocate(this.blocks * kept * TRANSFORM_PIECE);
      this.run('transform', 0, copy.byteOffset, kept, scratch, TRANSFORM_PIECE);
    });
    this.count = kept;
  }

  private get blocks(): number {
    return Math.ceil(this.stride / this.blockBytes);
  }

  private run(name: Name, first: number, ...rest: number[]): void {
    const { stride } = this;
    const address = this.columns[first].byteOffset;
    this.tasks[name](
      this.blocks,
      this.blockBytes,
      address,
      stride,
      this.count - first,
      Number(this.complex),
      ...rest,
    );
  }
}
