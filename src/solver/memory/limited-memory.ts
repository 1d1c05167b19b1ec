import type { Vectors } from '../../linalg/vectors';
import type { InitialMatrix } from './initial-matrix';
import type { CurvatureMemory, MemoryReport, Pair } from './memory';

/** Makes a stored pair redundant where it can. */
export interface Aggregator {
  /**
   * `pairs` runs from oldest to newest and has just gained its newest. Returns the index of a pair that the
   * others now stand in for, or -1. Reports any aggregation that it made or rejected.
   */
  aggregate(pairs: readonly Pair[], overfull: boolean, report: MemoryReport): number;
}

/** W as W₀ and at most `capacity` pairs. Without an aggregator, it drops the oldest when full. */
export class LimitedMemory implements CurvatureMemory {
  incoming: Pair;
  private readonly pairs: Pair[] = [];
  private readonly spare: Pair[] = [];
  private readonly alphas: Float64Array;

  constructor(
    private readonly vectors: Vectors,
    private readonly capacity: number,
    private readonly initial: InitialMatrix,
    private readonly aggregator?: Aggregator,
  ) {
    this.alphas = new Float64Array(capacity);
    this.incoming = this.freePair();
  }

  get count(): number {
    return this.pairs.length;
  }

  get newest(): Pair | undefined {
    return this.pairs.at(-1);
  }

  add(report: MemoryReport): void {
    const { pairs } = this;
    pairs.push(this.incoming);
    this.initial.learn(this.incoming);
    const overfull = pairs.length > this.capacity;
    report.action = overfull ? 'dropped' : 'added';
    const redundant = this.aggregator?.aggregate(pairs, overfull, report) ?? -1;
    this.incoming = redundant >= 0 || overfull ? this.remove(Math.max(redundant, 0)) : this.freePair();
  }

  /** The two-loop recursion. Each pass over the vector also forms the inner product that the next needs. */
  descend(gradient: Float64Array, q: Float64Array): void {
    const { vectors, pairs, alphas } = this;
    const newest = pairs.length - 1;
    vectors.scale(q, -1, gradient);
    if (newest < 0) return this.initial.apply(q, q);

    // αᵢ = sᵢᵀq / sᵢᵀȳᵢ;  q −= αᵢ ȳᵢ
    alphas[newest] = vectors.dot(pairs[newest].s, q) / pairs[newest].sy;
    for (let i = newest; i > 0; i--) {
      alphas[i - 1] = vectors.addThenDot(q, -alphas[i], pairs[i].y, pairs[i - 1].s) / pairs[i - 1].sy;
    }
    vectors.add(q, -alphas[0], pairs[0].y);
    this.initial.apply(q, q);

    // β = ȳᵢᵀq / sᵢᵀȳᵢ;  q += (αᵢ − β) sᵢ
    let beta = vectors.dot(pairs[0].y, q) / pairs[0].sy;
    for (let i = 0; i < newest; i++) {
      beta = vectors.addThenDot(q, alphas[i] - beta, pairs[i].s, pairs[i + 1].y) / pairs[i + 1].sy;
    }
    vectors.add(q, alphas[newest] - beta, pairs[newest].s);
  }

  reset(curvatures?: Float64Array): void {
    this.spare.push(...this.pairs);
    this.pairs.length = 0;
    this.initial.reset(curvatures);
  }

  private freePair(): Pair {
    return this.spare.pop() ?? { s: this.vectors.create(), y: this.vectors.create(), sy: NaN };
  }

  private remove(index: number): Pair {
    const { pairs } = this;
    const removed = pairs[index];
    for (let i = index + 1; i < pairs.length; i++) pairs[i - 1] = pairs[i];
    pairs.pop();
    return removed;
  }
}
