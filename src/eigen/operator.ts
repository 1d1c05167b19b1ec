// Every Hermitian question as one: the largest eigenvalue θ of a real symmetric operator of norm about 1.
// A complex vector of length n counts as a real one of length 2n.
import { QuarticKernels } from '../linalg/quartic';
import type { Product } from '../linalg/sparse';
import { Vectors } from '../linalg/vectors';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import { ROUNDING, scaleFor } from './accuracy';
import type { Ending } from './eigenpair';
import type { ProductCounter } from './product-counter';

/** The operator's diagonal is `scale` times `entries`; the rest describes that product. */
export interface Diagonal {
  entries: Float64Array;
  scale: number;
  least: number;
  greatest: number;
  /** Where the greatest is. */
  at: number;
  sum: number;
}

export interface Operator {
  vectors: Vectors;
  apply: Product;
  diagonal: Diagonal;
  /** A bound on its norm, to which rounding errors are proportional. 0 for an inverse, whose errors follow θ. */
  norm: number;
  /** xᵀAx for the last x that was applied, where that is known more accurately than from the product. */
  lastForm?(): number;
  /** May improve an answer, before a fresh product confirms it. */
  tidy?(x: Float64Array): void;
  /** The quantity that θ stands for, in the matrix's units. */
  value(theta: number): number;
  /** The other way round. */
  theta(value: number): number;
  /** A residual at θ, in the matrix's units. */
  residual(residual: number, theta: number): number;
}

/** For an operator whose diagonal is not known. It suggests no W₀, and no sign of θ. */
export const NO_DIAGONAL: Diagonal = {
  entries: new Float64Array(0),
  scale: 0,
  least: -1,
  greatest: -1,
  at: 0,
  sum: -1,
};

/** Where a method left its vector x, with the Rayleigh quotient and residual from a fresh product. */
export interface RitzPair extends Ending {
  theta: number;
  residual: number;
}

/** A, or −A for its smallest eigenvalue. */
export function signedOperator(matrix: SparseMatrix, sign: 1 | -1, counter: ProductCounter): Operator {
  const vectors = new Vectors(matrix.space, matrix.rows * (matrix.complex ? 2 : 1));
  const scale = sign * chooseScale(matrix, counter);
  const entries = matrix.stored.diagonal ?? complexDiagonal(matrix, vectors);
  return {
    vectors,
    apply: counter.counting(matrix.product({ scale })),
    diagonal: { entries, scale, ...new QuarticKernels(vectors).survey(scale, entries) },
    norm: Math.abs(scale) * matrix.norm,
    value: (theta) => (theta / scale) * matrix.unit + 0,
    theta: (value) => (value / matrix.unit) * scale,
    residual: (residual) => (residual / Math.abs(scale)) * matrix.unit,
  };
}

/** AᴴA. With Av = σu, its residual at v is σ ‖Aᴴu − σv‖. */
export function gramOperator(matrix: SparseMatrix, counter: ProductCounter): Operator {
  const width = matrix.complex ? 2 : 1;
  const scale = chooseScale(matrix, counter);
  const forward = counter.counting(matrix.product({ scale }));
  const backward = counter.counting(matrix.product({ scale, adjoint: true }));
  const images = new Vectors(matrix.space, width * matrix.rows);
  const between = images.create();
  const norm = (scale * matrix.norm) ** 2;
  const vectors = new Vectors(matrix.space, width * matrix.columns);
  const entries = squaredColumnLengths(matrix, scale, vectors.create());
  return {
    vectors,
    diagonal: { entries, scale: 1, ...new QuarticKernels(vectors).survey(1, entries) },
    apply(x, y) {
      forward(x, between);
      backward(between, y);
    },
    norm,
    lastForm: () => images.dot(between, between),
    value: (theta) => (Math.sqrt(Math.max(theta, 0)) / scale) * matrix.unit,
    theta: (value) => ((value / matrix.unit) * scale) ** 2,
    residual: (residual, theta) =>
      (residual / (Math.sqrt(Math.max(theta, ROUNDING * norm)) || 1) / scale) * matrix.unit,
  };
}

/**
 * The paper's W₀ = I and its stopping rule both take the norm to be 1, and the largest row sum can overstate it by
 * √n, as for a graph with a hub. So they get the largest length of a column, which never does.
 */
function chooseScale(matrix: SparseMatrix, { options }: ProductCounter): number {
  const scale = scaleFor(matrix.norm);
  if (options.recipe !== 'paper' && options.stop !== 'paper') return scale;
  const squares = squaredColumnLengths(matrix, scale, new Float64Array(2 * matrix.columns));
  return scale * scaleFor(Math.sqrt(squares.reduce((a, b) => Math.max(a, b))));
}

/** Of the stored matrix times `scale`. For a complex matrix each is given twice, for the two parts of an entry of x. */
function squaredColumnLengths(matrix: SparseMatrix, scale: number, squares: Float64Array): Float64Array {
  const { unit, complex } = matrix;
  matrix.forEach((_, j, real, imaginary) => {
    const square = ((real / unit) * scale) ** 2 + ((imaginary / unit) * scale) ** 2;
    if (complex) squares[2 * j + 1] = squares[2 * j] += square;
    else squares[j] += square;
  });
  return squares;
}

function complexDiagonal({ stored }: SparseMatrix, vectors: Vectors): Float64Array {
  const entries = vectors.create();
  for (let i = 0; i < stored.rows; i++) {
    for (let k = stored.starts[i]; k < stored.starts[i + 1]; k++) {
      if (stored.indices[k] === i) entries[2 * i] = entries[2 * i + 1] = stored.real[k];
    }
  }
  return entries;
}

/** Scales x to unit length, and returns its Rayleigh quotient θ from a fresh product. `gap` becomes θx − Ax. */
export function rayleighQuotient({ vectors, apply }: Operator, x: Float64Array, gap: Float64Array): number {
  vectors.scale(x, 1 / vectors.norm(x), x);
  apply(x, gap);
  const squared = vectors.dot(x, x);
  const rough = vectors.dot(x, gap) / squared;
  vectors.combine(gap, rough, x, -1, gap);
  // A long sum rounds by more than the residuals sought. The sum over what is left does not.
  const excess = vectors.dot(x, gap) / squared;
  vectors.add(gap, -excess, x);
  return rough - excess;
}
