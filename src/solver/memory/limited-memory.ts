import { PairTable } from '../../linalg/pair-table';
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
  /** Writes d = −W g, if it knows a quicker way for these pairs. */
  descend(pairs: readonly Pair[], gradient: Float64Array, direction: Float64Array): boolean;
}

/** W as W₀ and at most `capacity` pairs. Without an aggregator, it drops the oldest when full. */
export class LimitedMemory implements CurvatureMemory {
  incoming: Pair;
  private readonly pairs: Pair[] = [];
  private readonly spare: Pair[] = [];
  private readonly loops: [PairTable, PairTable];

  constructor(
    private readonly vectors: Vectors,
    private readonly capacity: number,
    private initial: InitialMatrix,
    private readonly aggregator?: Aggregator,
  ) {
    this.loops = [new PairTable(vectors), new PairTable(vectors)];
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

  /** The two-loop recursion. */
  descend(gradient: Float64Array, q: Float64Array): number {
    const { vectors, pairs } = this;
    const newest = pairs.length - 1;
    if (newest < 0) {
      vectors.scale(q, -1, gradient);
      this.initial.apply(q, q);
      return vectors.dot(gradient, q);
    }

    if (this.aggregator?.descend(pairs, gradient, q)) return vectors.dot(gradient, q);

    const [first, second] = this.loops;
    // From q = −g, newest first:  αᵢ = sᵢᵀq / sᵢᵀȳᵢ;  q −= αᵢ ȳᵢ
    for (let i = 0; i <= newest; i++) first.set(newest - i, pairs[i].s, pairs[i].y, pairs[i].sy);
    first.sweep(pairs.length, q, -1, gradient, q);
    this.initial.apply(q, q);

    // Oldest first:  β = ȳᵢᵀq / sᵢᵀȳᵢ;  q += (αᵢ − β) sᵢ
    for (let i = 0; i <= newest; i++)
      second.set(i, pairs[i].y, pairs[i].s, pairs[i].sy, first.multiple(newest - i));
    return second.sweep(pairs.length, q, 1, q, gradient);
  }

  reset(curvatures?: Float64Array): void {
    this.spare.push(...this.pairs);
    this.pairs.length = 0;
    this.initial.reset(curvatures);
  }

  /** Forgets every pair, and takes another W₀. Not for a memory with an aggregator, which has the first. */
  restartFrom(initial: InitialMatrix, curvatures?: Float64Array): void {
    this.initial = initial;
    this.reset(curvatures);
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
