import { InputError } from '../base/errors';
import { brief } from '../base/format';
import { METHOD_LABELS, OPTIONS, type Options, type Which } from '../base/options';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import type { Eigenvector, Finding } from './finding';
import { searchHermitian } from './hermitian';
import { searchNonsymmetric } from './nonsymmetric/search';
import { Tally } from './tally';
import { QUANTITY_NAMES, type EigenObserver, type EigenResult, type Quantity } from './types';

/** What is asked of a matrix, and how that is searched for. */
interface Question {
  quantity: Quantity;
  /** Unless the matrix is nonsymmetric, the search can go on from a given vector. */
  search(tally: Tally, start?: Eigenvector): Finding;
  nonsymmetric: boolean;
}

const QUANTITIES: Record<Which, Quantity> = {
  largest: 'largest-algebraic',
  smallest: 'smallest-algebraic',
  magnitude: 'largest-magnitude',
  singular: 'largest-singular',
  rightmost: 'largest-real',
};

/** The check may take this many products, or this many for each of the answer's. */
const CHECK_PRODUCTS = { least: 5000, each: 10 };

/** Finds the eigenvalue or singular value that `options.which` names. The options must have been checked. */
export function solveEigenproblem(
  matrix: SparseMatrix,
  options: Options,
  observer: EigenObserver = {},
  mass?: SparseMatrix,
): EigenResult {
  if (mass) throw new InputError('A mass matrix is not supported.');
  const question = pose(matrix, options.which ?? OPTIONS.which.default);
  const tally = new Tally(options, observer);
  const report = (finding: Finding): EigenResult => toResult(matrix, question, finding, tally);
  const answer = question.search(tally);
  const secondsLeft = (options.timeLimit ?? Infinity) - tally.seconds;
  if (!options.check || answer.status === 'cancelled' || secondsLeft <= 0) return report(answer);

  observer.onUnchecked?.(report(answer));
  const limits = {
    timeLimit: secondsLeft,
    maxEvaluations: Math.max(CHECK_PRODUCTS.least, CHECK_PRODUCTS.each * tally.matvecs),
  };
  const checking = new Tally(
    { method: 'krylov', seed: options.seed, ...limits },
    { cancelled: () => observer.cancelled?.() ?? false },
    1,
  );
  const reference = question.search(checking);
  const { matvecs, seconds } = checking;
  const final = answer.status === 'converged' ? reconcile(question, answer, reference, tally) : answer;
  const result = report(final);
  if (reference.status !== 'converged') return result;

  const { eigenvalue, imaginary } = reference;
  // Eigenvalues that tie in modulus are equally right.
  const measure =
    question.quantity === 'largest-magnitude' ? modulusOf : (found: Finding) => found.eigenvalue;
  const error = Math.abs(measure(final) - measure(reference));
  const relativeError = error && error / Math.max(modulusOf(reference), reference.uncertainty);
  return { ...result, reference: { eigenvalue, imaginary, relativeError, matvecs, seconds } };
}

function pose(matrix: SparseMatrix, which: Which): Question {
  if (which === 'singular' || matrix.hermitian) {
    return {
      quantity: QUANTITIES[which],
      search: (tally, start) => searchHermitian(matrix, which, tally, start),
      nonsymmetric: false,
    };
  }
  if (matrix.structure === 'rectangular') {
    throw new InputError(
      `The matrix is ${matrix.rows} × ${matrix.columns}, not square, so it has no eigenvalues. ` +
        'Its largest singular value can be found instead: set which to singular.',
      { remedy: { kind: 'singular-value' } },
    );
  }
  if (which === 'smallest') {
    throw new InputError(
      'The matrix is not symmetric, so its eigenvalues may be complex and none is the smallest. ' +
        'Set which to magnitude, or to singular.',
    );
  }
  return {
    quantity: 'largest-magnitude',
    search: (tally) => searchNonsymmetric(matrix, tally),
    nonsymmetric: true,
  };
}

/** A converged answer in the light of the check. */
function reconcile(question: Question, answer: Finding, reference: Finding, tally: Tally): Finding {
  const settled = reference.status === 'converged';
  const height = (found: Finding): number => {
    if (question.quantity === 'largest-magnitude') return modulusOf(found);
    return question.quantity === 'smallest-algebraic' ? -found.eigenvalue : found.eigenvalue;
  };
  const warned = (found: Finding, warning: string): Finding => ({
    ...found,
    warnings: [...found.warnings, warning],
  });
  const lead = height(reference) - height(answer);

  if (question.nonsymmetric && settled && lead > answer.uncertainty + reference.uncertainty) {
    return warned(
      reference,
      `The first run ended on an eigenvalue of modulus ${height(answer)}. The check found this larger one.`,
    );
  }
  // A Rayleigh quotient never passes the end of the spectrum, so it is proof even if the check did not finish.
  if (!question.nonsymmetric && lead > answer.uncertainty) {
    return warned(
      question.search(tally, reference.vector),
      `The first run stopped at a saddle point, with the value ${answer.eigenvalue}. The check went beyond that, ` +
        'and the run was continued from there.',
    );
  }
  if (settled) return answer;
  const reason = reference.status === 'cancelled' ? 'was stopped' : 'did not converge';
  return warned(
    answer,
    `The answer is unchecked: the Krylov reference ${reason}, at a residual of ${brief(reference.residual)}.`,
  );
}

function modulusOf({ eigenvalue, imaginary }: Finding): number {
  return Math.hypot(eigenvalue, imaginary);
}

function toResult(matrix: SparseMatrix, question: Question, finding: Finding, tally: Tally): EigenResult {
  const { quantity, nonsymmetric } = question;
  const { status, eigenvalue, imaginary, residual, vector } = finding;
  if (modulusOf(finding) === Infinity) {
    throw new InputError(
      `The ${QUANTITY_NAMES[quantity].toLowerCase()} is beyond the range of double precision, about 1.8e308. Scale the matrix down.`,
    );
  }
  const chosen = tally.options.method ?? OPTIONS.method.default;
  const method = nonsymmetric ? 'krylov' : chosen;
  const why =
    method === chosen
      ? ''
      : ` ${METHOD_LABELS[chosen]} does not apply: the matrix is not ${matrix.complex ? 'Hermitian' : 'symmetric'}, ` +
        'so no function has its eigenvector as a minimum.';
  return {
    status,
    message: `${QUANTITY_NAMES[quantity]}, by ${METHOD_LABELS[method]}. ${finding.message}${why}`,
    warnings: [...matrix.warnings, ...finding.warnings],
    method,
    recipe: tally.options.recipe ?? OPTIONS.recipe.default,
    iterations: tally.iterations,
    evaluations: tally.evaluations,
    aggregations: tally.aggregations,
    seconds: tally.seconds,
    quantity,
    eigenvalue,
    imaginary,
    residual,
    matvecs: tally.matvecs,
    vector,
  };
}
