import { InputError } from '../base/errors';
import { METHOD_LABELS, type Options } from '../base/options';
import { inFileRows } from '../matrix/numbering';
import { SparseMatrix } from '../matrix/sparse-matrix';
import type { OwnMethod } from '../methods/own-method';
import { checkAnswer } from './check';
import type { Convergence, Eigenpair, Eigenvector, Spectrum } from './eigenpair';
import { ProductCounter } from './product-counter';
import { type Partner, pose, type Question } from './question';
import { QUANTITY_NAMES, type EigenObserver, type EigenResult } from './types';

/**
 * Finds the eigenvalues or singular values that `options.which` names; with a `mass`, those of K x = λ M x,
 * and with a `geometric` stiffness the load factors of K x = λ G x. A `partner` that is a
 * matrix is a mass. The options must have been checked.
 */
export function solveEigenproblem(
  matrix: SparseMatrix,
  options: Options,
  observer: EigenObserver = {},
  partner: SparseMatrix | Partner = {},
  method?: OwnMethod,
): EigenResult {
  const { space } = matrix;
  const solve = (): EigenResult => {
    const counter = new ProductCounter(options, observer, 0, method);
    const question = pose(matrix, partner instanceof SparseMatrix ? { mass: partner } : partner, options);
    const answer = question.search(counter);
    const result = toResult(question, answer, counter);
    const timeIsUp = counter.seconds >= (options.timeLimit ?? Infinity);
    if (!options.check || answer.status === 'cancelled' || timeIsUp) return result;

    observer.onUnchecked?.(result);
    const { final, reference } = checkAnswer(question, answer, counter, observer);
    return { ...toResult(question, final, counter), ...(reference && { reference }) };
  };
  return space.withThreads(options.threads, () => space.scoped(solve));
}

function toResult(question: Question, spectrum: Spectrum, counter: ProductCounter): EigenResult {
  const { matrix, mass, geometric, quantity, target } = question;
  const { status, pairs, countProved } = spectrum;
  if (pairs.some(({ eigenvalue, imaginary }) => Math.hypot(eigenvalue, imaginary) === Infinity)) {
    throw new InputError(
      `The ${QUANTITY_NAMES[quantity].toLowerCase()} is beyond the range of double precision, about 1.8e308. Scale the matrix down.`,
    );
  }
  const { options } = counter;
  const method = spectrum.byKrylov ? 'krylov' : options.method;
  const name =
    pairs.length > 1 ? QUANTITY_NAMES[quantity].replace(/value|factor/, '$&s') : QUANTITY_NAMES[quantity];
  const subject =
    name +
    (mass ? ' of K x = λ M x' : geometric ? ' of K x = λ G x' : '') +
    (target === undefined ? '' : ` ${geometric ? 'nearest' : 'to'} ${options.near}`);
  const inFile = ({ real, imaginary }: Eigenvector): Eigenvector => ({
    real: inFileRows(matrix, real),
    ...(imaginary && { imaginary: inFileRows(matrix, imaginary) }),
  });
  const vectors = pairs.flatMap(({ vector }) => (vector ? [inFile(vector)] : []));
  const [{ eigenvalue, imaginary, residual, vector }] = pairs;
  return {
    status,
    message: `${subject}, by ${spectrum.byKrylov ? METHOD_LABELS.krylov : labelOf(counter)}. ${spectrum.message}${adviceFor(question, spectrum, counter)}`,
    warnings: [...question.warnings, ...spectrum.warnings],
    method,
    recipe: options.recipe,
    iterations: counter.iterations,
    evaluations: counter.evaluations,
    aggregations: counter.aggregations,
    seconds: counter.seconds,
    quantity,
    eigenvalue,
    imaginary,
    residual,
    matvecs: counter.matvecs,
    vector: vector && vectors[0],
    eigenvalues: pairs.map((pair) => pair.eigenvalue),
    imaginaries: pairs.map((pair) => pair.imaginary),
    residuals: pairs.map((pair) => pair.residual),
    relativeResiduals: pairs.map((pair) => pair.relativeResidual),
    errorBounds: pairs.map((pair) => pair.errorBound),
    ...(target !== undefined && { target }),
    ...(mass && {
      frequencies: pairs.map((pair) => Math.sqrt(Math.max(0, pair.eigenvalue)) / (2 * Math.PI)),
    }),
    ...(vectors.length === pairs.length && { vectors }),
    ...(pairs.length > 1 && { convergence: pairs.map((pair) => curveOf(pair, counter)) }),
    ...(countProved !== undefined && { countProved }),
  };
}

/** A value that took no iteration of its own has one point, from its fresh product. */
function curveOf({ convergence, relativeResidual }: Eigenpair, { matvecs }: ProductCounter): Convergence {
  if (convergence?.products.length) return convergence;
  return { products: Float64Array.of(matvecs), residuals: Float64Array.of(relativeResidual) };
}

function labelOf({ method, options }: ProductCounter): string {
  return method?.source.name ?? METHOD_LABELS[options.method];
}

function adviceFor(
  question: Question,
  { pairs: [first], byKrylov }: Spectrum,
  counter: ProductCounter,
): string {
  const { matrix, nonsymmetric, geometric, target } = question;
  const { options } = counter;
  const chosen = options.method;
  if (!nonsymmetric) {
    if (!byKrylov || chosen === 'krylov') return '';
    return geometric || target !== undefined
      ? ` ${labelOf(counter)} does not apply: it finds one end of a spectrum.`
      : ` It stands in for ${labelOf(counter)}, which would take longer here.`;
  }
  const why =
    chosen === 'krylov'
      ? ''
      : ` ${labelOf(counter)} does not apply: the matrix is not ${matrix.complex ? 'Hermitian' : 'symmetric'}, ` +
        'so no function has its eigenvector as a minimum.';
  const isRightmost = first.eigenvalue >= 0 && first.imaginary === 0;
  const meantLargest = options.which === 'largest';
  return meantLargest && !isRightmost
    ? `${why} For the largest real part, which decides stability, set which to rightmost.`
    : why;
}
