// Several eigenvalues of a pencil, and one where that takes a mass or a factor. Rounds from random starts lock
// eigenpairs, until the inertia of a factor, or else a probe, shows that none was missed.
import { Accuracy, BASIS_ERROR, ROUNDING } from '../accuracy';
import type { Ending } from '../eigenpair';
import { probeFindsNone } from '../krylov/probe';
import type { ProductCounter } from '../product-counter';
import type { Round, RoundMethod } from '../round';
import type { LockedPair, LockedPairs } from './locked-pairs';
import { type Pencil, roundingOf } from './pencil';
import { heightIn, type Region } from './region';
import type { Shifts, Sighting } from './shifts';
import type { Transformation } from './transformation';

/** Values within this share of the tolerance of the last one wanted are as good as it. */
const TIE = 0.05;
/** How much further from the last value a second count is taken, if the first is not sound. It stays within the tolerance. */
const WIDENING = 16;
/** A probe for copies of a value also sees all within this share of the way from there to the last one wanted. */
const NEAR_COPY = 0.01;
/** A probe may take this many steps, or as many products as the search has. */
const PROBE_STEPS = 200;
/** An error of this share of the smallest row is sharp enough for any value, even 0. */
const SHARP = 100 * ROUNDING;
/** The shift follows a round that has locked so many. */
const LONG_ROUND = 10;

/** What is known of the eigenvalues that have not been locked. An `unsound` factor cannot count them. */
export type Completeness = 'whole' | 'proved' | 'probed' | 'missing' | 'unsound';

export interface Approach {
  method: RoundMethod;
  tolerance: number;
  /** Rounds end by the paper's rule, which asks nothing of a value's error. */
  paperRule: boolean;
  /** The vector that the first round starts from. */
  start?: Float64Array;
}

export class SeveralSearch {
  /** The vector that the next round starts from, if `resuming`. */
  private readonly x: Float64Array;
  private resuming: boolean;
  /** The lowest height that the present region's rounds have come to. */
  private depth = Infinity;
  /** A value that the round left unlocked, since its operator cannot tell it finely enough and a nearer shift could. */
  private blurred?: Sighting;

  constructor(
    private readonly pencil: Pencil,
    private readonly locked: LockedPairs,
    private readonly shifts: Shifts,
    private readonly approach: Approach,
    private readonly counter: ProductCounter,
  ) {
    this.x = approach.start ?? pencil.operator.vectors.create();
    this.resuming = approach.start !== undefined;
  }

  /** Locks all the wanted eigenvalues of a region. Returns how the search ended if it was cut short. */
  exhaust(region: Region): Completeness | Ending {
    const { locked, shifts } = this;
    this.depth = Infinity;
    while (!locked.last) {
      const before = locked.pairs.length;
      const ending = this.runRound(region, locked.count - before);
      if (ending) return ending;
      if (locked.last) break;
      if (locked.pairs.length === before) return 'missing';
      if (locked.pairs.length >= before + LONG_ROUND) shifts.advance(region, locked);
    }
    for (let widening = 1; ;) {
      if (locked.pairs.length === shifts.finite) return 'whole';
      const bar = this.bar(region, widening);
      const total = shifts.countAbove(region, bar) ?? NaN;
      const missing = (): number => total - locked.above(region, bar);
      if (missing() === 0) return 'proved';
      const counted = missing() > 0;
      const mayWiden = widening === 1 && shifts.factored;
      if (!counted && !mayWiden) {
        if (shifts.factored || !region.sign) return 'unsound';
        if (this.probe(region, region.sign, bar)) return 'probed';
      }

      // The count holds while rounds make it up, so they need no new factor.
      let gains = 0;
      for (let gained = counted || !mayWiden; gained; gained &&= counted && this.mayGain(region)) {
        const present = this.bar(region, widening);
        const before = locked.above(region, present);
        const ending = this.runRound(region, counted ? Math.min(missing(), locked.count) : 1);
        if (ending) return ending;
        if (missing() === 0) return 'proved';
        gained = locked.above(region, present) > before;
        if (gained) gains++;
      }
      if (gains > 0) continue;
      if (!mayWiden) return counted ? 'missing' : 'probed';
      widening = WIDENING;
    }
  }

  /** Whether some locked value is clearly better than the last one wanted, so that a copy of it would count. */
  private mayGain(region: Region): boolean {
    return (
      this.locked.pairs.length < this.shifts.finite && this.locked.above(region, this.bar(region, 1)) > 0
    );
  }

  /** Any eigenvalue above this height would displace the last one wanted. It is clear of all that are locked. */
  private bar(region: Region, widening: number): number {
    const { locked } = this;
    const slack = (pair: LockedPair): number => widening * this.slack(pair);
    let height = locked.rank(locked.last!.value) + slack(locked.last!);
    for (const pair of locked.pairs.toReversed()) {
      const own = heightIn(region, pair.value);
      if (Math.abs(own - height) < slack(pair)) height = own + slack(pair);
    }
    return height;
  }

  private slack({ value, uncertainty, rounding }: LockedPair): number {
    return TIE * this.approach.tolerance * Math.abs(value) + uncertainty + 2 * rounding;
  }

  /** Rounds that have passed the bar have seen each distinct value, so a missed one is a copy of one that is locked. */
  private probe(region: Region, sign: number, bar: number): boolean {
    const { locked, counter, pencil } = this;
    const nearest = locked.pairs.findLast((pair) => sign * pair.value > bar);
    const searched = this.depth <= bar;
    if (searched && !nearest) return true;
    const lead = searched ? sign * nearest!.value - bar : 0;
    const height =
      lead > 0 ? bar + Math.max(0, (1 - NEAR_COPY) * lead - WIDENING * this.slack(nearest!)) : bar;
    return pencil.operator.vectors.space.scoped(() => {
      const operator = this.shifts.transformation(region);
      const steps = Math.max(PROBE_STEPS, counter.matvecs);
      return probeFindsNone(operator, locked.Z, operator.theta(sign * height), steps, counter);
    });
  }

  /** Goes on through changes of shift, until a round has ended by itself. */
  private runRound(region: Region, needed: number): Ending | undefined {
    const { counter, locked, shifts, x } = this;
    const { vectors } = this.pencil.operator;
    const goal = locked.pairs.length + needed;
    shifts.returnToTarget(region);
    for (let demanding = !this.approach.paperRule; ;) {
      const slow: Sighting = { estimate: NaN, residual: NaN };
      const before = locked.pairs.length;
      const outcome = vectors.space.scoped(() => {
        const operator = shifts.transformation(region);
        shifts.noteProgress();
        // Beyond an end's shift θ is negative, and so far from those that are sought.
        locked.settle((value) => Boolean(region.sign) && operator.norm === 0 && operator.theta(value) < 0);
        if (!this.resuming) counter.randomStart(vectors, x);
        const round = this.round(operator, region, goal - before, demanding);
        const outcome = counter.interruptible(
          ({ estimate, residual }) =>
            shifts.isSlow(region, Object.assign(slow, { estimate, residual }), locked.count > 1),
          () => ({ ending: this.approach.method(round, x, counter) }),
        );
        // What a run that is cut short has reached is shown after the locked pairs.
        if (outcome?.ending && !locked.last) locked.addUnfinished(operator, x, counter.takeConvergence());
        return outcome;
      });
      const { blurred } = this;
      this.blurred = undefined;
      this.resuming = !outcome && !blurred && locked.pairs.length < goal;
      if (this.resuming) shifts.approach(region, slow, locked);
      else if (!blurred || outcome?.ending || locked.pairs.length >= goal) return outcome?.ending;
      else demanding = shifts.approach(region, blurred, locked) || locked.pairs.length > before;
    }
  }

  /** Unless it is `demanding`, it takes a value however blurred. */
  private round(operator: Transformation, region: Region, needed: number, demanding: boolean): Round {
    const { locked, shifts, pencil } = this;
    const accuracy = new Accuracy(this.approach, operator.norm);
    const heightOf = (theta: number): number => heightIn(region, operator.value(theta));
    let largest = 0;
    return {
      operator,
      accuracy,
      locked: locked.Z,
      needed,
      ...(!region.sign && { rank: shifts.isAway(region) ? Math.abs : heightOf }),
      lock: (z, theta, residual, convergence) => {
        largest = Math.max(largest, Math.abs(theta));
        const value = operator.value(theta);
        const uncertainty = operator.residual(
          Math.max(residual, accuracy.goal(0), BASIS_ERROR * largest),
          theta,
        );
        // A load factor whose reciprocal cannot be told from 0 is infinite, and so are all after it.
        if (pencil.reciprocal && !(uncertainty < Math.abs(value) / 2) && locked.pairs.length > 0) {
          locked.count = Math.min(locked.count, locked.pairs.length);
          return;
        }
        if (demanding && this.isBlurred(value, uncertainty))
          this.blurred ??= { estimate: value, residual: uncertainty };
        if (this.blurred) return;
        const [pair, x] = locked.add(operator, z, { value, uncertainty, rounding: 0, convergence }) ?? [];
        if (pair && x && (operator.norm === 0 || pencil.mass)) pair.rounding = roundingOf(pencil, x, value);
        shifts.noteProgress();
        this.depth = Math.min(this.depth, heightOf(theta));
      },
      noteProgress: () => shifts.noteProgress(),
      wants: (theta) => {
        const resolvable =
          accuracy.resolves(theta, largest) && (operator.norm > 0 || theta > 0 || !region.sign);
        if (!resolvable || this.blurred || locked.pairs.length === shifts.finite) return false;
        return !locked.last || heightOf(theta) > this.bar(region, 1);
      },
    };
  }

  /** An operator blurs a value that is small next to its norm, or to the distance from its shift. */
  private isBlurred(value: number, uncertainty: number): boolean {
    const { pencil, shifts, counter } = this;
    const accuracy = new Accuracy(counter.options);
    const excess = uncertainty - accuracy.tolerance * Math.abs(value);
    if (!(excess > 0 && excess > SHARP * pencil.leastRow())) return false;
    return shifts.affords(!accuracy.settles(value, uncertainty, pencil.leastRow));
  }
}
