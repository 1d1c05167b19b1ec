// An irreducible block's leading eigenvalues by Krylov–Schur, with estimates of their errors.
import { type CompressedRows, type Product, sparseProduct } from '../../linalg/sparse';
import { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, ROUNDING, scaleFor } from '../accuracy';
import { type KrylovProblem, krylovSchur, residualOf, type RitzValue } from '../krylov/krylov-schur';
import { modulus, type Rank } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';
import { symmetricEigenpairs } from './symmetrizable';
import { balance, unbalance } from './balance';
import { type BlockEigenpair, byRealPart, largestRowSum, type Target } from './block';
import { ChebyshevFilter } from './chebyshev-filter';
import { leadingEigenpairs, type LeadingPairs, type Shortcuts } from './invariant-subspace';

/** The eigenvalue's error may be this many times the residual's threshold. */
const AMPLIFICATION = 100;
/** A recurrence's residual that is this far below rounding leaves nothing more to gain. */
const STRICT_GOAL = ROUNDING / 64;

/** Up to this order, Arnoldi's method is quick on any block. */
const SMALL_ORDER = 100;
/** A filter pays from this order on, and this much more for each value. */
const FILTERED_ORDER = { least: 1000, each: 100 };
/** Left vectors with residuals of this share of their values give the condition numbers, if those are no higher than this. */
const ROUGH_LEFT = { residual: 1e-5, condition: 100 };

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
  const repays = block.rows > SMALL_ORDER && (target.rightmost || target.count > 1);
  const symmetric = repays && symmetricEigenpairs(matrix, block, logs, target, counter);
  if (symmetric) return symmetric;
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
  const count = Math.min(target.count, block.rows);
  const filtered =
    target.rightmost && !(count === 1 && isNonnegative(block)) && findFiltered(search, block, count);
  return filtered || (count === 1 ? [findOne(search, block)] : findSeveral(search, count));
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
  const nonnegative = isNonnegative(block);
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

function isNonnegative({ real, imaginary }: CompressedRows): boolean {
  return !imaginary && real.every((entry) => entry >= 0);
}

/** The rightmost values of a large block. Undefined if no filter helps. */
function findFiltered(search: Search, block: CompressedRows, count: number): BlockEigenpair[] | undefined {
  const { problem, counter } = search;
  if (block.rows < FILTERED_ORDER.least + FILTERED_ORDER.each * count) return undefined;
  const filter = ChebyshevFilter.fit(problem.vectors, problem.apply, block.real.length, counter);
  const pairs = filter && problem.vectors.space.scoped(() => findBothSides(search, count, problem, filter));
  const isFinal = (pair: BlockEigenpair): boolean =>
    pair.halt !== undefined || (pair.converged && pair.error <= pair.allowedError);
  return pairs?.length && pairs.every(isFinal) ? pairs : undefined;
}

function findSeveral(search: Search, count: number): BlockEigenpair[] {
  const { problem } = search;
  const pairs = problem.vectors.space.scoped(() => findBothSides(search, count, problem));
  const sensitive = pairs.some((pair) => pair.error > pair.threshold && pair.condition > 1);
  return sensitive ? findBothSides(search, count, { ...problem, goal: () => STRICT_GOAL }) : pairs;
}

/** The left vectors come from the same search on the adjoint, whose eigenvalues are the conjugates. */
function findBothSides(
  search: Search,
  count: number,
  problem: KrylovProblem,
  filter?: ChebyshevFilter,
): BlockEigenpair[] {
  const { accuracy, counter } = search;
  const { vectors, rank } = problem;
  const right = leadingEigenpairs(problem, count, counter, { filter });
  const adjoint: KrylovProblem = { ...problem, apply: search.applyAdjoint, rank: (a, b) => rank(a, -b) };
  const judged = (left: LeadingPairs, rough: boolean): BlockEigenpair[] =>
    right.pairs.slice(0, count).map((pair) => {
      const { x, convergence, residual } = pair;
      if (!left.converged) {
        return search.describe(pair, x, {
          condition: 1,
          error: residual,
          converged: false,
          halt: left.halt,
          convergence,
        });
      }
      const threshold = accuracy.threshold(modulus(pair.real, pair.imaginary));
      const distance = (other: RitzValue): number =>
        modulus(other.real - pair.real, other.imaginary + pair.imaginary);
      const partner = left.pairs.reduce((a, b) => (distance(b) < distance(a) ? b : a));
      // A repeated eigenvalue has a space of left vectors, and x is measured against all that were found.
      const copies = left.pairs.filter((other) => distance(other) <= distance(partner) + threshold);
      const condition = Math.min(
        1 / Math.hypot(...copies.map((other) => cosine(vectors, x, other.x))),
        1 / Number.EPSILON,
      );
      const error = errorOf(
        pair,
        rough ? { ...pair, imaginary: -pair.imaginary } : partner,
        Math.max(1, condition),
      );
      return search.describe(pair, x, { condition, error, converged: residual <= threshold, convergence });
    });
  if (!right.converged) return judged(right, false);

  const leftBy = (kind: KrylovProblem, shortcuts: Shortcuts): BlockEigenpair[] =>
    vectors.space.scoped(() => judged(leadingEigenpairs(kind, count, counter, shortcuts), kind !== adjoint));
  if (filter) {
    const goal = (a: number, b: number): number =>
      Math.max(problem.goal(a, b), ROUGH_LEFT.residual * modulus(a, b));
    const pairs = leftBy({ ...adjoint, goal }, { filter, oneRound: true });
    if (pairs.every(({ condition }) => condition <= ROUGH_LEFT.condition)) return pairs;
  }
  return leftBy(adjoint, { filter });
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
