// When a search makes a factor, and where it puts the shift.
import { InputError } from '../../base/errors';
import { counted } from '../../base/format';
import type { FactorPlanner } from '../../linalg/factor/planner';
import type { IterationRecord } from '../../solver/types';
import { ROUNDING } from '../accuracy';
import type { ProductCounter } from '../product-counter';
import type { LockedPairs } from './locked-pairs';
import type { MassRoot } from './root';
import { beyondFinite } from './massless';
import type { Pencil } from './pencil';
import type { RoundingSizes } from './rayleigh-ritz';
import { BOTTOM, heightIn, type Region, type Sign, type TOP, windowAbove } from './region';
import { type Shift, ShiftInvert } from './shift-invert';
import { directTransformation, type Transformation } from './transformation';

/** The lowest values get a factor at once, unless it costs more than this many iterations without one. */
const AT_ONCE = 4000;
/** A proof may take as long as the search did, or this many operations: about a tenth of a second. */
const PROOF_OPERATIONS = 2e9;
/** The ordering of a matrix whose iterations cost more than this share of that takes about as long by itself. */
const QUICK_ORDERING = 0.01;
/** After this many products a search has cost more than an ordering does. */
const ORDERING_PRODUCTS = 300;
/** Iterations that a shift is given for each eigenvalue, if a new factor costs no more. */
const PATIENCE = 30;
/** With a basis for several values, an iteration costs as much as this many without one. */
const BASIS_COST = 3;
/** A new shift must be this many times nearer. If it would be very much nearer, the round has nearly converged. */
const NEARER = { least: 10, most: 1e7 };
/** A shift that has passed an eigenvalue goes back this many times as far from the estimate. */
const BACK_OFF = 8;
/** A shift that follows a search goes in the widest gap among so many of the last values. */
const LAST_GAPS = 4;

/** Refinement gains about this factor at each step, from a shift that stands so many times the rounding away. */
const STAND_BACK = 16;

/** An eigenvalue lies about this near to the estimate. Both are in the matrix's units. */
export type Sighting = Pick<IterationRecord, 'estimate' | 'residual'>;

export class Shifts {
  static readonly TOO_LARGE = 'A sparse factor would not fit in memory, so the search went on without one.';

  /** The number of finite eigenvalues, or more. */
  finite: number;
  /** What rounding has followed: the operator's norm if it was used without a shift, and the largest shift. */
  readonly sizes: RoundingSizes = { norm: 0, shift: 0, refined: false };
  /** The iteration at which the first shift was taken. */
  private since?: number;
  private inverse?: ShiftInvert;
  private readonly shifts = new Map<Region, Shift | undefined>();
  /** The shift at a target. Buckling around 0 needs none. */
  private home?: Shift;
  private lastProgress = 0;
  /** How far a refined shift stands back, in the pencil's scale. */
  private margin = 0;
  /** Whether the lowest values were asked for, and had to do without a factor. */
  private denied = false;

  /** Without a `planner`, no factor is made. */
  constructor(
    private readonly pencil: Pencil,
    private readonly root: MassRoot | undefined,
    private readonly planner: FactorPlanner | undefined,
    private readonly counter: ProductCounter,
  ) {
    this.finite = root ? Math.floor(root.rank / (pencil.complex ? 2 : 1)) : pencil.order;
  }

  get factored(): boolean {
    return this.inverse?.factored ?? false;
  }

  /** For the message. */
  get note(): string {
    if (this.factored && this.since !== undefined) {
      const factor = `a sparse ${this.home || this.pencil.multipliers ? 'LDLᵀ' : 'Cholesky'} factor`;
      return this.since === 0
        ? ` The search used ${factor}.`
        : ` Progress was slow, so after ${counted(this.since, 'iteration')} the search used ${factor}.`;
    }
    if (this.planner?.tooLarge) return ` ${Shifts.TOO_LARGE}`;
    return this.denied
      ? ' A sparse factor would take too long to make, so the search went on without one.'
      : '';
  }

  /** The eigenvalues of a definite matrix crowd together at the end by 0, so products alone are slow to part them. */
  startAtEnd(end: typeof TOP | typeof BOTTOM): void {
    const { pencil, planner } = this;
    const { mass } = pencil;
    if (!planner || (!mass && reachesBeyondZero(pencil, end.sign))) return;
    const analysis = planner.within(mass ? Infinity : AT_ONCE * planner.iterationCost);
    this.denied = !analysis && end === BOTTOM;
    if (!analysis && !mass) return;
    this.inverse = new ShiftInvert(pencil, this.root, analysis, this.counter);
    this.shifts.set(end, this.inverse.outerShift(end.sign));
    if (this.shifts.get(end)) this.since = 0;
  }

  startAt(target: number): void {
    const { operator, reciprocal } = this.pencil;
    const inverse = this.makeFactor(Infinity);
    if (!inverse) {
      throw new InputError(
        'The values near a target need a sparse factor, and this one would not fit in memory.',
      );
    }
    this.since = 0;
    if (!reciprocal || target !== 0) this.home = inverse.shiftAt(operator.theta(target));
  }

  /** Each constraint on a motion with mass takes one finite eigenvalue away. This matters only if `count` comes near. */
  allowForConstraints(count: number): void {
    const { operator, multipliers, reciprocal } = this.pencil;
    if (reciprocal || multipliers === 0 || count <= this.finite - multipliers || !this.factored) return;
    const below = this.inverse!.countBeyond(-1, operator.theta(beyondFinite(this.pencil)));
    this.finite = Math.max(this.finite - multipliers, Math.min(this.finite, below));
  }

  /** It holds until the next factorisation, and lies in the caller's scope of the workspace. */
  transformation(region: Region): Transformation {
    const { pencil, root } = this;
    const shift = this.shiftFor(region);
    this.sizes.shift = Math.max(this.sizes.shift, Math.abs(shift?.sigma ?? 0));
    if (shift) {
      const { sign, sigma, distance } = shift;
      const taken = { sign, sigma: sigma + sign * this.margin, distance: distance + this.margin };
      return this.inverse!.transformation(taken, this.sizes.refined);
    }
    const direct = directTransformation(pencil, root, region.sign ?? 1);
    this.sizes.norm = direct.norm;
    if (!this.denied) return direct;
    // Without a factor, the diagonal is the best W₀ for a stiffness. Elsewhere it only spoils the kept directions.
    const { entries, scale, least, greatest, sum } = pencil.operator.diagonal;
    return {
      ...direct,
      diagonal: { entries, scale: -scale, least: -greatest, greatest: -least, at: NaN, sum: -sum },
    };
  }

  /** For Lanczos's method alone: works in the metric of M where that is safe, and `locked` with it. */
  dropRoot(locked: LockedPairs): void {
    const { mass, operator } = this.pencil;
    if (this.since === 0 && this.inverse!.dropRoot() && mass) {
      locked.Z.metric = { apply: mass.apply, scratch: operator.vectors.create() };
    }
  }

  /** From here on, solves are refined. The factor's own `rounding` moves the values by up to so much. */
  refine(rounding: number): void {
    const { operator, reciprocal } = this.pencil;
    // In buckling the rounding is that of the root.
    if (!this.factored || reciprocal) return;
    this.margin = STAND_BACK * operator.theta(rounding);
    this.sizes.refined = true;
  }

  /** Whether the shift has left the region's target. */
  isAway(region: Region): boolean {
    return !region.sign && this.shifts.has(region);
  }

  /** Only from the target itself are the nearest values sure to come first. */
  returnToTarget(region: Region): void {
    if (!region.sign) this.shifts.delete(region);
  }

  noteProgress(): void {
    this.lastProgress = this.counter.matvecs;
  }

  /** Whether a shift near the round's estimate would repay its factor. */
  isSlow(region: Region, sighting: Sighting, several: boolean): boolean {
    const { planner, counter } = this;
    const shift = this.shiftFor(region);
    const { estimate, margin } = this.inPencil(region, sighting);
    if (!planner || !Number.isFinite(estimate + margin)) return false;
    if (!shift) return planner.isDue(counter.matvecs * (several ? BASIS_COST : 1));
    const nearer = Math.abs(shift.sigma - estimate) / margin;
    return (
      this.factored &&
      counter.matvecs - this.lastProgress > Math.max(PATIENCE, 2 * planner.iterationsPerFactor) &&
      nearer > NEARER.least &&
      nearer < NEARER.most
    );
  }

  /** Whether there is a factor to be had: at any cost if it is `vital`, and otherwise at that of a proof. */
  affords(vital: boolean): boolean {
    return this.factored || this.planner?.within(vital ? Infinity : this.proofOperations) !== undefined;
  }

  /** Puts the shift just before the estimate. From an end, no eigenvalue beyond it may be unlocked. False if it stays. */
  approach(region: Region, sighting: Sighting, locked: LockedPairs): boolean {
    const { operator } = this.pencil;
    const { estimate, margin } = this.inPencil(region, sighting);
    const inverse = this.makeFactor(Infinity)!;
    const from = this.shiftFor(region)?.sigma ?? (region.sign ?? estimate) * Infinity;
    const reach = Math.abs(from - estimate);
    this.since ??= this.counter.iterations;
    for (let distance = margin; distance > 0 && 2 * distance < reach; distance *= BACK_OFF) {
      const sigma = estimate + (region.sign ?? Math.sign(from - estimate)) * distance;
      const sign = region.sign ?? inverse.signAt(sigma);
      const known = region.sign ? locked.above(region, sign * operator.value(sigma)) : this.pencil.order;
      if (inverse.countBeyond(sign, sigma, known) > known) continue;
      this.shifts.set(region, { sign, sigma, distance });
      return true;
    }
    return false;
  }

  /** Moves an end's shift up to the last values that are locked, if none was missed before those. */
  advance(region: Region, locked: LockedPairs): void {
    const { sign } = region;
    if (!sign || !this.factored || !this.shifts.get(region)) return;
    const heights = locked.pairs.map(({ value }) => heightIn(region, value)).sort((a, b) => b - a);
    // Copies are missed first among the last values of a round.
    for (const known of [heights.length, heights.length - 2 * LAST_GAPS]) {
      const last = heights.slice(Math.max(0, known - LAST_GAPS - 1), Math.max(0, known));
      const gaps = last.slice(1).map((height, k) => last[k] - height);
      const widest = Math.max(...gaps);
      const height = last[gaps.indexOf(widest)] - widest / 2;
      const [sigma, distance] = [sign * height, widest].map((value) => this.pencil.operator.theta(value));
      if (!(distance * NEARER.most > Math.abs(sigma))) continue;
      const beyond = locked.above(region, height);
      if (this.inverse!.countBeyond(sign, sigma, beyond) !== beyond) continue;
      this.shifts.set(region, { sign, sigma, distance });
      return;
    }
  }

  /** The number of the region's eigenvalues above a height, if a factor can be afforded and its inertia is sound. */
  countAbove({ sign, target }: Region, height: number): number | undefined {
    const { planner, counter } = this;
    if (!planner) return undefined;
    if (planner.iterationCost < QUICK_ORDERING * PROOF_OPERATIONS || counter.matvecs > ORDERING_PRODUCTS) {
      this.makeFactor(this.proofOperations);
    }
    if (!this.factored) return undefined;
    if (sign) return this.inverse!.provedCount(sign, this.pencil.operator.theta(sign * height));
    const [low, high] = windowAbove(target, height);
    const count = low < high ? this.countBelow(high) - this.countBelow(low) : 0;
    return count >= 0 ? count : undefined;
  }

  /** Up to a constant, and NaN if it is not known. Load factors are counted from 0. */
  private countBelow(value: number): number {
    const { operator, reciprocal } = this.pencil;
    if (reciprocal && value === 0) return 0;
    const sigma = operator.theta(value);
    const sign = this.inverse!.signAt(sigma);
    return (reciprocal ? sign : 1) * (this.inverse!.provedCount(sign, sigma) ?? NaN);
  }

  private shiftFor(region: Region): Shift | undefined {
    return this.shifts.get(region) ?? this.home;
  }

  private inPencil(region: Region, sighting: Sighting): Record<'estimate' | 'margin', number> {
    const { operator } = this.pencil;
    const estimate = operator.theta(sighting.estimate);
    const rounding = ROUNDING * (this.shiftFor(region) ? Math.abs(estimate) : 1);
    return { estimate, margin: sighting.residual / operator.residual(1, estimate) + rounding };
  }

  private get proofOperations(): number {
    return Math.max(PROOF_OPERATIONS, this.counter.matvecs * this.planner!.iterationCost);
  }

  private makeFactor(mostOperations: number): ShiftInvert | undefined {
    const analysis = !this.inverse && this.planner!.within(mostOperations);
    if (analysis) this.inverse = new ShiftInvert(this.pencil, this.root, analysis, this.counter);
    return this.inverse;
  }
}

/** A semidefinite matrix has no diagonal entry of the other sign, and a zero there only in a row of zeros. */
function reachesBeyondZero({ stiffness }: Pencil, sign: Sign): boolean {
  const { starts, indices, diagonal } = stiffness!.stored;
  for (let i = 0; i < diagonal.length; i++) {
    if (sign * diagonal[i] > 0) return true;
    for (let k = starts[i]; k < starts[i + 1]; k++)
      if (diagonal[i] === 0 || diagonal[indices[k]] === 0) return true;
  }
  return false;
}
