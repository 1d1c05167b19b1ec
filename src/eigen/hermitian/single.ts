// One eigenvalue at either end of a Hermitian matrix's spectrum, or any matrix's largest singular value, by products
// alone. This is the paper's problem.
import type { Which } from '../../base/options';
import { QuarticKernels } from '../../linalg/quartic';
import type { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy } from '../accuracy';
import { maximizeByQuasiNewton } from '../auchmuty/quasi-newton';
import { type Ending, exportVector, relativeTo } from '../eigenpair';
import { maximizeByLanczos } from '../krylov/lanczos';
import { gramOperator, type Operator, rayleighQuotient, type RitzPair, signedOperator } from '../operator';
import type { ProductCounter } from '../product-counter';
import type { MeasuredPair } from './rayleigh-ritz';

/** However loose the tolerance, an answer may be no further than this share below a diagonal entry. */
const MOST_SLACK = 1e-4;

/** Works on x, which is made a random start unless it is `given`. */
export function findSingle(
  matrix: SparseMatrix,
  which: Which,
  { x, given }: { x: Float64Array; given: boolean },
  counter: ProductCounter,
): Ending & { pair: MeasuredPair } {
  const sign =
    which === 'smallest'
      ? -1
      : which === 'largest'
        ? 1
        : which === 'magnitude' && dominantEnd(matrix, counter);
  const operator = sign ? signedOperator(matrix, sign, counter) : gramOperator(matrix, counter);
  const { vectors } = operator;
  if (!given) counter.randomStart(vectors, x);
  const tidy = sign === 1 || which === 'singular' ? withoutNegatives(matrix, vectors) : undefined;
  const ritz = maximize({ ...operator, tidy }, x, counter);
  if (sign || which === 'singular') return describe(matrix, operator, x, ritz, counter);

  const end = chooseEnd(matrix, x, Math.sqrt(Math.max(ritz.theta, 0)), counter);
  if (ritz.status === 'converged') return describe(matrix, end, x, maximize(end, x, counter), counter);
  const gap = vectors.create();
  const theta = rayleighQuotient(end, x, gap);
  return describe(matrix, end, x, { ...ritz, theta, residual: vectors.norm(gap) }, counter);
}

export function isNonnegative({ stored, complex }: SparseMatrix): boolean {
  if (complex) return false;
  for (const entries of [stored.real, stored.diagonal ?? []]) {
    for (let k = 0; k < entries.length; k++) if (entries[k] < 0) return false;
  }
  return true;
}

/**
 * If the matrix has no negative entry, |x| has at least x's Rayleigh quotient, so it is a top eigenvector too.
 * It may have a larger residual, so a run that goes on from there is left alone after a second time.
 */
function withoutNegatives(matrix: SparseMatrix, vectors: Vectors): (x: Float64Array) => void {
  const kernels = new QuarticKernels(vectors);
  let chances = 2;
  return (x) => {
    const { least, greatest } = kernels.survey(1, x);
    if (least >= 0 || greatest <= 0 || chances-- <= 0 || !isNonnegative(matrix)) return;
    for (let i = 0; i < x.length; i++) x[i] = Math.abs(x[i]);
  };
}

/** The end of a Hermitian matrix's spectrum that is larger in magnitude, if its diagonal tells. */
export function dominantEnd(matrix: SparseMatrix, counter: ProductCounter): 1 | -1 | undefined {
  const { diagonal, norm } = signedOperator(matrix, 1, counter);
  // The ends lie beyond the diagonal's, and by Gershgorin's theorem within 2 min aᵢᵢ − ‖A‖∞ and 2 max aᵢᵢ + ‖A‖∞.
  if (norm - 2 * diagonal.least <= diagonal.greatest) return 1;
  return norm + 2 * diagonal.greatest <= -diagonal.least ? -1 : undefined;
}

function maximize(operator: Operator, x: Float64Array, counter: ProductCounter): RitzPair {
  const { vectors, diagonal } = operator;
  const method = counter.options.method === 'krylov' ? maximizeByLanczos : maximizeByQuasiNewton;
  const accuracy = new Accuracy(counter.options, operator.norm);
  const ritz = vectors.space.scoped(() => method(operator, x, accuracy, counter));
  if (ritz.status !== 'converged') return ritz;

  // λ₁ ≥ aᵢᵢ. An answer below that is a saddle, or is lost in the rounding of much larger entries.
  const slack = Math.min(accuracy.tolerance, MOST_SLACK) * Math.abs(diagonal.greatest);
  const resolved = ritz.residual > accuracy.threshold(ritz.theta) ? ritz.residual : 0;
  if (ritz.theta + slack + resolved >= diagonal.greatest) return ritz;
  x.fill(0)[diagonal.at] = 1;
  return vectors.space.scoped(() => method(operator, x, accuracy, counter));
}

/**
 * The top eigenvector x of A² mixes those of A for σ and −σ, which σx ± Ax tell apart. Replaces x by the part for
 * the end that is there, the positive one if both are, and returns the operator whose top that is.
 */
function chooseEnd(matrix: SparseMatrix, x: Float64Array, sigma: number, counter: ProductCounter): Operator {
  const positive = signedOperator(matrix, 1, counter);
  const { vectors } = positive;
  const product = vectors.create();
  positive.apply(x, product);
  // xᵀAx/xᵀx = σ (2p − 1), where p is the positive end's share of x.
  const sign = vectors.dot(x, product) >= -0.98 * sigma * vectors.dot(x, x) ? 1 : -1;
  if (sigma > 0) vectors.combine(x, sigma, x, sign, product);
  return sign > 0 ? positive : signedOperator(matrix, -1, counter);
}

function describe(
  matrix: SparseMatrix,
  operator: Operator,
  x: Float64Array,
  ritz: RitzPair,
  counter: ProductCounter,
): Ending & { pair: MeasuredPair } {
  const { status, message, theta } = ritz;
  const accuracy = new Accuracy(counter.options, operator.norm);
  const threshold = operator.residual(accuracy.threshold(theta), theta);
  const residual = operator.residual(ritz.residual, theta);
  const rounding = operator.residual(accuracy.goal(0), theta);
  const eigenvalue = operator.value(theta);
  const pair = {
    eigenvalue,
    imaginary: 0,
    residual,
    relativeResidual: relativeTo(residual, Math.abs(eigenvalue), 4 * rounding, matrix.norm * matrix.unit),
    threshold,
    rounding,
    errorBound: residual + rounding,
    doubt: residual + rounding,
    vector: exportVector(operator.vectors, x, matrix.complex),
  };
  return { status, message, pair };
}
