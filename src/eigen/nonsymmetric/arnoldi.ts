// An irreducible block's eigenvalue of largest modulus by Krylov–Schur, with an estimate of its error.
import { type CompressedRows, type Product, sparseProduct } from '../../linalg/sparse';
import { Vectors } from '../../linalg/vectors';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, ROUNDING, scaleFor } from '../accuracy';
import { type KrylovOutcome, type KrylovProblem, krylovSchur } from '../krylov';
import { modulus, type Rank } from '../schur';
import type { Tally } from '../tally';
import { balance, unbalance } from './balance';
import { type BlockEigenpair, byModulus, largestRowSum } from './block';

/** The eigenvalue's error may be this many times the residual's threshold. */
const AMPLIFICATION = 100;

/** `toBeat`: an eigenvalue of smaller modulus is not the answer, so its condition is of no interest. */
export function arnoldiEigenpair(
  matrix: SparseMatrix,
  block: CompressedRows,
  toBeat: number,
  tally: Tally,
): BlockEigenpair {
  const logs = balance(block);
  const scale = scaleFor(largestRowSum(block));
  const vectors = new Vectors(matrix.space, 2 * block.rows);
  const accuracy = new Accuracy(tally.options);
  const [apply, applyAdjoint] = [false, true].map((adjoint) =>
    tally.counting(sparseProduct(matrix.space, block, { scale, adjoint, complex: true })),
  );

  // Perron and Frobenius: without negative entries the answer is the rightmost eigenvalue, whatever ties with it
  // in modulus, and every positive vector has a part along its eigenvector.
  const nonnegative = !block.imaginary && block.real.every((entry) => entry >= 0);
  const x = tally.randomStart(vectors);
  for (let i = 0; i < x.length; i += 2) {
    if (nonnegative) x[i] = tally.stream === 0 ? 1 : Math.abs(x[i]);
    if (!block.imaginary) x[i + 1] = 0;
  }
  let problem: KrylovProblem = {
    vectors,
    apply,
    symmetric: false,
    rank: nonnegative ? (real) => real : byModulus,
    goal: (size) => accuracy.goal(size),
    report: ({ real, imaginary, residual }) => [
      (modulus(real, imaginary) / scale) * matrix.unit,
      (residual / scale) * matrix.unit,
    ],
  };

  const y = vectors.create();
  for (let strict = false; ; strict = true) {
    const right = krylovSchur(problem, x, tally);
    const size = modulus(right.real, right.imaginary);
    const residual = residualOf(vectors, apply, x, right, y);
    const threshold = accuracy.threshold(size);
    let { halt } = right;
    let converged = right.converged && residual <= threshold;
    let condition = 1;
    let error = residual;
    if (converged && size / scale >= toBeat) {
      vectors.copy(y, x);
      const left = krylovSchur(
        { ...problem, apply: applyAdjoint, rank: nearest(right.real, -right.imaginary) },
        y,
        tally,
      );
      halt = left.halt;
      converged = !halt;
      condition = Math.min(1 / cosine(vectors, x, y), 1 / Number.EPSILON);
      // To first order, λ moves by the condition number times the residual. The two runs' values are a second test.
      const disagreement = modulus(left.real - right.real, left.imaginary + right.imaginary);
      error = Math.max(
        condition * Math.max(residual, Number.EPSILON),
        disagreement,
        left.converged ? 0 : left.residual,
      );
    }
    const allowedError = AMPLIFICATION * threshold;
    if (strict || halt || !right.converged || (converged && error <= threshold)) {
      return {
        real: right.real / scale,
        imaginary: right.imaginary / scale,
        vector: unbalance(x.slice(), logs),
        residual: residual / scale,
        threshold: threshold / scale,
        condition,
        error: error / scale,
        allowedError: allowedError / scale,
        converged,
        halt,
      };
    }
    // The eigenvalue is sensitive, so go on until rounding ends the gain. x may have lost the other eigenvectors,
    // which a random part brings back in case this one proves to be smaller than it seemed.
    if (!nonnegative && converged) vectors.add(x, 1e-3 / Math.sqrt(x.length), tally.randomStart(vectors));
    problem = { ...problem, goal: () => ROUNDING / 64 };
  }
}

export function nearest(real: number, imaginary: number): Rank {
  return (a, b) => -modulus(a - real, b - imaginary);
}

/** ‖Ax − λx‖/‖x‖ from a fresh product, for complex vectors. */
export function residualOf(
  vectors: Vectors,
  apply: Product,
  x: Float64Array,
  { real, imaginary }: Pick<KrylovOutcome, 'real' | 'imaginary'>,
  scratch: Float64Array,
): number {
  apply(x, scratch);
  for (let i = 0; i < x.length; i += 2) {
    scratch[i] -= real * x[i] - imaginary * x[i + 1];
    scratch[i + 1] -= real * x[i + 1] + imaginary * x[i];
  }
  return vectors.norm(scratch) / vectors.norm(x);
}

/** |yᴴx| / (‖x‖ ‖y‖) */
function cosine(vectors: Vectors, x: Float64Array, y: Float64Array): number {
  let imaginary = 0;
  for (let i = 0; i < x.length; i += 2) imaginary += y[i] * x[i + 1] - y[i + 1] * x[i];
  return modulus(vectors.dot(x, y), imaginary) / (vectors.norm(x) * vectors.norm(y));
}
