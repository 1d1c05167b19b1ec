// Solves with F = ±(σM − K), and the counts of eigenvalues that its inertia gives.
import { InputError } from '../../base/errors';
import type { Analysis } from '../../linalg/factor/planner';
import { diagonalMatrix, SparseFactor } from '../../linalg/factor/sparse-factor';
import { scaleFor } from '../accuracy';
import { NO_DIAGONAL } from '../operator';
import type { ProductCounter } from '../product-counter';
import { conjugateGradients } from './conjugate-gradients';
import type { MassRoot } from './root';
import { looseMotion, refuseLooseMotion } from './massless';
import type { Pencil } from './pencil';
import type { Sign } from './region';
import type { Transformation } from './transformation';

/** A σ, and about how far the nearest eigenvalue that is sought lies from it. Both are in the pencil's scale. */
export interface Shift {
  sign: Sign;
  sigma: number;
  distance: number;
}

/** The first shift lies this share of the least kᵢᵢ/mᵢᵢ below 0, so that a free structure's K − σM is definite. */
const FIRST_SHIFT = 1e-10;
/** A matrix that needs a shift beyond this share of its norm is indefinite. Without a mass, it is then taken as it is. */
const NEARLY_DEFINITE = 1e-6;
/** Until K − σM is definite, the shift goes so many times further. A far shift costs the values near 0 their digits. */
const RETREAT = { near: 1e3, far: 8, most: 24 };
/** A target may be an eigenvalue, so its shift is set off by these shares of it and of the least kᵢᵢ/mᵢᵢ. */
const OFFSET = { ofTarget: 1e-10, ofRatio: 1e-13, tries: 12 };
/** Iterative refinement must shrink an error by this factor, for a factor's inertia to be the matrix's. */
const CONTRACTION = 0.25;

/** Rows are even if their kᵢᵢ/mᵢᵢ are within this factor. */
const EVEN_ROWS = 1e4;
/** The steps of iterative refinement in a refined solve. */
const REFINEMENTS = 4;

/** Rᵀ F⁻¹ R, whose eigenvalues are ±1/(σ − λ). F is definite while no eigenvalue is beyond σ, and no row is a multiplier's. */
export class ShiftInvert {
  private readonly factor?: SparseFactor;
  private readonly work: Float64Array;
  /** What `factor` holds. */
  private held?: { sign: Sign; sigma: number; beyond: number };
  private rootless = false;

  /** Without an `analysis` there is no factor, and a solve is an iteration of its own. */
  constructor(
    private readonly pencil: Pencil,
    private root: MassRoot | undefined,
    analysis: Analysis | undefined,
    private readonly counter: ProductCounter,
  ) {
    const { vectors } = pencil.operator;
    this.work = vectors.create();
    const mass = pencil.mass?.stored ?? diagonalMatrix(vectors.create().fill(1));
    this.factor =
      analysis && new SparseFactor(vectors, [pencil.stiffness!.stored, mass], analysis, counter.pause);
  }

  get factored(): boolean {
    return this.factor !== undefined;
  }

  /**
   * From here on the operator is F⁻¹M, on x itself and symmetric in the metric of M, which saves two sweeps through a
   * factor in four. Rounding then lingers in rows of little mass or great stiffness, so it is false if there are any.
   */
  dropRoot(): boolean {
    const { operator, stiffness, mass, reciprocal } = this.pencil;
    if (reciprocal || !this.factor || (this.root && !this.root.wellConditioned)) return false;
    const { diagonal } = stiffness!.stored;
    const most = (EVEN_ROWS * leastRatio(this.pencil) * (mass?.scale ?? 1)) / stiffness!.scale;
    for (let i = 0; i < operator.vectors.size; i++) {
      if (Math.abs(diagonal[i]) > most * (mass?.stored.diagonal[i] ?? 1)) return false;
    }
    this.root = undefined;
    return (this.rootless = true);
  }

  /** A shift beyond an end of the spectrum, if one near 0 is; with a mass, wherever it is. */
  outerShift(sign: Sign): Shift | undefined {
    const { stiffness, mass } = this.pencil;
    const distance = leastRatio(this.pencil);
    let sigma = sign * FIRST_SHIFT * distance;
    for (let retreats = 0; this.factor && this.countBeyond(sign, sigma, 0) !== 0; retreats++) {
      const near = sign * sigma * RETREAT.near <= NEARLY_DEFINITE * stiffness!.norm;
      if (!near && !mass) return undefined;
      sigma *= near ? RETREAT.near : RETREAT.far;
      if (retreats === RETREAT.most && mass) throw looseMotion(this.pencil);
    }
    this.refuseSingularPair();
    return { sign, sigma, distance: Math.max(distance, sign * sigma) };
  }

  /** A shift just beside θ, wherever in the spectrum that is. */
  shiftAt(theta: number): Shift {
    const ratio = leastRatio(this.pencil);
    let offset = OFFSET.ofTarget * Math.abs(theta) + (this.pencil.reciprocal ? 0 : OFFSET.ofRatio * ratio);
    for (let tries = 0; tries < OFFSET.tries; tries++, offset *= RETREAT.near) {
      const sigma = theta - offset;
      const sign = this.signAt(sigma);
      if (this.countBeyond(sign, sigma) === Infinity) continue;
      this.refuseSingularPair();
      return { sign, sigma, distance: Math.abs(theta) || ratio };
    }
    throw looseMotion(this.pencil);
  }

  /** The side from which the eigenvalues up to σ can be counted, wherever it is. */
  signAt(sigma: number): Sign {
    return this.pencil.reciprocal && sigma > 0 ? 1 : -1;
  }

  /**
   * Factors F, and returns the number of eigenvalues beyond σ: Infinity if that is over `most`, or is not known. Each
   * multiplier adds a negative pivot that stands for no eigenvalue.
   */
  countBeyond(sign: Sign, sigma: number, most = Infinity): number {
    const { complex, multipliers } = this.pencil;
    if (this.held?.sign === sign && this.held.sigma === sigma) return this.held.beyond;
    this.held = undefined;
    const copies = complex ? 2 : 1;
    const beyond =
      this.factor!.factor(this.weights(sign, sigma), copies * (most + multipliers)) / copies - multipliers;
    if (beyond < Infinity) this.held = { sign, sigma, beyond };
    return beyond;
  }

  /**
   * The same, if it can be trusted. The factor is that of another matrix, F + E, whose inertia is F's if (F + E)⁻¹E is
   * a contraction. Iterative refinement measures that.
   */
  provedCount(sign: Sign, sigma: number): number | undefined {
    const { vectors } = this.pencil.operator;
    const count = this.countBeyond(sign, sigma);
    if (!Number.isInteger(count)) return undefined;
    return vectors.space.scoped(() => {
      const [error, solved] = [this.counter.randomStart(vectors), vectors.create()];
      // The first step turns the error toward where it shrinks least.
      let length = 0;
      for (let step = 0; step < 2; step++) {
        if ((length = vectors.norm(error)) === 0) return count;
        this.multiply(sign, sigma, error, solved, true);
        this.factor!.solve(solved, solved);
        vectors.add(error, -1, solved);
      }
      return vectors.norm(error) < CONTRACTION * length ? count : undefined;
    });
  }

  /** It holds until the next factorisation. A `refined` one is free of the factor's rounding, and five times as slow. */
  transformation({ sign, sigma, distance }: Shift, refined: boolean): Transformation {
    const { root, factor, counter, work } = this;
    const { operator, reciprocal, multipliers } = this.pencil;
    const { vectors } = operator;
    if (factor) this.countBeyond(sign, sigma);
    const solve = factor ? this.directSolver(sign, sigma, refined) : this.iterativeSolver(sign, sigma);
    const scale = 1 / scaleFor(distance);
    const weight = this.rootless && this.pencil.mass?.apply;
    const halfway = (x: Float64Array, z: Float64Array): void => {
      if (weight) weight(z, x);
      vectors.scale(x, scale, weight ? x : z);
      root?.apply(x, x, 'multiply', false);
      if (factor) counter.matvecs++;
      solve(x);
    };
    const inPencil = (theta: number): number => sigma - (sign * scale) / theta;
    return {
      vectors,
      apply(z, product) {
        halfway(product, z);
        root?.apply(product, product, 'multiply', true);
        if (!root || !reciprocal || multipliers === 0) return;
        // The part of z that breaks the constraints gets the θ of an infinite load factor, in place of that of 0.
        root.apply(work, z, 'solve', true);
        root.apply(work, work, 'multiply', true);
        vectors.add(work, -1, z);
        vectors.add(product, (-sign * scale) / sigma, work);
      },
      diagonal: NO_DIAGONAL,
      norm: 0,
      value: (theta) => operator.value(inPencil(theta)),
      theta: (value) => (sign * scale) / (sigma - operator.theta(value)),
      residual: (residual, theta) => operator.residual((scale * residual) / theta / theta, inPencil(theta)),
      recover: this.rootless
        ? undefined
        : (x, z) => {
            halfway(x, z);
            root?.purify?.(x);
          },
    };
  }

  private weights(sign: Sign, sigma: number): [stiffness: number, mass: number] {
    const { stiffness, mass } = this.pencil;
    return [-sign * stiffness!.scale, sign * sigma * (mass?.scale ?? 1)];
  }

  private refuseSingularPair(): void {
    const { pencil, root, factor, counter } = this;
    const { vectors } = pencil.operator;
    if (!factor || !root || pencil.reciprocal || root.rank === vectors.size) return;
    const isRuledOut = (): boolean => {
      const sizes = factor.rowSizes(this.weights(this.held!.sign, this.held!.sigma));
      return vectors.space.scoped(() =>
        refuseLooseMotion(pencil, factor, sizes, counter.randomStart(vectors)),
      );
    };
    // A rigid motion, or a mode at the target, is out of the way of a shift well below 0.
    if (!isRuledOut() && this.countBeyond(-1, -leastRatio(pencil)) < Infinity) isRuledOut();
  }

  /** product = F x */
  private multiply(sign: Sign, sigma: number, x: Float64Array, product: Float64Array, precise = false): void {
    const { operator, mass } = this.pencil;
    (precise ? this.pencil.precise : operator.apply)(x, product);
    mass?.apply(x, this.work);
    operator.vectors.combine(product, -sign, product, sign * sigma, mass ? this.work : x);
  }

  private directSolver(sign: Sign, sigma: number, refined: boolean): (x: Float64Array) => void {
    const [factor, { vectors }] = [this.factor!, this.pencil.operator];
    if (!refined) return (x) => factor.solve(x, x);
    const [side, change] = [vectors.create(), vectors.create()];
    return (x) => {
      vectors.copy(side, x);
      factor.solve(x, x);
      for (let step = 0; step < REFINEMENTS; step++) {
        this.multiply(sign, sigma, x, change, true);
        vectors.add(change, -1, side);
        factor.solve(change, change);
        vectors.add(x, -1, change);
      }
    };
  }

  private iterativeSolver(sign: Sign, sigma: number): (x: Float64Array) => void {
    const { operator, stiffness, mass, multipliers } = this.pencil;
    if (multipliers > 0) {
      throw new InputError(
        'Lagrange multipliers need a sparse factor, and this one would not fit in memory.',
      );
    }
    const { vectors } = operator;
    const inverse = vectors.create();
    const [ofStiffness, ofMass] = this.weights(sign, sigma);
    vectors.combine(inverse, ofStiffness, stiffness!.stored.diagonal, ofMass, mass!.stored.diagonal);
    for (let i = 0; i < inverse.length; i++) inverse[i] = 1 / inverse[i];
    return conjugateGradients(
      vectors,
      (x, y) => this.multiply(sign, sigma, x, y),
      inverse,
      this.counter.pause,
    );
  }
}

/** The least |kᵢᵢ|/mᵢᵢ but 0, which the lowest eigenvalue cannot exceed; 1 if there is none. */
function leastRatio({ stiffness, mass }: Pencil): number {
  const { diagonal } = stiffness!.stored;
  let least = Infinity;
  for (let i = 0; i < diagonal.length; i++) {
    const ratio =
      Math.abs(stiffness!.scale * diagonal[i]) / (mass ? mass.scale * mass.stored.diagonal[i] : 1);
    if (ratio > 0 && ratio < least) least = ratio;
  }
  return least < Infinity ? least : 1;
}
