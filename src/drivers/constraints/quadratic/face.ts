// The linear algebra of a face: the rows of A that are taken as equalities.
import { InputError } from '../../../base/errors';
import { FactorPlanner } from '../../../linalg/factor/planner';
import { SparseFactor, type Triangle } from '../../../linalg/factor/sparse-factor';
import type { CompressedRows } from '../../../linalg/sparse';
import { Vectors } from '../../../linalg/vectors';
import type { Workspace } from '../../../linalg/workspace';
import { add, addRows, dot, times } from '../arrays';
import type { Metric } from './quadratic';

/** The softness of a row that is to hold exactly. It keeps rows that depend on each other from a singular matrix. */
export const RIGID = 1e-13;
const FACTOR_BYTES = 2 ** 30;
/** Conjugate gradients end at this share of the first residual. In exact arithmetic they take the rank of W − D steps. */
const RESIDUAL = 1e-7;
const MOST_STEPS = 200;

/**
 * Solves (A W Aᵀ + Δ) λ = r over the rows of a face, by conjugate gradients. They are preconditioned with the diagonal
 * D of the metric in place of W, by a sparse factor of [D⁻¹ Aᵀ; A −Δ], which a dense row or column does not fill.
 */
export class FaceSolver {
  private sparse?: { pattern: CompressedRows; matrix: Triangle; factor: SparseFactor; vector: Float64Array };
  private readonly bottom: number;

  /** It takes all that is free in `space`. `pause` may throw to end a long factorisation. */
  constructor(
    private readonly space: Workspace,
    private readonly pause: () => void,
  ) {
    this.bottom = space.bytesInUse;
  }

  /** Δ is `softness`, which is Infinity for a row off the face. The function holds until the next call. */
  prepare(A: CompressedRows, metric: Metric, softness: Float64Array): (r: Float64Array) => Float64Array {
    const { rows, columns, starts, indices, real } = A;
    const { matrix, factor, vector } = this.analysed(A);
    const roots = metric.diagonal.map(Math.sqrt);
    // Each row is scaled so that its entry on the diagonal of A D Aᵀ + Δ is 1.
    const scales = rowSquares(A, metric).map((square, i) => 1 / Math.sqrt(square + softness[i]));
    for (let i = 0; i < rows; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        matrix.real[k] = scales[i] * real[k] * roots[indices[k]];
      matrix.diagonal[columns + i] = scales[i] > 0 ? -softness[i] * scales[i] ** 2 : -1;
    }
    const isFactored = factor.factor([1], matrix.rows) < Infinity;
    const [residual, z, p, image] = [0, 1, 2, 3].map(() => new Float64Array(rows));
    const [u, v] = [0, 1].map(() => new Float64Array(columns));
    const precondition = (): number => {
      vector.fill(0, 0, columns);
      for (let i = 0; i < rows; i++) vector[columns + i] = -scales[i] * residual[i];
      factor.solve(vector, vector);
      for (let i = 0; i < rows; i++) z[i] = scales[i] * vector[columns + i];
      return dot(residual, z);
    };

    return (r) => {
      const solution = new Float64Array(rows);
      if (!isFactored) return solution.fill(NaN);
      for (let i = 0; i < rows; i++) residual[i] = scales[i] > 0 ? r[i] : 0;
      let size = precondition();
      const enough = RESIDUAL ** 2 * size;
      p.set(z);
      for (let steps = 0; steps < MOST_STEPS && size > enough; steps++) {
        metric.apply(v, addRows(u.fill(0), A, p));
        times(A, v, image);
        for (let i = 0; i < rows; i++) image[i] = scales[i] > 0 ? image[i] + softness[i] * p[i] : 0;
        const length = size / dot(p, image);
        add(solution, length, p);
        add(residual, -length, image);
        const before = size;
        size = precondition();
        for (let i = 0; i < rows; i++) p[i] = z[i] + (size / before) * p[i];
      }
      return solution;
    };
  }

  /** The order of elimination is found once for each pattern of A. */
  private analysed(A: CompressedRows): NonNullable<FaceSolver['sparse']> {
    const { sparse, space, pause } = this;
    if (sparse && isSame(sparse.pattern.starts, A.starts) && isSame(sparse.pattern.indices, A.indices))
      return sparse;
    space.release(this.bottom);
    const order = A.columns + A.rows;
    const vectors = new Vectors(space, order);
    // The factor's kernels read the matrix, so all of it lies in the workspace.
    const [starts, indices] = [space.integers(order + 1), space.integers(A.indices.length)];
    indices.set(A.indices);
    starts.set(A.starts, A.columns);
    const real = space.vector(A.indices.length);
    const matrix = {
      rows: order,
      columns: order,
      starts,
      indices,
      real,
      diagonal: vectors.create().fill(1),
    };
    const analysis = new FactorPlanner([matrix], FACTOR_BYTES, pause).within(Infinity);
    if (!analysis)
      throw new InputError(
        'The constraints tie so many variables together that their factor takes over 1 GB.',
      );
    const factor = new SparseFactor(vectors, [matrix], analysis, pause);
    return (this.sparse = { pattern: A, matrix, factor, vector: vectors.create() });
  }
}

/** The diagonal of A D Aᵀ, with 1 for a row of zeros. */
export function rowSquares(
  { rows, starts, indices, real }: CompressedRows,
  { diagonal }: Metric,
): Float64Array {
  const squares = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) squares[i] += real[k] ** 2 * diagonal[indices[k]];
    squares[i] ||= 1;
  }
  return squares;
}

function isSame(a: Int32Array, b: Int32Array): boolean {
  if (a === b || a.length !== b.length) return a === b;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}
