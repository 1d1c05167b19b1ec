// The eigenvalues of largest modulus, or real part, of any square matrix. A small residual proves little here, so the matrix is
// first split into irreducible blocks and balanced, and the answer comes with an estimate of its error.
import { brief } from '../../base/format';
import { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { startRecord } from '../../solver/loop';
import {
  Accuracy,
  againstThreshold,
  leastRowOf,
  ROUNDING,
  scaleFor,
  unresolved,
  withinThreshold,
} from '../accuracy';
import {
  cutShort,
  type Eigenvector,
  type Ending,
  exportVector,
  relativeTo,
  type Spectrum,
  turnPeakPositive,
} from '../eigenpair';
import { type KrylovProblem, krylovSchur, residualOf } from '../krylov/krylov-schur';
import { modulus } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';
import { nearest } from './arnoldi';
import { type BlockEigenpair, byModulus, byRealPart } from './block';
import { Components } from './components';
import { type Dominant, findDominant, type Unsettled } from './dominant';
import { extendEigenvector } from './extend';

/** From this condition number on, the answer comes with a warning. */
const ILL_CONDITIONED = 1e5;

/** The eigenpair within the whole matrix, in the stored matrix's units. */
interface WholePair {
  real: number;
  imaginary: number;
  residual: number;
  threshold: number;
  vector?: Eigenvector;
}

export function searchNonsymmetric(
  matrix: SparseMatrix,
  rightmost: boolean,
  count: number,
  counter: ProductCounter,
): Spectrum {
  const { unit, norm } = matrix;
  const components = new Components(matrix.stored);
  const target = { rightmost, rank: rightmost ? byRealPart : byModulus, count };
  const { leaders, unsettled, rivals } = findDominant(matrix, components, target, counter);
  const warnings = leaders.flatMap((leader) => warnOfCondition(leader, unit)).slice(0, 1);
  const wholes = leaders.map((leader) => {
    const { pair } = leader;
    const whole = matrix.space.scoped(() => completePair(matrix, components, leader, counter));
    if (!(Number.isNaN(whole.residual) || (pair.converged && whole.residual > whole.threshold))) return whole;
    return { ...whole, residual: pair.residual, threshold: pair.threshold, vector: undefined };
  });
  if (wholes.some(({ vector }) => !vector)) {
    warnings.push(
      'No accurate eigenvector of the whole matrix was found. The residual is that of the balanced diagonal block ' +
        'that holds the eigenvalue.',
    );
  }
  if (!matrix.complex) pairConjugates(wholes, leaders);

  // An eigenvalue that is read off the structure has taken no iteration, and this is its one record.
  const [first] = wholes;
  const estimate = unit * (rightmost ? first.real : modulus(first.real, first.imaginary));
  counter.publish(
    { ...startRecord(), estimate, residual: unit * first.residual, seconds: counter.seconds },
    leaders[0].pair.vector,
  );

  const endings = leaders.map(({ pair }, k) => judge(pair, unsettled, wholes[k], unit));
  const [accuracy, leastRow] = [new Accuracy(counter.options), leastRowOf(matrix)];
  const values = leaders.map(({ pair }) => ({
    height: pair.imaginary ? modulus(pair.real, pair.imaginary) : pair.real,
    error: pair.error,
  }));
  const lost = [...values, ...rivals].find(
    ({ height, error }) => !accuracy.settles(unit * height, unit * error, leastRow),
  );
  if (lost) endings.push(unresolved(unit * lost.height, unit * lost.error));
  const proved =
    components.count === 1 && leaders[0].pair.proved && endings.every(({ status }) => status === 'converged');
  const pairs = wholes.map(({ real, imaginary, residual, vector }, k) => ({
    eigenvalue: unit * real,
    imaginary: unit * imaginary,
    residual: unit * residual,
    relativeResidual: relativeTo(
      residual,
      modulus(real, imaginary),
      Math.min(ROUNDING * norm, 100 * leaders[k].pair.error),
      norm,
    ),
    errorBound: unit * leaders[k].pair.error,
    vector,
    convergence: leaders[k].pair.convergence,
  }));
  return {
    ...(endings.find(({ status }) => status !== 'converged') ?? endings[0]),
    warnings,
    pairs,
    byKrylov: true,
    ...(proved && { countProved: true }),
  };
}

/** A real matrix's complex eigenvalues come in conjugate pairs. Makes each exactly so, with the upper one first. */
function pairConjugates(wholes: WholePair[], leaders: Dominant[]): void {
  const conjugate = (pair: WholePair): WholePair => ({
    ...pair,
    imaginary: -pair.imaginary,
    vector: pair.vector && {
      real: pair.vector.real,
      imaginary: pair.vector.imaginary?.map((entry) => -entry),
    },
  });
  const unpaired: { found: WholePair; place: number }[] = [];
  wholes.forEach((found, place) => {
    if (found.imaginary === 0) return;
    const partner = unpaired.findIndex(
      (other) =>
        leaders[other.place].component === leaders[place].component &&
        modulus(other.found.real - found.real, other.found.imaginary + found.imaginary) <=
          leaders[place].pair.allowedError + found.threshold,
    );
    if (partner >= 0) wholes[place] = conjugate(wholes[unpaired.splice(partner, 1)[0].place]);
    else {
      unpaired.push({ found, place });
      if (found.imaginary < 0) wholes[place] = conjugate(found);
    }
  });
}

function completePair(
  matrix: SparseMatrix,
  components: Components,
  { component, pair }: Dominant,
  counter: ProductCounter,
): WholePair {
  const vectors = new Vectors(matrix.space, 2 * matrix.rows);
  const [x, scratch] = [vectors.create(), vectors.create()];
  extendEigenvector(matrix, components, component, pair, x);

  const scale = scaleFor(matrix.norm);
  const accuracy = new Accuracy(counter.options);
  const apply = counter.counting(matrix.product({ scale, complex: true }));
  const value = { real: scale * pair.real, imaginary: scale * pair.imaginary };
  const size = modulus(value.real, value.imaginary);
  const threshold = accuracy.threshold(size);
  let residual = residualOf(vectors, apply, x, value, scratch);
  if (pair.converged && residual > threshold) {
    // Undoing the balance has magnified the vector's errors, or a later block has an eigenvalue nearly as large.
    const problem: KrylovProblem = {
      vectors,
      apply,
      symmetric: false,
      rank: nearest(value.real, value.imaginary),
      goal: () => accuracy.goal(size),
      report: (ritz) => [(size / scale) * matrix.unit, (ritz.residual / scale) * matrix.unit],
    };
    krylovSchur(problem, x, counter);
    residual = residualOf(vectors, apply, x, value, scratch);
  }

  // A real matrix has real eigenvectors for its real eigenvalues.
  let { imaginary } = pair;
  if (!matrix.complex && Math.abs(imaginary) <= pair.error) {
    turnPeakPositive(x, 1);
    const realPart = vectors.create();
    for (let i = 0; i < x.length; i += 2) realPart[i] = x[i];
    const realResidual = residualOf(vectors, apply, realPart, { ...value, imaginary: 0 }, scratch);
    if (realResidual <= Math.max(2 * residual, threshold)) {
      vectors.copy(x, realPart);
      [imaginary, residual] = [0, realResidual];
    }
  }
  const vector = exportVector(vectors, x, true);
  if (!matrix.complex && imaginary === 0) delete vector.imaginary;
  return { real: pair.real, imaginary, residual: residual / scale, threshold: threshold / scale, vector };
}

function judge(
  pair: BlockEigenpair,
  unsettled: Unsettled | undefined,
  whole: WholePair,
  unit: number,
): Ending {
  const open = pair.converged ? unsettled : pair;
  if (open) {
    const progress = againstThreshold(unit * open.residual, unit * open.threshold);
    return cutShort(
      open.halt,
      open === pair ? progress : `${progress} in another diagonal block, which may hold a leading eigenvalue`,
      'Many eigenvalues may tie in modulus, or be ill-conditioned. The largest singular value bounds them all.',
    );
  }
  if (pair.error <= pair.allowedError) {
    return { status: 'converged', message: withinThreshold(unit * whole.residual, unit * whole.threshold) };
  }
  return {
    status: 'stalled',
    message:
      `The residual is only ${brief(unit * whole.residual)}, but the eigenvalue is so ill-conditioned that its ` +
      `error may be ${brief(unit * errorShown(pair))} against the ${brief(unit * pair.allowedError)} allowed. ` +
      'Double precision cannot settle it; the largest singular value is a bound that it can.',
  };
}

/** A first-order estimate means nothing beyond the eigenvalue's own size. */
function errorShown({ error, real, imaginary, allowedError }: BlockEigenpair): number {
  return Math.min(error, Math.max(modulus(real, imaginary), 2 * allowedError));
}

function warnOfCondition({ pair, chained }: Dominant, unit: number): string[] {
  if (pair.condition >= ILL_CONDITIONED || (pair.converged && pair.error > pair.allowedError)) {
    return [
      `The eigenvalue is ill-conditioned (condition number about ${brief(pair.condition)}), as in a defective or ` +
        `nilpotent matrix. A small residual is no proof here: the error may be ${brief(unit * errorShown(pair))} or more.`,
    ];
  }
  if (!chained) return [];
  const nilpotent = pair.real === 0 && pair.imaginary === 0;
  return [
    `${nilpotent ? 'The matrix is nilpotent' : 'The eigenvalue is repeated and probably defective'}, so the value ` +
      'is ill-conditioned. It follows from the triangular structure, but a tiny entry in place of a zero could move it far.',
  ];
}
