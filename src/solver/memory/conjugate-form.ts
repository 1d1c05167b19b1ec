import { PairTable } from '../../linalg/pair-table';
import type { Vectors } from '../../linalg/vectors';
import type { AggregationForm } from './aggregation';
import { TOLERANCE, type Dependence } from './dependence';
import { HessianEstimate } from './hessian-estimate';
import type { InitialMatrix } from './initial-matrix';
import type { Pair } from './memory';

/** G must reproduce the newest pair, G s = ȳ, to this relative error, or rounding has spoilt it. */
const SECANT_TOLERANCE = 1e-6;
/** The share of the dependent step's curvature, and of its G-norm, that may lie outside the later steps' span. */
const OUTSIDE_TOLERANCE = 1e-4;

/**
 * Replaces the later pairs by (z, G z), where G = W⁻¹ and the z are the later steps made conjugate in G, newest
 * first. This leaves W as it is, because W and the matrix from the pairs before j agree as quadratic forms on
 * the complement of the steps' span. Unlike real steps, the z are far from collinear.
 */
export class ConjugateForm implements AggregationForm {
  private readonly hessian: HessianEstimate;
  private readonly images: Float64Array[] = [];
  private readonly curvatures: number[] = [];
  /** The stored pairs are n conjugate steps with their images, and the table holds them. */
  private isBasis = false;
  private readonly table: PairTable;
  private basis?: Pair[];

  constructor(
    private readonly vectors: Vectors,
    private readonly initial: InitialMatrix,
  ) {
    this.hessian = new HessianEstimate(vectors, initial);
    this.table = new PairTable(vectors);
  }

  absorb(pairs: readonly Pair[], { index, basis }: Dependence): boolean {
    const { vectors, images, curvatures } = this;
    const later = pairs.length - 1 - index;
    const z = basis.columns;
    // A part of the step that is short but points up a steep wall carries most of what the pair knows. So what
    // lies outside the span must be small by two measures that do not depend on the variables' units.
    const dependent = pairs[index];
    const outside = basis.factor[later][later];
    if (!(Math.abs(outside * vectors.dot(z[later], dependent.y)) <= OUTSIDE_TOLERANCE * dependent.sy))
      return false;
    if (!this.hessian.build(pairs, pairs.length)) return false;

    // Gram–Schmidt in the G inner product. Column `later` is what the dependent step has outside the span.
    for (let i = 0; i <= later; i++) {
      this.hessian.apply((images[i] ??= vectors.create()), z[i]);
      for (let k = 0; k < i; k++) {
        const along = vectors.dot(z[i], images[k]) / curvatures[k];
        vectors.add(z[i], -along, z[k]);
        vectors.add(images[i], -along, images[k]);
      }
      curvatures[i] = vectors.dot(z[i], images[i]);
      if (i < later && !(curvatures[i] > 0)) return false;
    }

    const newest = pairs[pairs.length - 1];
    const length = basis.factor[0][0];
    if (!(Math.abs((curvatures[0] * length * length) / newest.sy - 1) <= SECANT_TOLERANCE)) return false;
    if (!(outside * Math.sqrt(Math.abs(curvatures[later]) / dependent.sy) <= OUTSIDE_TOLERANCE)) return false;

    // The newest pair is its own (z, G z).
    for (let i = 1; i < later; i++) {
      const pair = pairs[pairs.length - 1 - i];
      vectors.copy(pair.s, z[i]);
      vectors.copy(pair.y, images[i]);
      pair.sy = curvatures[i];
    }
    if (later === vectors.size) this.adopt(pairs.slice(index + 1));
    return true;
  }

  /**
   * The same in n² operations, not n³ (Powell, 1987). Plane rotations keep a basis conjugate, and turn it so that one
   * member lies along the new step s. The update then leaves each other image G z as it is, for z − (ȳᵀz/sᵀȳ) s.
   */
  absorbIntoBasis(pairs: readonly Pair[]): number | undefined {
    const { vectors, table } = this;
    const n = vectors.size;
    const wasBasis = this.isBasis && pairs.length === n + 1;
    this.isBasis = false;
    if (!wasBasis) return undefined;
    // If the coordinates of s do not give it back, conjugacy has worn off.
    const newest = pairs[n];
    const length = vectors.norm(newest.s);
    if (!(vectors.norm(this.resolve(newest)) <= SECANT_TOLERANCE * length)) return undefined;
    let dependent = 0;
    while (
      dependent < n - 1 &&
      Math.abs(table.coordinate(dependent)) * vectors.norm(pairs[dependent].s) <= TOLERANCE * length
    )
      dependent++;
    this.turn(pairs, newest);
    table.set(n - 1, newest.s, newest.y, newest.sy);
    this.isBasis = true;
    return dependent;
  }

  /** The axes are conjugate for a diagonal W₀. Each pair in turn is absorbed into them, as above. */
  completeBasis(pairs: readonly Pair[]): void {
    const { vectors, initial } = this;
    const basis = (this.basis ??= Array.from({ length: vectors.size }, () => ({
      s: vectors.create(),
      y: vectors.create(),
      sy: NaN,
    })));
    const copy = (target: Pair, { s, y, sy }: Pair): void => {
      vectors.copy(target.s, s);
      vectors.copy(target.y, y);
      target.sy = sy;
    };
    basis.forEach((axis, i) => {
      axis.s.fill(0)[i] = 1;
      initial.applyInverse(axis.y, axis.s);
      axis.sy = axis.y[i];
    });
    this.adopt(basis);
    for (const pair of pairs) {
      this.resolve(pair);
      this.turn(basis, pair);
      copy(basis[0], pair);
      this.table.set(basis.length - 1, basis[0].s, basis[0].y, pair.sy);
      basis.push(basis.shift()!);
    }
    basis.forEach((pair, i) => copy(pairs[i + 1], pair));
    this.adopt(pairs.slice(1));
  }

  descendInBasis(pairs: readonly Pair[], gradient: Float64Array, direction: Float64Array): boolean {
    if (!this.isBasis || pairs.length !== this.vectors.size) return false;
    this.table.descend(gradient, direction);
    return true;
  }

  private adopt(basis: readonly Pair[]): void {
    basis.forEach(({ s, y, sy }, j) => this.table.set(j, s, y, sy));
    this.isBasis = true;
  }

  /** Finds the coordinates of s in the table's basis, and returns what they leave of it. */
  private resolve({ s, y }: Pair): Float64Array {
    const { vectors } = this;
    const rest = (this.images[0] ??= vectors.create());
    vectors.copy(rest, s);
    this.table.resolve(s, y, rest);
    return rest;
  }

  /** Leaves the first of the basis redundant, and the rest a basis together with the pair. */
  private turn(basis: readonly Pair[], { s, sy }: Pair): void {
    this.table.turn(s, sy);
    for (let j = 1; j < this.vectors.size; j++) basis[j].sy = 1;
  }
}
