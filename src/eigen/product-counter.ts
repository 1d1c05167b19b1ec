import type { Options } from '../base/options';
import { resolveMatrixOptions, type MatrixOptions } from '../base/resolve-options';
import { Random } from '../base/random';
import { QuarticKernels } from '../linalg/quartic';
import type { Product } from '../linalg/sparse';
import type { Vectors } from '../linalg/vectors';
import type { OwnMethod } from '../methods/own-method';
import { Budget, Halt } from '../solver/budget';
import type { IterationRecord, Observer } from '../solver/types';
import type { Convergence } from './eigenpair';

/** Asked before each iteration, with the last record. True ends the stage. */
export type Interruption = (record: Readonly<IterationRecord>) => boolean;

/** The budget and the counts of one solve. It may have several stages, each of which counts iterations from 0. */
export class ProductCounter extends Budget {
  readonly options: MatrixOptions;
  iterations = 0;
  aggregations = 0;
  matvecs = 0;
  private earlier = 0;
  private last?: IterationRecord;
  private interruption?: Interruption;
  private readonly random: Random;
  /** Products and relative residuals since `takeConvergence`. */
  private history: [number[], number[]] = [[], []];

  /** Solves with different `stream`s have unrelated random starts. */
  constructor(
    given: Options,
    private readonly listener: Observer,
    readonly stream = 0,
    readonly method?: OwnMethod,
  ) {
    const options = resolveMatrixOptions(given);
    super(options, listener);
    this.options = options;
    this.random = new Random(options.seed, stream);
  }

  /** Takes over the counts and the clock of an earlier attempt at this solve, which had to wait for its method. */
  resumeFrom(earlier: ProductCounter): void {
    const { interruption, pause, random } = this;
    Object.assign(this, earlier, { interruption, pause, random });
  }

  beginStage(): void {
    this.earlier = this.iterations;
  }

  override allowIteration(done: number): void {
    super.allowIteration(this.earlier + done);
    if (!this.last || !this.interruption?.(this.last)) return;
    this.interruption = undefined;
    throw new Halt('budget', 'Interrupted');
  }

  /** Runs a stage, which ends as at a limit if `interruption` says so. Its result is then undefined. */
  interruptible<T>(interruption: Interruption, stage: () => T): T | undefined {
    this.interruption = interruption;
    try {
      const result = stage();
      return this.interruption === undefined ? undefined : result;
    } finally {
      this.interruption = undefined;
    }
  }

  /** Lets long work between evaluations be stopped, without counting as one. */
  readonly pause = (): void => {
    this.spend();
    this.evaluations--;
  };

  /** Passes on a stage's record, numbered within the whole solve. Only the first stage has a number 0. */
  publish(record: IterationRecord, x: Float64Array): void {
    const own = record.iteration;
    const repeated = own === 0 && this.last;
    this.last = record;
    if (repeated) return;
    if ((this.options.count ?? 1) > 1 && Number.isFinite(record.residual / record.estimate)) {
      this.history[0].push(this.matvecs);
      this.history[1].push(record.residual / Math.abs(record.estimate));
    }
    record.iteration = this.iterations = this.earlier + own;
    this.listener.onIteration?.(record, x);
    record.iteration = own;
  }

  /** The course of the iterations since the last call. */
  takeConvergence(): Convergence {
    const [products, residuals] = this.history.map((list) => Float64Array.from(list));
    this.history = [[], []];
    return { products, residuals };
  }

  counting(product: Product): Product {
    return (x, y) => {
      this.matvecs++;
      product(x, y);
    };
  }

  /** Fills x anew each time. No entry is near 0, so no eigenvector that lives on a few entries is nearly missing. */
  randomStart(vectors: Vectors, x = vectors.create()): Float64Array {
    new QuarticKernels(vectors).randomize(x, Math.floor(this.random.uniform() * 2 ** 32));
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
