// When a search makes a factor, and where it puts the shift.
import { counted } from '../../base/format';
import type { IterationRecord } from '../../solver/types';
import { ROUNDING } from '../accuracy';
import type { FactorPlanner } from '../../linalg/factor/planner';
import type { ProductCounter } from '../product-counter';
import type { LockedPairs } from './locked-pairs';
import type { MassRoot } from './mass-root';
import type { Pencil } from './pencil';
import type { RoundingSizes } from './rayleigh-ritz';
import {
  directTransformation,
  type Shift,
  ShiftInvert,
  type Sign,
  type Transformation,
} from './transformation';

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
/** A new shift must be this many times nearer. If it would be very much nearer, the round has nearly converged. */
const NEARER = { least: 10, most: 1e7 };
/** A shift that has passed an eigenvalue goes back this many times as far from the estimate. */
const BACK_OFF = 8;

export class Shifts {
  static readonly TOO_LARGE = 'A sparse factor would not fit in memory, so the search went on without one.';

  /** The number of finite eigenvalues. */
  readonly finite: number;
  /** What rounding has followed: the operator's norm if it was used without a shift, and the largest shift. */
  readonly sizes: RoundingSizes = { norm: 0, shift: 0 };
  /** The iteration at which the first shift was taken. */
  private since?: number;
  /** The end that the present round works on. */
  private sign?: Sign;
  private inverse?: ShiftInvert;
  private readonly shifts = new Map<Sign, Shift | undefined>();
  private lastProgress = 0;
  /** Where the round stood when it was found slow, in the pencil's scale. */
  private slow = { estimate: NaN, margin: NaN };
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
      return this.since === 0
        ? ' The search used a sparse Cholesky factor.'
        : ` Progress was slow, so after ${counted(this.since, 'iteration')} the search used a sparse Cholesky factor.`;
    }
    if (this.planner?.tooLarge) return ` ${Shifts.TOO_LARGE}`;
    return this.denied
      ? ' A sparse factor would take too long to make, so the search went on without one.'
      : '';
  }

  /** The lowest eigenvalues of a definite matrix crowd together, so products alone are slow to part them. */
  startAtBottom(): void {
    const { pencil, planner } = this;
    const { mass } = pencil;
    if (!planner || (!mass && isPlainlyIndefinite(pencil))) return;
    const analysis = planner.within(mass ? Infinity : AT_ONCE * planner.iterationCost);
    this.denied = !analysis;
    if (!analysis && !mass) return;
    this.inverse = new ShiftInvert(pencil, this.root, analysis, this.counter);
    this.shifts.set(-1, this.inverse.lowestShift());
    if (this.shifts.get(-1)) this.since = 0;
  }

  /** It holds until the next factorisation, and lies in the caller's scope of the workspace. */
  transformation(sign: Sign): Transformation {
    const { pencil, root } = this;
    const shift = this.shifts.get(sign);
    this.sizes.shift = Math.max(this.sizes.shift, Math.abs(shift?.sigma ?? 0));
    if (shift) return this.inverse!.transformation(sign, shift);
    const direct = directTransformation(pencil, root, sign);
    this.sizes.norm = direct.norm;
    if (!this.denied) return direct;
    // Without a factor, the diagonal is the best W₀ for a stiffness. Elsewhere it only spoils the kept directions.
    const { entries, scale, least, greatest, sum } = pencil.operator.diagonal;
    return {
      ...direct,
      diagonal: { entries, scale: -scale, least: -greatest, greatest: -least, at: NaN, sum: -sum },
    };
  }

  beginRound(sign: Sign): void {
    this.sign = sign;
    this.noteProgress();
  }

  noteProgress(): void {
    this.lastProgress = this.counter.matvecs;
  }

  /** Whether a shift near the round's estimate would repay its factor. */
  isSlow({ estimate, residual }: IterationRecord): boolean {
    const { planner, counter } = this;
    const { operator } = this.pencil;
    const shift = this.shifts.get(this.sign!);
    const theta = operator.theta(estimate);
    this.slow = {
      estimate: theta,
      margin: operator.theta(residual) + ROUNDING * (shift ? Math.abs(theta) : 1),
    };
    if (!planner || !Number.isFinite(theta + this.slow.margin)) return false;
    if (!shift) return planner.isDue(counter.matvecs);
    const nearer = Math.abs(shift.sigma - theta) / this.slow.margin;
    return (
      this.factored &&
      counter.matvecs - this.lastProgress > Math.max(PATIENCE, 2 * planner.iterationsPerFactor) &&
      nearer > NEARER.least &&
      nearer < NEARER.most
    );
  }

  /** Puts the shift just beyond the estimate, with no eigenvalue beyond it that is not locked. */
  approach(locked: LockedPairs): void {
    const sign = this.sign!;
    const { estimate, margin } = this.slow;
    const inverse = this.makeFactor(Infinity)!;
    const reach = Math.abs((this.shifts.get(sign)?.sigma ?? Infinity) - estimate);
    this.since ??= this.counter.iterations;
    for (let distance = margin; 2 * distance < reach; distance *= BACK_OFF) {
      const sigma = estimate + sign * distance;
      const known = locked.beyond(sign, this.pencil.operator.value(sigma));
      if (inverse.countBeyond(sign, sigma, known) > known) continue;
      this.shifts.set(sign, { sigma, distance });
      return;
    }
  }

  /** The number of eigenvalues beyond `value`, if a factor can be afforded and its inertia is sound. */
  countBeyond(sign: Sign, value: number): number | undefined {
    const { planner, counter } = this;
    if (!planner) return undefined;
    const { iterationCost } = planner;
    if (iterationCost < QUICK_ORDERING * PROOF_OPERATIONS || counter.matvecs > ORDERING_PRODUCTS) {
      this.makeFactor(Math.max(PROOF_OPERATIONS, counter.matvecs * iterationCost));
    }
    if (!this.factored) return undefined;
    const count = this.inverse!.countBeyond(sign, this.pencil.operator.theta(value));
    return Number.isInteger(count) && this.inverse!.inertiaIsSound() ? count : undefined;
  }

  private makeFactor(mostOperations: number): ShiftInvert | undefined {
    const analysis = !this.inverse && this.planner!.within(mostOperations);
    if (analysis) this.inverse = new ShiftInvert(this.pencil, this.root, analysis, this.counter);
    return this.inverse;
  }
}

/** A semidefinite matrix has no negative diagonal entry, and a zero there only in a row of zeros. */
function isPlainlyIndefinite({ stiffness }: Pencil): boolean {
  const { starts, indices, diagonal } = stiffness!.stored;
  for (let i = 0; i < diagonal.length; i++) {
    if (diagonal[i] < 0) return true;
    for (let k = starts[i]; k < starts[i + 1]; k++)
      if (diagonal[i] === 0 || diagonal[indices[k]] === 0) return true;
  }
  return false;
}
