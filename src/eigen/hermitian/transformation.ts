// The symmetric operators whose top eigenvalues stand for an end of the pencil's spectrum. All act on z = Rᵀx, so a
// vector that one of them found is locked for all.
import { InputError } from '../../base/errors';
import { scaleFor } from '../accuracy';
import type { Analysis } from '../../linalg/factor/planner';
import { diagonalMatrix, SparseFactor } from '../../linalg/factor/sparse-factor';
import { NO_DIAGONAL, type Operator } from '../operator';
import type { ProductCounter } from '../product-counter';
import { conjugateGradients } from './conjugate-gradients';
import type { MassRoot } from './mass-root';
import type { Pencil, ScaledMatrix } from './pencil';

/** 1 for the top of the spectrum, −1 for the bottom. */
export type Sign = 1 | -1;

export interface Transformation extends Operator {
  /** The pencil's eigenvector x for the operator's z, at any length. They may be one array. Left out where it is z itself. */
  recover?(x: Float64Array, z: Float64Array): void;
}

/** A σ, and about how far the nearest eigenvalue that is sought lies from it. Both are in the pencil's scale. */
export interface Shift {
  sigma: number;
  distance: number;
}

/** The first shift lies this share of the least kᵢᵢ/mᵢᵢ below 0, so that a free structure's K − σM is definite. */
const FIRST_SHIFT = 1e-10;
/** A matrix that needs a shift beyond this share of its norm is indefinite. Without a mass, it is then taken as it is. */
const NEARLY_DEFINITE = 1e-6;
/** Until K − σM is definite, the shift goes so many times further. A far shift costs the values near 0 their digits. */
const RETREAT = { near: 1e3, far: 8, most: 24 };
/** Iterative refinement must shrink an error by this factor, for a factor's inertia to be the matrix's. */
const CONTRACTION = 0.25;

/** ±R⁻¹KR⁻ᵀ */
export function directTransformation(pencil: Pencil, root: MassRoot | undefined, sign: Sign): Transformation {
  const { operator, stiffness, mass } = pencil;
  const { vectors } = operator;
  const x = root && vectors.create();
  return {
    vectors,
    apply(z, product) {
      if (x) root.apply(x, z, 'solve', true);
      operator.apply(x ?? z, product);
      root?.apply(product, product, 'solve', false);
      if (sign < 0) vectors.scale(product, -1, product);
    },
    diagonal: NO_DIAGONAL,
    norm: (mass ? scaledNorm(stiffness!, mass) : operator.norm) || 1,
    value: (theta) => operator.value(sign * theta),
    theta: (value) => sign * operator.theta(value),
    residual: (residual, theta) => operator.residual(residual, sign * theta),
    recover: root && ((target, z) => root.apply(target, z, 'solve', true)),
  };
}

/** The largest row sum of K, once M's diagonal is scaled to 1. */
function scaledNorm({ stored, scale }: ScaledMatrix, mass: ScaledMatrix): number {
  const { starts, indices, real, diagonal } = stored;
  const weights = mass.stored.diagonal.map((entry) => 1 / Math.sqrt(mass.scale * entry));
  const sums = diagonal.map((entry, i) => Math.abs(scale * entry) * weights[i] ** 2);
  for (let i = 0; i < sums.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      const size = Math.abs(scale * real[k]) * weights[i] * weights[indices[k]];
      sums[i] += size;
      sums[indices[k]] += size;
    }
  }
  return sums.reduce((a, b) => Math.max(a, b));
}

/** Rᵀ F⁻¹ R with F = ±(σM − K), whose eigenvalues are 1/|σ − λ|. F is definite while no eigenvalue is beyond σ. */
export class ShiftInvert {
  private readonly factor?: SparseFactor;
  private readonly work: Float64Array;
  /** What `factor` holds. */
  private held?: { sign: Sign; sigma: number; beyond: number };

  /** Without an `analysis` there is no factor, and a solve is an iteration of its own. */
  constructor(
    private readonly pencil: Pencil,
    private readonly root: MassRoot | undefined,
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

  /** A shift below the whole spectrum, if one near 0 is; with a mass, wherever it is. */
  lowestShift(): Shift | undefined {
    const { stiffness, mass } = this.pencil;
    const distance = leastRatio(this.pencil);
    let sigma = -FIRST_SHIFT * distance;
    for (let retreats = 0; this.factor && this.countBeyond(-1, sigma, 0) > 0; retreats++) {
      const near = -sigma * RETREAT.near <= NEARLY_DEFINITE * stiffness!.norm;
      if (!near && !mass) return undefined;
      sigma *= near ? RETREAT.near : RETREAT.far;
      if (retreats === RETREAT.most && mass) {
        throw new InputError(
          'Some motion has neither mass nor a positive stiffness, as with a loose part or a Lagrange multiplier, so ' +
            'there is no lowest mode. Fix it, or give it a mass.',
        );
      }
    }
    return { sigma, distance: Math.max(distance, -sigma) };
  }

  /** Factors F, and returns the number of eigenvalues beyond σ: Infinity if that is over `most`, or is not known. */
  countBeyond(sign: Sign, sigma: number, most = Infinity): number {
    const { stiffness, mass, complex } = this.pencil;
    if (this.held?.sign === sign && this.held.sigma === sigma) return this.held.beyond;
    this.held = undefined;
    const copies = complex ? 2 : 1;
    const weights = [-sign * stiffness!.scale, sign * sigma * (mass?.scale ?? 1)];
    const beyond = this.factor!.factor(weights, copies * most) / copies;
    if (beyond < Infinity) this.held = { sign, sigma, beyond };
    return beyond;
  }

  /**
   * Without pivoting, an indefinite factor may be that of another matrix, F + E. Its inertia is F's if (F + E)⁻¹E
   * is a contraction, which iterative refinement measures.
   */
  inertiaIsSound(): boolean {
    const { vectors } = this.pencil.operator;
    const { sign, sigma, beyond } = this.held!;
    if (beyond === 0) return true;
    return vectors.space.scoped(() => {
      const [error, solved] = [this.counter.randomStart(vectors), vectors.create()];
      // The first step turns the error toward where it shrinks least.
      let length = 0;
      for (let step = 0; step < 2; step++) {
        if ((length = vectors.norm(error)) === 0) return true;
        this.multiply(sign, sigma, error, solved);
        this.factor!.solve(solved, solved);
        vectors.add(error, -1, solved);
      }
      return vectors.norm(error) < CONTRACTION * length;
    });
  }

  /** It holds until the next factorisation. */
  transformation(sign: Sign, { sigma, distance }: Shift): Transformation {
    const { root, factor, counter } = this;
    const { operator } = this.pencil;
    const { vectors } = operator;
    if (factor) this.countBeyond(sign, sigma);
    const solve = factor ? (x: Float64Array) => factor.solve(x, x) : this.iterativeSolver(sign, sigma);
    const scale = 1 / scaleFor(distance);
    const recover = (x: Float64Array, z: Float64Array): void => {
      vectors.scale(x, scale, z);
      root?.apply(x, x, 'multiply', false);
      if (factor) counter.matvecs++;
      solve(x);
    };
    return {
      vectors,
      apply(z, product) {
        recover(product, z);
        root?.apply(product, product, 'multiply', true);
      },
      diagonal: NO_DIAGONAL,
      norm: 0,
      value: (theta) => operator.value(sigma - (sign * scale) / theta),
      theta: (value) => (sign * scale) / (sigma - operator.theta(value)),
      residual: (residual, theta) => operator.residual((scale * residual) / theta / theta, 0),
      recover,
    };
  }

  /** product = F x */
  private multiply(sign: Sign, sigma: number, x: Float64Array, product: Float64Array): void {
    const { operator, mass } = this.pencil;
    operator.apply(x, product);
    mass?.apply(x, this.work);
    operator.vectors.combine(product, -sign, product, sign * sigma, mass ? this.work : x);
  }

  private iterativeSolver(sign: Sign, sigma: number): (x: Float64Array) => void {
    const { operator, stiffness, mass } = this.pencil;
    const { vectors } = operator;
    const inverse = vectors.create();
    vectors.combine(
      inverse,
      -sign * stiffness!.scale,
      stiffness!.stored.diagonal,
      sign * sigma * mass!.scale,
      mass!.stored.diagonal,
    );
    for (let i = 0; i < inverse.length; i++) inverse[i] = 1 / inverse[i];
    return conjugateGradients(
      vectors,
      (x, y) => this.multiply(sign, sigma, x, y),
      inverse,
      this.counter.pause,
    );
  }
}

/** The least positive kᵢᵢ/mᵢᵢ, which the lowest eigenvalue cannot exceed; 1 if there is none. */
function leastRatio({ stiffness, mass, complex }: Pencil): number {
  const { diagonal } = stiffness!.stored;
  let least = Infinity;
  for (let i = 0; i < diagonal.length; i++) {
    const ratio = (stiffness!.scale * diagonal[i]) / (mass ? mass.scale * mass.stored.diagonal[i] : 1);
    if (Number.isNaN(ratio)) {
      const row = (complex ? i >> 1 : i) + 1;
      throw new InputError(
        `Row ${row} has neither stiffness nor mass on its diagonal, as for an unused degree of freedom or a Lagrange ` +
          'multiplier. Remove it from both matrices.',
      );
    }
    if (ratio > 0 && ratio < least) least = ratio;
  }
  return least < Infinity ? least : 1;
}
