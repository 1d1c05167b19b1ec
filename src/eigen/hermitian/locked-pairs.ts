import { Basis } from '../../linalg/basis';
import type { Vectors } from '../../linalg/vectors';
import type { Convergence } from '../eigenpair';
import { heightIn, type Region } from './region';
import type { Transformation } from './transformation';

/** A vector that keeps less than this of its length across the locked ones is one of them again. */
const NEW_SHARE = 0.5;
/** Pairs that have lost their place are kept up to this many, so that no later round finds them again. */
const MOST_SPARE = 10;

/** Values just behind a shift would slow a round, so this many of the last are always deflated. */
const RECENT = 40;

export interface LockedPair {
  value: number;
  /** How far the operator's exact eigenvalue may be, and how much further rounding in a factor may have moved that. */
  uncertainty: number;
  rounding: number;
  convergence: Convergence;
  /** Its column. */
  index: number;
}

/** The eigenpairs that a search has found, of which it wants the `count` of highest rank. */
export class LockedPairs {
  /** By falling rank. */
  readonly pairs: LockedPair[] = [];
  /** The transformations' vectors, which are orthonormal, and the pencil's. */
  readonly Z: Basis;
  readonly X: Basis;

  constructor(
    private readonly vectors: Vectors,
    complex: boolean,
    public count: number,
    readonly rank: (value: number) => number,
  ) {
    [this.Z, this.X] = [0, 1].map(() => new Basis(vectors, count + Math.min(count, MOST_SPARE), complex));
  }

  /** The last of those wanted, once there are enough. */
  get last(): LockedPair | undefined {
    return this.pairs[this.count - 1];
  }

  above(region: Region, height: number): number {
    return this.pairs.filter((pair) => heightIn(region, pair.value) > height).length;
  }

  /** Changes z. Returns the new pair and its x, or undefined if z was there already. */
  add(
    { recover }: Pick<Transformation, 'recover'>,
    z: Float64Array,
    pair: Omit<LockedPair, 'index'>,
  ): [LockedPair, Float64Array] | undefined {
    const { Z, X, pairs, vectors } = this;
    if (!(Z.orthonormalize(z) > NEW_SHARE * Z.lastLength)) return undefined;
    const index = pairs.length < Z.capacity ? Z.count++ : pairs.pop()!.index;
    vectors.copy(Z.column(index), z);
    vectors.copy(X.column(index), z);
    const added = { ...pair, index };
    pairs.push(added);
    pairs.sort((a, b) => this.rank(b.value) - this.rank(a.value));
    // Stopped while it recovers x, the run still has z to show.
    recover?.(z, z);
    if (recover) vectors.copy(X.column(index), z);
    return [added, X.column(index)];
  }

  /** The vector that a run was working on when it was cut short. */
  addUnfinished(operator: Pick<Transformation, 'recover'>, z: Float64Array, convergence: Convergence): void {
    this.add(operator, z, { value: NaN, uncertainty: NaN, rounding: 0, convergence });
  }

  /** Lets rounds leave out the first vectors, as far as they are `passed` and are not among the last. */
  settle(passed: (value: number) => boolean): void {
    const open = this.pairs.filter(({ value }) => !passed(value)).map(({ index }) => index);
    this.Z.settled = Math.max(0, Math.min(this.Z.count - RECENT, ...open));
  }

  clear(): void {
    this.pairs.length = this.Z.count = this.Z.settled = 0;
  }
}
