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
  /** The stored pairs are n conjugate steps with their images. */
  private isBasis = false;

  constructor(
    private readonly vectors: Vectors,
    initial: InitialMatrix,
  ) {
    this.hessian = new HessianEstimate(vectors, initial);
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
    this.isBasis = later === vectors.size;
    return true;
  }

  /**
   * The same in n² operations, not n³ (Powell, 1987). Plane rotations keep a basis conjugate, and turn it so that one
   * member lies along the new step s. The update then leaves each other image G z as it is, for z − (ȳᵀz/sᵀȳ) s.
   */
  absorbIntoBasis(pairs: readonly Pair[]): number | undefined {
    const { vectors } = this;
    const n = vectors.size;
    const wasBasis = this.isBasis && pairs.length === n + 1;
    this.isBasis = false;
    if (!wasBasis) return undefined;
    const [oldest, newest, spare] = [pairs[0], pairs[n], this.images[0]];

    // The coordinates of s, with each z scaled to zᵀG z = 1. If they do not give s back, conjugacy has worn off.
    const coordinates = this.curvatures;
    vectors.copy(spare, newest.s);
    for (let j = 0; j < n; j++) {
      const along = vectors.dot(pairs[j].y, newest.s) / pairs[j].sy;
      coordinates[j] = along * Math.sqrt(pairs[j].sy);
      vectors.add(spare, -along, pairs[j].s);
    }
    const length = vectors.norm(newest.s);
    if (!(vectors.norm(spare) <= SECANT_TOLERANCE * length)) return undefined;
    const dependent = pairs.findIndex(
      ({ s, sy }, j) => (Math.abs(coordinates[j]) * vectors.norm(s)) / Math.sqrt(sy) > TOLERANCE * length,
    );

    // The oldest pair gathers the part along s, and each later one keeps what is conjugate to that.
    let gathered = coordinates[0];
    for (let j = 1; j < n; j++) {
      const pair = pairs[j];
      const radius = Math.hypot(gathered, coordinates[j]);
      const [cos, sin] = radius > 0 ? [gathered / radius, coordinates[j] / radius] : [1, 0];
      const [a, b] = [1 / Math.sqrt(oldest.sy), 1 / Math.sqrt(pair.sy)];
      for (const part of ['s', 'y'] as const) {
        vectors.combine(spare, cos * a, oldest[part], sin * b, pair[part]);
        vectors.combine(pair[part], -sin * a, oldest[part], cos * b, pair[part]);
        vectors.copy(oldest[part], spare);
      }
      vectors.add(pair.s, -vectors.dot(newest.y, pair.s) / newest.sy, newest.s);
      [oldest.sy, pair.sy, gathered] = [1, 1, radius];
    }
    this.isBasis = true;
    return dependent;
  }
}
