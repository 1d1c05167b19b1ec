// Several eigenvalues of a pencil, and one where that takes a mass or a factor. Rounds from random starts lock
// eigenpairs, until the inertia of a factor, or else a probe, shows that none was missed.
import { stopsByPaper } from '../../base/options';
import type { IterationRecord } from '../../solver/types';
import { Accuracy } from '../accuracy';
import { roundByDeflation, roundInSubspace } from '../auchmuty/rounds';
import type { Ending } from '../eigenpair';
import { roundByLanczos } from '../krylov/lanczos';
import { probeFindsNone } from '../krylov/probe';
import type { ProductCounter } from '../product-counter';
import type { Round, RoundMethod } from '../round';
import type { LockedPair, LockedPairs } from './locked-pairs';
import { absoluteForm, type Pencil } from './pencil';
import type { Shifts } from './shifts';
import type { Sign, Transformation } from './transformation';

/** Values within this share of the tolerance of the last one wanted are as good as it. */
const TIE = 0.05;
/** Rounding moves an eigenvalue that comes from a factor by about this share of Σ |kᵢⱼ xᵢ xⱼ|. */
const FACTOR_ROUNDING = 4 * Number.EPSILON;
/** How much further from the last value a second count is taken, if the first is not sound. It stays within the tolerance. */
const WIDENING = 16;
/** A probe for copies of a value also sees all within this share of the way from there to the last one wanted. */
const NEAR_COPY = 0.01;
/** A probe may take this many steps, or as many products as the search has. */
const PROBE_STEPS = 200;

/** What is known of the eigenvalues that have not been locked. */
export type Completeness = 'whole' | 'proved' | 'probed' | 'missing';

export class SeveralSearch {
  /** The vector that the next round starts from, if `resuming`. */
  private readonly x: Float64Array;
  private resuming = false;
  /** How far in from the present end its rounds have come. */
  private depth = Infinity;
  private readonly method: RoundMethod;

  constructor(
    private readonly pencil: Pencil,
    private readonly locked: LockedPairs,
    private readonly shifts: Shifts,
    private readonly tolerance: number,
    private readonly counter: ProductCounter,
    start?: Float64Array,
  ) {
    this.x = start ?? pencil.operator.vectors.create();
    this.resuming = start !== undefined;
    this.method = chooseMethod(counter);
  }

  /** Locks all the wanted eigenvalues at one end. Returns how the search ended if it was cut short. */
  exhaust(sign: Sign): Completeness | Ending {
    const { locked } = this;
    this.depth = Infinity;
    while (!locked.last) {
      const before = locked.pairs.length;
      const ending = this.runRound(sign, locked.count - before);
      if (ending) return ending;
      if (locked.pairs.length === before) return 'missing';
    }
    for (let widening = 1; ;) {
      if (locked.pairs.length === this.shifts.finite) return 'whole';
      const bar = this.bar(sign, widening);
      const total = this.shifts.countBeyond(sign, bar) ?? NaN;
      const missing = (): number => total - locked.beyond(sign, bar);
      if (missing() === 0) return 'proved';
      const counted = missing() > 0;
      const mayWiden = widening === 1 && this.shifts.factored;
      if (!counted && !mayWiden && this.probe(sign, bar)) return 'probed';

      // The count holds while rounds make it up, so they need no new factor.
      let gains = 0;
      for (let gained = counted || !mayWiden; gained; gained &&= counted && this.mayGain(sign)) {
        const present = this.bar(sign, widening);
        const before = locked.beyond(sign, present);
        const ending = this.runRound(sign, counted ? Math.min(missing(), locked.count) : 1);
        if (ending) return ending;
        if (missing() === 0) return 'proved';
        gained = locked.beyond(sign, present) > before;
        if (gained) gains++;
      }
      if (gains > 0) continue;
      if (!mayWiden) return counted ? 'missing' : 'probed';
      widening = WIDENING;
    }
  }

  /** Whether some locked value is clearly better than the last one wanted, so that a copy of it would count. */
  private mayGain(sign: Sign): boolean {
    return this.locked.pairs.length < this.shifts.finite && this.locked.beyond(sign, this.bar(sign, 1)) > 0;
  }

  /** Any eigenvalue beyond this would displace the last one wanted. It is clear of all that are locked. */
  private bar(sign: Sign, widening: number): number {
    const { locked } = this;
    const slack = (pair: LockedPair): number => widening * this.slack(pair);
    let height = locked.rank(locked.last!.value) + slack(locked.last!);
    for (const pair of locked.pairs.toReversed()) {
      if (Math.abs(sign * pair.value - height) < slack(pair)) height = sign * pair.value + slack(pair);
    }
    return sign * height;
  }

  private slack({ value, uncertainty }: LockedPair): number {
    return TIE * this.tolerance * Math.abs(value) + uncertainty;
  }

  /** Rounds that have passed the bar have seen each distinct value, so a missed one is a copy of one that is locked. */
  private probe(sign: Sign, bar: number): boolean {
    const { locked, counter, pencil } = this;
    const nearest = locked.pairs.findLast((pair) => sign * pair.value > sign * bar);
    const searched = this.depth <= sign * bar;
    if (searched && !nearest) return true;
    const lead = searched ? Math.abs(nearest!.value - bar) : 0;
    const value =
      lead > 0
        ? nearest!.value - sign * Math.min(lead, NEAR_COPY * lead + WIDENING * this.slack(nearest!))
        : bar;
    return pencil.operator.vectors.space.scoped(() => {
      const operator = this.shifts.transformation(sign);
      return probeFindsNone(
        operator,
        locked.Z,
        operator.theta(value),
        Math.max(PROBE_STEPS, counter.matvecs),
        counter,
      );
    });
  }

  /** Goes on through changes of shift, until a round has ended by itself. */
  private runRound(sign: Sign, needed: number): Ending | undefined {
    const { counter, locked, shifts, x } = this;
    const { vectors } = this.pencil.operator;
    const goal = locked.pairs.length + needed;
    for (;;) {
      const outcome = vectors.space.scoped(() => {
        const operator = shifts.transformation(sign);
        shifts.beginRound(sign);
        if (!this.resuming) counter.randomStart(vectors, x);
        const isSlow = (record: IterationRecord): boolean => shifts.isSlow(record);
        const outcome = counter.interruptible(isSlow, () => ({
          ending: this.method(this.round(operator, sign, goal - locked.pairs.length), x, counter),
        }));
        // What a run that is cut short has reached is shown after the locked pairs.
        if (outcome?.ending && !locked.last) {
          locked.add(operator, x, { value: NaN, uncertainty: NaN, convergence: counter.takeConvergence() });
        }
        return outcome;
      });
      this.resuming = !outcome && locked.pairs.length < goal;
      if (!this.resuming) return outcome?.ending;
      shifts.approach(locked);
    }
  }

  private round(operator: Transformation, sign: Sign, needed: number): Round {
    const { locked, shifts, pencil, tolerance } = this;
    const accuracy = new Accuracy({ tolerance }, operator.norm);
    let largest = 0;
    return {
      operator,
      accuracy,
      locked: locked.Z,
      needed,
      lock: (z, theta, residual, convergence) => {
        const uncertainty = operator.residual(Math.max(residual, accuracy.goal(0)), theta);
        const [pair, x] =
          locked.add(operator, z, { value: operator.value(theta), uncertainty, convergence }) ?? [];
        shifts.noteProgress();
        largest = Math.max(largest, Math.abs(theta));
        this.depth = Math.min(this.depth, sign * operator.value(theta));
        // x = θ F⁻¹R z has a length of θ in M.
        if (pair && x && operator.norm === 0) {
          pair.uncertainty += pencil.operator.residual(
            (FACTOR_ROUNDING * absoluteForm(pencil.stiffness!, x)) / theta ** 2,
            0,
          );
        }
      },
      noteProgress: () => shifts.noteProgress(),
      wants: (theta) => {
        const resolvable = accuracy.resolves(theta, largest) && (operator.norm > 0 || theta > 0);
        if (!resolvable || locked.pairs.length === shifts.finite) return false;
        return !locked.last || sign * operator.value(theta) > sign * this.bar(sign, 1);
      },
    };
  }
}

function chooseMethod({ options }: ProductCounter): RoundMethod {
  if (options.method === 'krylov') return roundByLanczos;
  const tunedStop = !stopsByPaper(options);
  return options.lineSearch === 'exact' && tunedStop ? roundInSubspace : roundByDeflation;
}
