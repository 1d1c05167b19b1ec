// Either end of a Hermitian matrix's spectrum, and any matrix's largest singular value.
import { brief } from '../base/format';
import type { Which } from '../base/options';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { Accuracy } from './accuracy';
import { type Eigenvector, exportVector, type Finding, importVector } from './finding';
import { climbByLanczos } from './lanczos';
import { gramOperator, type Operator, rayleighQuotient, signedOperator, type Summit } from './operator';
import { climbByQuasiNewton } from './quasi-newton';
import type { Tally } from './tally';

/** Above this relative residual, an answer by the paper's rule comes with a warning. */
const LOOSE = 1e-4;
/** Likewise an answer of which rounding alone may be this share. */
const SWAMPED = 1e-6;

export function searchHermitian(
  matrix: SparseMatrix,
  which: Which,
  tally: Tally,
  start?: Eigenvector,
): Finding {
  return matrix.space.scoped(() => {
    const sign = which === 'largest' ? 1 : which === 'smallest' ? -1 : dominantEnd(matrix, tally);
    const operator = sign ? signedOperator(matrix, sign, tally) : gramOperator(matrix, tally);
    const { vectors } = operator;
    const x = start ? importVector(vectors.create(), start) : tally.randomStart(vectors);
    const summit = climb(operator, x, tally);
    if (sign || which === 'singular') {
      const finding = describe(matrix, operator, x, summit, tally);
      return which === 'singular' ? { ...finding, eigenvalue: Math.abs(finding.eigenvalue) } : finding;
    }

    const end = chooseEnd(matrix, x, Math.sqrt(Math.max(summit.theta, 0)), tally);
    if (summit.status === 'converged') return describe(matrix, end, x, climb(end, x, tally), tally);
    const gap = vectors.create();
    const theta = rayleighQuotient(end, x, gap);
    return describe(matrix, end, x, { ...summit, theta, residual: vectors.norm(gap) }, tally);
  });
}

/** The end of a Hermitian matrix's spectrum that is larger in magnitude, if its diagonal tells. */
function dominantEnd(matrix: SparseMatrix, tally: Tally): 1 | -1 | undefined {
  if (!matrix.hermitian) return undefined;
  const { diagonal, norm } = signedOperator(matrix, 1, tally);
  // The ends lie beyond the diagonal's, and by Gershgorin's theorem within 2 min aᵢᵢ − ‖A‖∞ and 2 max aᵢᵢ + ‖A‖∞.
  if (norm - 2 * diagonal.least <= diagonal.greatest) return 1;
  return norm + 2 * diagonal.greatest <= -diagonal.least ? -1 : undefined;
}

function climb(operator: Operator, x: Float64Array, tally: Tally): Summit {
  const { vectors, diagonal } = operator;
  const method = tally.options.method === 'krylov' ? climbByLanczos : climbByQuasiNewton;
  const summit = vectors.space.scoped(() => method(operator, x, tally));
  if (summit.status !== 'converged') return summit;

  // λ₁ ≥ aᵢᵢ. An answer below that is a saddle, or is lost in the rounding of much larger entries.
  const accuracy = new Accuracy(tally.options, operator.norm);
  const slack = Math.min(accuracy.tolerance, LOOSE) * Math.abs(diagonal.greatest);
  const resolved = summit.residual > accuracy.threshold(summit.theta) ? summit.residual : 0;
  if (summit.theta + slack + resolved >= diagonal.greatest) return summit;
  x.fill(0)[diagonal.at] = 1;
  return vectors.space.scoped(() => method(operator, x, tally));
}

/**
 * The top eigenvector x of A² mixes those of A for σ and −σ, which σx ± Ax tell apart. Replaces x by the part for
 * the end that is there, the positive one if both are, and returns the operator whose top that is.
 */
function chooseEnd(matrix: SparseMatrix, x: Float64Array, sigma: number, tally: Tally): Operator {
  const positive = signedOperator(matrix, 1, tally);
  const { vectors } = positive;
  const product = vectors.create();
  positive.apply(x, product);
  // xᵀAx/xᵀx = σ (2p − 1), where p is the positive end's share of x.
  const sign = vectors.dot(x, product) >= -0.98 * sigma * vectors.dot(x, x) ? 1 : -1;
  if (sigma > 0) vectors.combine(x, sigma, x, sign, product);
  return sign > 0 ? positive : signedOperator(matrix, -1, tally);
}

function describe(
  matrix: SparseMatrix,
  operator: Operator,
  x: Float64Array,
  summit: Summit,
  tally: Tally,
): Finding {
  const { status, message, theta } = summit;
  const accuracy = new Accuracy(tally.options, operator.norm);
  const threshold = accuracy.threshold(theta);
  const residual = operator.residual(summit.residual, theta);
  const warnings = [];
  if (status === 'converged' && summit.residual > Math.max(threshold, LOOSE * Math.abs(theta))) {
    warnings.push(
      `The paper's stopping rule left a residual of ${brief(residual)}, and the value may be off by that much or ` +
        'more. The tuned rule goes further.',
    );
  } else if (
    status === 'converged' &&
    summit.residual <= threshold &&
    accuracy.threshold(0) > SWAMPED * Math.abs(theta) &&
    matrix.norm > 0
  ) {
    warnings.push(
      `The value is small next to the matrix's norm of about ${brief(matrix.norm * matrix.unit)}, so rounding ` +
        `leaves it uncertain by up to ${brief(operator.residual(threshold, theta))}.`,
    );
  }
  return {
    status,
    message,
    warnings,
    eigenvalue: operator.value(theta),
    imaginary: 0,
    residual,
    uncertainty: operator.residual(Math.max(summit.residual, threshold), theta),
    vector: exportVector(operator.vectors, x, matrix.complex),
  };
}
