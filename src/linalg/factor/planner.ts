// Whether a factor fits, and when it is worth its cost. Nothing here allocates in the workspace.
import { bytesOfFactor, type Supernodes } from '../ldl';
import type { CompressedRows } from '../sparse';
import { graphOf } from './graph';
import { type FactorCost, orderByMinimumDegree } from './minimum-degree';
import { findSupernodes } from './supernodes';

export interface Analysis extends FactorCost {
  supernodes: Supernodes;
}

/** Most runs end well before this many products, and never pay for an ordering. */
const FIRST_LOOK = 500;
/** The solves that a factor is expected to serve. */
const EXPECTED_SOLVES = 40;
/** Dense operations that take as long as an iteration spends on an entry, of a matrix or of L, and on a row. */
const COST = { entry: 20, row: 200 };

export class FactorPlanner {
  /** Set once an ordering has shown that the factor does not fit. */
  tooLarge = false;
  private analysis?: Analysis;
  /** The factor is known to take more operations than this. */
  private ruledOut = 0;
  private due = FIRST_LOOK;

  /** `pause` is called often, and may throw to end the work. */
  constructor(
    private readonly terms: CompressedRows[],
    private readonly bytes: number,
    private readonly pause: () => void,
  ) {}

  /** The operations of a factorisation that take as long as one iteration without a factor. */
  get iterationCost(): number {
    return this.terms.reduce(
      (sum, { indices }) => sum + COST.entry * indices.length,
      COST.row * this.terms[0].rows,
    );
  }

  /** The iterations with the factor that take as long as making it. */
  get iterationsPerFactor(): number {
    const { operations, entries } = this.analysis!;
    return operations / (this.iterationCost + COST.entry * entries);
  }

  /** The factor's structure, if it fits and takes at most so many operations. */
  within(operations: number): Analysis | undefined {
    if (!this.analysis && !this.tooLarge && operations > this.ruledOut) this.analyze(operations);
    return this.analysis && this.analysis.operations <= operations ? this.analysis : undefined;
  }

  /** True once the products so far have cost more than going on with a factor will, so it never slows a run by much. */
  isDue(products: number): boolean {
    if (products < this.due) return false;
    const spent = products * this.iterationCost;
    const analysis = this.analysis ?? this.within(2 * spent);
    // One factor serves the solves, and another the proof.
    const cost = analysis && 2 * analysis.operations + EXPECTED_SOLVES * COST.entry * analysis.entries;
    this.due = cost === undefined ? 4 * products : cost / this.iterationCost;
    return products >= this.due;
  }

  private analyze(operations: number): void {
    const graph = graphOf(this.terms.filter(({ indices }, k) => k === 0 || indices.length > 0));
    const tree = orderByMinimumDegree(graph, { entries: this.bytes / 8, operations }, this.pause);
    if (tree === 'operations') this.ruledOut = operations;
    else {
      const supernodes = tree !== 'entries' && findSupernodes(graph, tree);
      this.tooLarge = !supernodes || bytesOfFactor(supernodes) > this.bytes;
      if (supernodes && !this.tooLarge)
        this.analysis = { entries: tree.entries, operations: tree.operations, supernodes };
    }
  }
}
