import binary from './generated/quartic';
import { inBlocks } from './in-blocks';
import type { Vectors } from './vectors';
import { KernelModule } from './workspace';

type Exports = Record<
  'randomize' | 'survey' | 'invertGaps' | 'measureLine' | 'advance',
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

/** The coefficients of `advance`. */
export type Move = Record<'alpha' | 'beta' | 'mu' | 'kappa' | 'nu' | 'c', number>;

/** assembly/quartic.ts, which gives the formulas. An array that is returned holds until the next call. */
export class QuarticKernels {
  private readonly kernels: Exports;
  private readonly out: Float64Array;
  private readonly size: number;

  constructor({ space, size }: Vectors) {
    this.kernels = inBlocks(space, MODULE, size, {
      invertGaps: { vectors: [0, 3] },
      measureLine: { vectors: [1, 2, 3, 4], out: ['sum', 'sum', 'sum', 'sum'] },
      advance: { vectors: [1, 2, 3, 4, 5, 6], out: ['sum', 'sum', 'sum'] },
    });
    this.out = space.vector(4);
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
      move.beta,
      move.mu,
      move.kappa,
      move.nu,
      move.c,
      this.size,
    );
    return this.out;
  }
}
