import type { Vectors } from '../../linalg/vectors';
import { DependenceFinder, type Dependence } from './dependence';
import type { Aggregator } from './limited-memory';
import type { MemoryReport, Pair } from './memory';

export interface AggregationForm {
  /**
   * Rewrites the pairs after the dependent one, so that W is the same without it.
   * Returns false, with the pairs untouched, if that cannot be done accurately.
   */
  absorb(pairs: readonly Pair[], dependence: Dependence): boolean;
  /**
   * A short cut for when the older pairs span the whole space. Gives the newest of them that the new step makes
   * dependent, and leaves the oldest pair redundant. Undefined, with the pairs untouched, where it does not apply.
   */
  absorbIntoBasis?(pairs: readonly Pair[]): number | undefined;
  /** Rewrites the last n of n + 1 pairs as such a basis, so that W is the same without the oldest. */
  completeBasis?(pairs: readonly Pair[]): void;
  /** Writes d = −W g in half the work of the two-loop recursion, if the pairs are such a basis. */
  descendInBasis?(pairs: readonly Pair[], gradient: Float64Array, direction: Float64Array): boolean;
}

/**
 * Among m steps, finding and absorbing a dependent one takes m²n operations. A memory with room for n pairs loses nothing
 * by waiting, so past this many it does so until it has n + 1, and aggregates in n² from then on.
 */
const MOST_SEARCHED = 16;

/** The paper's three cases: the new step is independent, parallel to the last, or makes an older one dependent. */
export class DisplacementAggregation implements Aggregator {
  private readonly finder: DependenceFinder;

  constructor(
    private readonly vectors: Vectors,
    private readonly capacity: number,
    private readonly form: AggregationForm,
  ) {
    this.finder = new DependenceFinder(vectors, capacity);
  }

  descend(pairs: readonly Pair[], gradient: Float64Array, direction: Float64Array): boolean {
    return pairs.length > MOST_SEARCHED && (this.form.descendInBasis?.(pairs, gradient, direction) ?? false);
  }

  aggregate(pairs: readonly Pair[], overfull: boolean, report: MemoryReport): number {
    const newest = pairs.length - 1;
    const absorbed = this.form.absorbIntoBasis?.(pairs);
    if (absorbed !== undefined) return reported(report, absorbed, newest);
    const { size } = this.vectors;
    if (this.form.completeBasis && this.capacity >= size && pairs.length > MOST_SEARCHED) {
      if (pairs.length <= size) return -1;
      this.form.completeBasis(pairs);
      return reported(report, 0, newest);
    }
    this.finder.note(pairs[newest]);
    const dependence = this.finder.find(pairs, overfull);
    if (!dependence) return -1;

    const { index } = dependence;
    report.pair = index;
    report.dependence = dependence.distance;
    if (!this.form.absorb(pairs, dependence)) {
      report.action = 'rejected';
      return -1;
    }
    report.action = actionAt(index, newest);
    for (let i = index + 1; i < newest; i++) this.finder.note(pairs[i]);
    return index;
  }
}

/** An aggregation into a basis, which leaves the oldest pair redundant whichever was dependent. */
function reported(report: MemoryReport, dependent: number, newest: number): 0 {
  report.pair = dependent;
  report.dependence = 0;
  report.action = actionAt(dependent, newest);
  return 0;
}

function actionAt(index: number, newest: number): MemoryReport['action'] {
  return index === newest - 1 ? 'replaced' : 'aggregated';
}
