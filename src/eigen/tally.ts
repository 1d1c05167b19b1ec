import { OPTIONS, type Options } from '../base/options';
import { Random } from '../base/random';
import { QuarticKernels } from '../linalg/quartic';
import type { Product } from '../linalg/sparse';
import type { Vectors } from '../linalg/vectors';
import { Budget, Halt } from '../solver/budget';
import type { IterationRecord, Observer } from '../solver/types';

/** The budget and the counts of one solve. It may have several stages, each of which counts iterations from 0. */
export class Tally extends Budget {
  iterations = 0;
  aggregations = 0;
  matvecs = 0;
  private earlier = 0;
  private published = false;

  /** Solves with different `stream`s have unrelated random starts. */
  constructor(
    readonly options: Options,
    private readonly listener: Observer,
    readonly stream = 0,
  ) {
    super(options, listener);
  }

  beginStage(): void {
    this.earlier = this.iterations;
  }

  override allowIteration(done: number): void {
    super.allowIteration(this.earlier + done);
  }

  /** Lets long work between evaluations be stopped, without counting as one. */
  pause(): void {
    this.spend();
    this.evaluations--;
  }

  /** Passes on a stage's record, numbered within the whole solve. Only the first stage has a number 0. */
  publish(record: IterationRecord, x: Float64Array): void {
    const own = record.iteration;
    if (own === 0 && this.published) return;
    this.published = true;
    record.iteration = this.iterations = this.earlier + own;
    this.listener.onIteration?.(record, x);
    record.iteration = own;
  }

  counting(product: Product): Product {
    return (x, y) => {
      this.matvecs++;
      product(x, y);
    };
  }

  /** No entry is near 0, so no eigenvector that lives on a few entries is nearly missing. */
  randomStart(vectors: Vectors): Float64Array {
    const x = vectors.create();
    const random = new Random(this.options.seed ?? OPTIONS.seed.default, this.stream);
    new QuarticKernels(vectors).randomize(x, Math.floor(random.uniform() * 2 ** 32));
    return x;
  }
}

/** Runs `work`, and returns the Halt that ends it, if one does. */
export function halted(work: () => void): Halt | undefined {
  try {
    work();
    return undefined;
  } catch (error) {
    if (error instanceof Halt) return error;
    throw error;
  }
}
