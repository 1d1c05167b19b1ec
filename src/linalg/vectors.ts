import binary from './generated/vector';
import { inBlocks, type Pass } from './in-blocks';
import { KernelModule, type Workspace } from './workspace';

/** assembly/vector.ts */
interface VectorKernels {
  dot(a: number, b: number, n: number): number;
  combine(target: number, a: number, x: number, b: number, y: number, n: number): void;
  scale(target: number, a: number, x: number, n: number): void;
  weigh(target: number, a: number, w: number, x: number, n: number): void;
  combineThenDot(target: number, a: number, x: number, b: number, y: number, z: number, n: number): number;
  measure(out: number, x: number, n: number): void;
  weightedSquare(w: number, x: number, n: number): number;
  updateDiagonal(
    B: number,
    D: number,
    s: number,
    y: number,
    c: number,
    p: number,
    q: number,
    floor: number,
    n: number,
  ): number;
  relativeSize(d: number, x: number, reach: number, n: number): number;
  sketch(target: number, width: number, signs: number, x: number, n: number): void;
}

const MODULE = new KernelModule<VectorKernels>(binary);

const PASSES: { [name in keyof VectorKernels]?: Pass } = {
  dot: { vectors: [0, 1], returns: 'sum' },
  combine: { vectors: [0, 2, 4] },
  scale: { vectors: [0, 2] },
  weigh: { vectors: [0, 2, 3] },
  combineThenDot: { vectors: [0, 2, 4, 5], returns: 'sum' },
  measure: { vectors: [1], out: ['max', 'sum'] },
  weightedSquare: { vectors: [0, 1], returns: 'sum' },
  updateDiagonal: { vectors: [0, 1, 2, 3], returns: 'sum' },
  relativeSize: { vectors: [0, 1, 2], returns: 'max' },
};

/** Sums of squares between these bounds have neither overflowed nor lost digits to underflow. */
const SAFE_SQUARES = { low: 1e-280, high: 1e300 };

export interface Norms {
  /** ‖x‖∞ */
  max: number;
  /** ‖x‖₂ */
  euclidean: number;
}

/** Arithmetic on vectors of one length. Every vector must come from `create`, or from the same workspace. */
export class Vectors {
  private readonly kernels: VectorKernels;
  private readonly out: Float64Array;
  private readonly scratchNorms: Norms = { max: 0, euclidean: 0 };

  constructor(
    readonly space: Workspace,
    readonly size: number,
  ) {
    this.kernels = inBlocks(space, MODULE, size, PASSES);
    this.out = space.vector(2);
  }

  /** A zero vector. */
  create(): Float64Array {
    return this.space.vector(this.size);
  }

  dot(a: Float64Array, b: Float64Array): number {
    return this.kernels.dot(a.byteOffset, b.byteOffset, this.size);
  }

  /** target = a x + b y */
  combine(target: Float64Array, a: number, x: Float64Array, b: number, y: Float64Array): void {
    this.kernels.combine(target.byteOffset, a, x.byteOffset, b, y.byteOffset, this.size);
  }

  /** y += a x */
  add(y: Float64Array, a: number, x: Float64Array): void {
    this.combine(y, 1, y, a, x);
  }

  /** y += a x, and returns yᵀz. */
  addThenDot(y: Float64Array, a: number, x: Float64Array, z: Float64Array): number {
    return this.combineThenDot(y, 1, y, a, x, z);
  }

  /** target = a x + b y, and returns targetᵀz. */
  combineThenDot(
    target: Float64Array,
    a: number,
    x: Float64Array,
    b: number,
    y: Float64Array,
    z: Float64Array,
  ): number {
    return this.kernels.combineThenDot(
      target.byteOffset,
      a,
      x.byteOffset,
      b,
      y.byteOffset,
      z.byteOffset,
      this.size,
    );
  }

  /** target = a x */
  scale(target: Float64Array, a: number, x: Float64Array): void {
    this.kernels.scale(target.byteOffset, a, x.byteOffset, this.size);
  }

  /** target = x. Faster than `set`, which copies shared memory word by word. */
  copy(target: Float64Array, x: Float64Array): void {
    this.scale(target, 1, x);
  }

  /** targetᵢ = a wᵢ xᵢ */
  weigh(target: Float64Array, a: number, w: Float64Array, x: Float64Array): void {
    this.kernels.weigh(target.byteOffset, a, w.byteOffset, x.byteOffset, this.size);
  }

  /** Σ wᵢ xᵢ² */
  weightedSquare(w: Float64Array, x: Float64Array): number {
    return this.kernels.weightedSquare(w.byteOffset, x.byteOffset, this.size);
  }

  /** Both norms in one pass, free of overflow and underflow. Both are NaN if x holds a NaN. */
  measure(x: Float64Array, norms: Norms): Norms {
    this.kernels.measure(this.out.byteOffset, x.byteOffset, this.size);
    const squares = this.out[1];
    const max = (norms.max = Number.isNaN(squares) ? NaN : this.out[0]);
    if (squares > SAFE_SQUARES.low && squares < SAFE_SQUARES.high) norms.euclidean = Math.sqrt(squares);
    else if (max === 0 || !Number.isFinite(max)) norms.euclidean = max;
    else norms.euclidean = max * Math.sqrt(x.reduce((sum, entry) => sum + (entry / max) ** 2, 0));
    return norms;
  }

  /** ‖x‖₂ */
  norm(x: Float64Array): number {
    return this.measure(x, this.scratchNorms).euclidean;
  }

  /** ‖x‖∞ */
  maxNorm(x: Float64Array): number {
    return this.measure(x, this.scratchNorms).max;
  }

  /** With bᵢ = c Bᵢ, sets Bᵢ = bᵢ max(1 − p bᵢ sᵢ², floor) + q yᵢ² and Dᵢ = 1/Bᵢ. Returns yᵀDy. */
  updateDiagonal(
    B: Float64Array,
    D: Float64Array,
    s: Float64Array,
    y: Float64Array,
    c: number,
    p: number,
    q: number,
    floor: number,
  ): number {
    return this.kernels.updateDiagonal(
      B.byteOffset,
      D.byteOffset,
      s.byteOffset,
      y.byteOffset,
      c,
      p,
      q,
      floor,
      this.size,
    );
  }

  /** Raises reachᵢ to min(1, |xᵢ|), and returns the largest |dᵢ| / max(|xᵢ|, reachᵢ). */
  relativeSize(d: Float64Array, x: Float64Array, reach: Float64Array): number {
    return this.kernels.relativeSize(d.byteOffset, x.byteOffset, reach.byteOffset, this.size);
  }

  /** Folds x into the shorter `target`, whose length is a multiple of 4, with that many + 1024 `signs`. */
  sketch(target: Float64Array, signs: Float64Array, x: Float64Array): void {
    this.kernels.sketch(target.byteOffset, target.length, signs.byteOffset, x.byteOffset, this.size);
  }
}
