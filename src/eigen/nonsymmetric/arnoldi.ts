// An irreducible block's leading eigenvalues by Krylov–Schur, with estimates of their errors.
import { type CompressedRows, type Product, sparseProduct } from '../../linalg/sparse';
import { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, ROUNDING, scaleFor } from '../accuracy';
import { type KrylovProblem, krylovSchur, residualOf, type RitzValue } from '../krylov/krylov-schur';
import { modulus, type Rank } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';
import { balance, unbalance } from './balance';
import { type BlockEigenpair, byRealPart, largestRowSum, type Target } from './block';
import { leadingEigenpairs } from './invariant-subspace';

/** The eigenvalue's error may be this many times the residual's threshold. */
const AMPLIFICATION = 100;
/** A recurrence's residual that is this far below rounding leaves nothing more to gain. */
const STRICT_GOAL = ROUNDING / 64;

/** Balanced and scaled eigenpairs, as the block's. */
type Describe = (
  ritz: RitzValue,
  x: Float64Array,
  measures: Pick<BlockEigenpair, 'condition' | 'error' | 'converged' | 'halt' | 'convergence'>,
) => BlockEigenpair;

/** `toBeat`: an eigenvalue of lower rank is not an answer, so its condition is of no interest. */
export function arnoldiEigenpairs(
  matrix: SparseMatrix,
  block: CompressedRows,
  target: Target,
  toBeat: number,
  counter: ProductCounter,
): BlockEigenpair[] {
  const logs = balance(block);
  const scale = scaleFor(largestRowSum(block));
  const vectors = new Vectors(matrix.space, 2 * block.rows);
  const accuracy = new Accuracy(counter.options);
  const [apply, applyAdjoint] = [false, true].map((adjoint) =>
    counter.counting(sparseProduct(matrix.space, block, { scale, adjoint, complex: true })),
  );
  const problem: KrylovProblem = {
    vectors,
    apply,
    symmetric: false,
    rank: target.rank,
    goal: (real, imaginary) => accuracy.goal(modulus(real, imaginary)),
    report: ({ real, imaginary, residual }) => [
      ((target.rightmost ? real : modulus(real, imaginary)) / scale) * matrix.unit,
      (residual / scale) * matrix.unit,
    ],
  };
  const describe: Describe = ({ real, imaginary, residual }, x, measures) => {
    const threshold = accuracy.threshold(modulus(real, imaginary)) / scale;
    return {
      ...measures,
      real: real / scale,
      imaginary: imaginary / scale,
      vector: unbalance(x.slice(), logs),
      residual: residual / scale,
      threshold,
      error: measures.error / scale,
      allowedError: AMPLIFICATION * threshold,
    };
  };
  const search = { problem, applyAdjoint, accuracy, describe, toBeat: scale * toBeat, counter };
  return target.count === 1
    ? [findOne(search, block)]
    : findSeveral(search, Math.min(target.count, block.rows));
}

interface Search {
  problem: KrylovProblem;
  applyAdjoint: Product;
  accuracy: Accuracy;
  describe: Describe;
  toBeat: number;
  counter: ProductCounter;
}

function findOne(search: Search, block: CompressedRows): BlockEigenpair {
  const { applyAdjoint, accuracy, toBeat, counter } = search;
  const { vectors, apply, rank } = search.problem;
  // Perron and Frobenius: without negative entries the answer is the rightmost eigenvalue, whatever ties with it
  // in modulus, and every positive vector has a part along its eigenvector.
  const nonnegative = !block.imaginary && block.real.every((entry) => entry >= 0);
  const x = counter.randomStart(vectors);
  for (let i = 0; i < x.length; i += 2) {
    if (nonnegative) x[i] = counter.stream === 0 ? 1 : Math.abs(x[i]);
    if (!block.imaginary) x[i + 1] = 0;
  }
  let problem = { ...search.problem, rank: nonnegative ? byRealPart : rank };

  const y = vectors.create();
  for (let strict = false; ; strict = true) {
    const right = krylovSchur(problem, x, counter);
    const size = modulus(right.real, right.imaginary);
    const residual = residualOf(vectors, apply, x, right, y);
    const threshold = accuracy.threshold(size);
    let { halt } = right;
    let converged = right.converged && residual <= threshold;
    let condition = 1;
    let error = Math.max(residual, Number.EPSILON);
    if (converged && rank(right.real, right.imaginary) >= toBeat) {
      vectors.copy(y, x);
      const left = krylovSchur(
        { ...problem, apply: applyAdjoint, rank: nearest(right.real, -right.imaginary) },
        y,
        counter,
      );
      halt = left.halt;
      converged = !halt;
      condition = Math.min(1 / cosine(vectors, x, y), 1 / Number.EPSILON);
      error = Math.max(errorOf({ ...right, residual }, left, condition), left.converged ? 0 : left.residual);
    }
    if (strict || halt || !right.converged || (converged && error <= threshold)) {
      return search.describe({ ...right, residual }, x, { condition, error, converged, halt });
    }
    // The eigenvalue is sensitive, so go on until rounding ends the gain. x may have lost the other eigenvectors,
    // which a random part brings back in case this one proves to be smaller than it seemed.
    if (!nonnegative && converged) vectors.add(x, 1e-3 / Math.sqrt(x.length), counter.randomStart(vectors));
    problem = { ...problem, goal: () => STRICT_GOAL };
  }
}

/** The left vectors come from the same search on the adjoint, whose eigenvalues are the conjugates. */
function findSeveral(search: Search, count: number): BlockEigenpair[] {
  const { accuracy, counter } = search;
  const { vectors, rank } = search.problem;
  const attempt = (problem: KrylovProblem): BlockEigenpair[] => {
    const right = leadingEigenpairs(problem, count, counter);
    const adjoint: KrylovProblem = { ...problem, apply: search.applyAdjoint, rank: (a, b) => rank(a, -b) };
    const left = right.converged ? leadingEigenpairs(adjoint, count, counter) : right;
    return right.pairs.slice(0, count).map((pair) => {
      const threshold = accuracy.threshold(modulus(pair.real, pair.imaginary));
      const { x, convergence, residual } = pair;
      const halt = left.halt;
      if (!left.converged)
        return search.describe(pair, x, {
          condition: 1,
          error: residual,
          converged: false,
          halt,
          convergence,
        });
      const distance = (other: RitzValue): number =>
        modulus(other.real - pair.real, other.imaginary + pair.imaginary);
      const partner = left.pairs.reduce((a, b) => (distance(b) < distance(a) ? b : a));
      // A repeated eigenvalue has a space of left vectors, and x is measured against all that were found.
      const copies = left.pairs.filter((other) => distance(other) <= distance(partner) + threshold);
      const condition = Math.min(
        1 / Math.hypot(...copies.map((other) => cosine(vectors, x, other.x))),
        1 / Number.EPSILON,
      );
      const error = errorOf(pair, partner, Math.max(1, condition));
      return search.describe(pair, x, { condition, error, converged: residual <= threshold, convergence });
    });
  };
  const pairs = vectors.space.scoped(() => attempt(search.problem));
  const sensitive = pairs.some((pair) => pair.error > pair.threshold && pair.condition > 1);
  return sensitive ? attempt({ ...search.problem, goal: () => STRICT_GOAL }) : pairs;
}

/** To first order, λ moves by the condition number times the residual. The two runs' values are a second test. */
function errorOf(right: RitzValue, left: RitzValue, condition: number): number {
  const disagreement = modulus(left.real - right.real, left.imaginary + right.imaginary);
  return Math.max(condition * Math.max(right.residual, Number.EPSILON), disagreement);
}

export function nearest(real: number, imaginary: number): Rank {
  return (a, b) => -modulus(a - real, b - imaginary);
}

/** |yᴴx| / (‖x‖ ‖y‖) */
function cosine(vectors: Vectors, x: Float64Array, y: Float64Array): number {
  let imaginary = 0;
  for (let i = 0; i < x.length; i += 2) imaginary += y[i] * x[i + 1] - y[i + 1] * x[i];
  return modulus(vectors.dot(x, y), imaginary) / (vectors.norm(x) * vectors.norm(y));
}
