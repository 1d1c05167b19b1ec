import binary from './generated/quartic';
import { inBlocks } from './in-blocks';
import type { Vectors } from './vectors';
import { KernelModule } from './workspace';

type Exports = Record<
  'randomize' | 'survey' | 'invertGaps' | 'measureLine' | 'advance' | 'measureSpan' | 'rotate',
  (...addressesAndNumbers: number[]) => void
>;

const MODULE = new KernelModule<Exports>(binary);

/** The point, its gradient, the direction and its product with the matrix. */
export interface LineVectors {
  x: Float64Array;
  gradient: Float64Array;
  direction: Float64Array;
  product: Float64Array;
}

/** Also a second vector u, and Au. */
export interface RitzVectors extends LineVectors {
  runnerUp: Float64Array;
  runnerUpProduct: Float64Array;
}

/** The coefficients of `advance`. */
export type Move = Record<'alpha' | 'mu' | 'kappa', number>;

/** Those of `rotate`. */
export type Rotation = Record<'alpha' | 'beta' | 'gamma' | 'theta' | 'kappa' | 'zeta' | 'eta', number>;

const sums = (count: number): 'sum'[] => Array<'sum'>(count).fill('sum');

/** assembly/quartic.ts, which gives the formulas. An array that is returned holds until the next call. */
export class QuarticKernels {
  private readonly kernels: Exports;
  private readonly out: Float64Array;
  private readonly size: number;

  constructor({ space, size }: Vectors) {
    this.kernels = inBlocks(space, MODULE, size, {
      invertGaps: { vectors: [0, 3] },
      measureLine: { vectors: [1, 2, 3, 4], out: sums(4) },
      advance: { vectors: [1, 2, 3, 4, 5, 6], out: sums(3) },
      measureSpan: { vectors: [1, 2, 3, 4, 5], out: sums(6) },
      rotate: { vectors: [1, 2, 3, 4, 5, 6, 7, 8], out: sums(7) },
    });
    this.out = space.vector(7);
    this.size = size;
  }

  randomize(x: Float64Array, seed: number): void {
    this.kernels.randomize(x.byteOffset, seed, this.size);
  }

  survey(scale: number, a: Float64Array): { least: number; greatest: number; at: number; sum: number } {
    const { out } = this;
    this.kernels.survey(out.byteOffset, scale, a.byteOffset, this.size);
    return { least: out[0], greatest: out[1], at: out[2], sum: out[3] };
  }

  invertGaps(target: Float64Array, top: number, scale: number, a: Float64Array, margin: number): void {
    this.kernels.invertGaps(target.byteOffset, top, scale, a.byteOffset, margin, this.size);
  }

  measureLine({ x, gradient, direction, product }: LineVectors, mu: number): Float64Array {
    this.kernels.measureLine(
      this.out.byteOffset,
      x.byteOffset,
      gradient.byteOffset,
      direction.byteOffset,
      product.byteOffset,
      mu,
      this.size,
    );
    return this.out;
  }

  advance(
    { x, gradient, direction, product }: LineVectors,
    s: Float64Array,
    y: Float64Array,
    move: Move,
  ): Float64Array {
    this.kernels.advance(
      this.out.byteOffset,
      x.byteOffset,
      gradient.byteOffset,
      direction.byteOffset,
      product.byteOffset,
      s.byteOffset,
      y.byteOffset,
      move.alpha,
      move.mu,
      move.kappa,
      this.size,
    );
    return this.out;
  }

  measureSpan({ x, gradient, runnerUp, direction, product }: RitzVectors, theta: number): Float64Array {
    this.kernels.measureSpan(
      this.out.byteOffset,
      x.byteOffset,
      gradient.byteOffset,
      runnerUp.byteOffset,
      direction.byteOffset,
      product.byteOffset,
      theta,
      this.size,
    );
    return this.out;
  }

  rotate(walk: RitzVectors, s: Float64Array, y: Float64Array, by: Rotation): Float64Array {
    this.kernels.rotate(
      this.out.byteOffset,
      walk.x.byteOffset,
      walk.gradient.byteOffset,
      walk.runnerUp.byteOffset,
      walk.runnerUpProduct.byteOffset,
      walk.direction.byteOffset,
      walk.product.byteOffset,
      s.byteOffset,
      y.byteOffset,
      by.alpha,
      by.beta,
      by.gamma,
      by.theta,
      by.kappa,
      by.zeta,
      by.eta,
      this.size,
    );
    return this.out;
  }
}
