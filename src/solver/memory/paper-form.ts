import { CholeskyDecomposition, Matrix, QrDecomposition } from 'ml-matrix';
import { OrthogonalBasis } from '../../linalg/orthogonal-basis';
import type { Vectors } from '../../linalg/vectors';
import type { AggregationForm } from './aggregation';
import type { Dependence } from './dependence';
import { HessianEstimate } from './hessian-estimate';
import type { InitialMatrix } from './initial-matrix';
import type { Pair } from './memory';

/** In exact arithmetic each sᵢᵀŷᵢ equals sᵢᵀȳᵢ. A larger relative change rejects the aggregation. */
const CURVATURE_TOLERANCE = 1e-4;

/**
 * The paper's aggregation, which keeps the later steps S and rewrites their ȳ:
 * Ŷ = Y + G S [A 0] + ȳⱼ [bᵀ 0], where G is the inverse of the W built from the pairs before j.
 * Real steps are nearly collinear, so SᵀGS is never formed: with S = Z R, all goes through ZᵀGZ.
 */
export class PaperForm implements AggregationForm {
  private readonly hessian: HessianEstimate;
  private readonly basis: OrthogonalBasis;
  private readonly images: Float64Array[] = [];
  private readonly rewritten: Float64Array[] = [];

  constructor(
    private readonly vectors: Vectors,
    initial: InitialMatrix,
  ) {
    this.hessian = new HessianEstimate(vectors, initial);
    this.basis = new OrthogonalBasis(vectors, 2);
  }

  absorb(pairs: readonly Pair[], { index }: Dependence): boolean {
    const { vectors, images, rewritten } = this;
    const dependent = pairs[index];
    const later = pairs.slice(index + 1);
    if (later.length === 1) return true;
    if (!this.hessian.build(pairs, index)) return false;

    this.basis.clear();
    later.forEach((pair, i) => {
      this.basis.append(pair.s);
      this.hessian.apply((images[i] ??= vectors.create()), this.basis.columns[i]);
    });
    const coefficients = this.coefficients(dependent, later);
    if (!coefficients) return false;

    const changed = later.slice(0, -1);
    const accurate = changed.every((pair, column) => {
      const y = (rewritten[column] ??= vectors.create());
      vectors.combine(y, 1, pair.y, coefficients.b.get(column, 0), dependent.y);
      later.forEach((_, row) => vectors.add(y, coefficients.RA.get(row, column), images[row]));
      return Math.abs(vectors.dot(pair.s, y) / pair.sy - 1) <= CURVATURE_TOLERANCE;
    });
    if (!accurate) return false;
    changed.forEach((pair, column) => {
      vectors.copy(pair.y, rewritten[column]);
      pair.sy = vectors.dot(pair.s, pair.y);
    });
    return true;
  }

  /** b, and R A so that G S A = G Z (R A). The letters are those of docs/internals/methods.md. */
  private coefficients(dependent: Pair, later: Pair[]): { b: Matrix; RA: Matrix } | undefined {
    const { vectors, images } = this;
    const { columns: Z, factor } = this.basis;
    const k = later.length;
    const Rt = tabulate(k, k, (i, j) => (j <= i ? factor[i][j] : 0));

    // sⱼ = S t
    const t = solveUpper(
      Rt.transpose(),
      tabulate(k, 1, (i) => vectors.dot(Z[i], dependent.s)),
    );
    const Sy = tabulate(k, 1, (i) => vectors.dot(later[i].s, dependent.y));
    const rho = 1 / t.dot(Sy);
    const lower = tabulate(k, k, (i, j) => (j <= i ? vectors.dot(Z[i], images[j]) : 0));
    const cholesky = new CholeskyDecomposition(
      tabulate(k, k, (i, j) => lower.get(Math.max(i, j), Math.min(i, j))),
    );
    if (!(rho > 0 && rho < Infinity) || !cholesky.isPositiveDefinite()) return undefined;
    // C = Rᵀ Cz is the lower Cholesky factor of SᵀGS.
    const Cz = cholesky.lowerTriangularMatrix;

    const L = tabulate(k, k - 1, (i, j) => (i > j ? vectors.dot(later[i].s, later[j].y) : 0));
    const b = L.transpose().mmul(t).mul(-rho);
    const omega = Sy.mmul(b.transpose()).add(L);
    const V0 = solveLower(Cz, solveLower(Rt, omega));

    // TᵀT = NᵀN with T lower triangular: a QR factorisation of N with its columns reversed.
    const N = tabulate(k + 1, k - 1, (i, j) => (i === 0 ? b.get(j, 0) / Math.sqrt(rho) : V0.get(i - 1, j)));
    const T = new QrDecomposition(N.flipRows()).upperTriangularMatrix.flipRows().flipColumns();
    const V = tabulate(k, k - 1, (i, j) => (i === 0 ? 0 : T.get(i - 1, j)));
    // Either sign of a row is right; the one nearer V₀ changes the ȳ least.
    for (let i = 1; i < k; i++) if (V.getRowVector(i).dot(V0.getRowVector(i)) < 0) V.mulRow(i, -1);
    return { b, RA: solveUpper(Cz.transpose(), V.sub(V0)) };
  }
}

function tabulate(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  const matrix = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, entry(i, j));
  return matrix;
}

/** Forward substitution. The library's solver would pivot, which loses the accuracy of a graded triangle. */
function solveLower(lower: Matrix, right: Matrix): Matrix {
  const solution = right.clone();
  for (let j = 0; j < right.columns; j++) {
    for (let i = 0; i < lower.rows; i++) {
      let rest = right.get(i, j);
      for (let k = 0; k < i; k++) rest -= lower.get(i, k) * solution.get(k, j);
      solution.set(i, j, rest / lower.get(i, i));
    }
  }
  return solution;
}

/** An upper triangle is a lower one with its rows and columns reversed. */
function solveUpper(upper: Matrix, right: Matrix): Matrix {
  return solveLower(upper.clone().flipRows().flipColumns(), right.clone().flipColumns()).flipColumns();
}
