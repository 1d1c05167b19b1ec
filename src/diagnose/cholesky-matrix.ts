import type { InitialMatrix } from '../solver/memory/initial-matrix';

/** A pivot below this share of its diagonal entry is within the error of a Hessian from differences. */
const UNRESOLVED = 1e-9;

/** A Hessian over some of the variables. `rows[a][b]` belongs to `variables[a]` and `variables[b]`. */
export interface DenseHessian {
  variables: number[];
  rows: Float64Array[];
}

/** One step of the elimination. */
export interface Pivot {
  variable: number;
  /** The curvature in this variable while the earlier ones follow it, and with them held. */
  curvature: number;
  diagonal: number;
  /** The curvature is positive beyond doubt. */
  isResolved: boolean;
}

/**
 * W₀ = H⁻¹ for a measured H, by an LDLᵀ factorisation that takes the stiffest variable first. So the last pivots
 * show where H is singular or indefinite; there W₀ takes their absolute values, which keeps it positive definite.
 */
export class CholeskyMatrix implements InitialMatrix {
  readonly unscaled = false;
  readonly pivots: Pivot[] = [];
  /** For each resolved pivot, its column of L by variable. */
  private readonly columns: [variable: number, multiplier: number][][] = [];
  private readonly diagonal: Float64Array;

  /** `size` is each variable's unit, and `fallback` the curvature to assume where H gives none. */
  constructor(
    { variables, rows }: DenseHessian,
    isLeftOut: (variable: number) => boolean,
    size: Float64Array,
    fallback: Float64Array,
  ) {
    this.diagonal = fallback.slice();
    const schur = rows.map((row) => row.slice());
    let left = [...variables.keys()].filter((a) => !isLeftOut(variables[a]));
    const isResolved = (a: number): boolean => schur[a][a] > UNRESOLVED * Math.abs(rows[a][a]);
    const stiffness = (a: number, curvature: number): number =>
      Math.sqrt(Math.abs(curvature)) * size[variables[a]];
    const rank = (a: number): number =>
      isResolved(a) ? stiffness(a, schur[a][a]) : -1 / stiffness(a, rows[a][a]);
    while (left.length > 0) {
      const p = left.reduce((best, a) => (rank(a) > rank(best) ? a : best));
      left = left.filter((a) => a !== p);
      const [variable, curvature, diagonal] = [variables[p], schur[p][p], Math.abs(rows[p][p])];
      this.pivots.push({ variable, curvature, diagonal, isResolved: isResolved(p) });
      const positive = Math.max(Math.abs(curvature), UNRESOLVED * diagonal);
      if (1 / positive < Infinity) this.diagonal[variable] = positive;
      if (!isResolved(p)) continue;
      this.columns.push(left.map((a) => [variables[a], schur[p][a] / curvature]));
      for (const a of left) for (const b of left) schur[a][b] -= (schur[p][a] / curvature) * schur[p][b];
    }
  }

  learn(): void {}

  reset(): void {}

  apply(target: Float64Array, v: Float64Array): void {
    if (target !== v) target.set(v);
    this.columns.forEach((column, k) => {
      for (const [i, multiplier] of column) target[i] -= multiplier * target[this.pivots[k].variable];
    });
    for (let i = 0; i < target.length; i++) target[i] /= this.diagonal[i];
    this.substituteBack(target);
  }

  applyInverse(): void {
    throw new Error('A measured W₀ serves a memory without aggregation.');
  }

  /** How the earlier variables follow a unit move of a pivot's, to stay at their minimum. */
  valleyOf({ variable }: Pivot): Float64Array {
    const direction = new Float64Array(this.diagonal.length);
    direction[variable] = 1;
    this.substituteBack(direction);
    return direction;
  }

  /** v = L⁻ᵀ v */
  private substituteBack(v: Float64Array): void {
    for (let k = this.columns.length - 1; k >= 0; k--)
      for (const [i, multiplier] of this.columns[k]) v[this.pivots[k].variable] -= multiplier * v[i];
  }
}
