// K x = λ M x, with M = I where there is no mass. Both are scaled by powers of 2 to a norm of about 1.
import { InputError } from '../../base/errors';
import type { Product } from '../../linalg/sparse';
import { SparseMatrix } from '../../matrix/sparse-matrix';
import { scaleFor } from '../accuracy';
import type { Triangle } from '../../linalg/factor/sparse-factor';
import { gramOperator, type Operator, signedOperator } from '../operator';
import type { ProductCounter } from '../product-counter';

/** A real symmetric matrix, `scale` times the stored one. */
export interface ScaledMatrix {
  stored: Triangle;
  scale: number;
  norm: number;
}

export interface Pencil {
  /** Vectors hold (real, imaginary) pairs, on which the matrices act as real ones of twice the order. */
  complex: boolean;
  /** The number of eigenvalues, counting infinite ones. */
  order: number;
  /** K. Its `value` is the eigenvalue for θ = xᵀKx/xᵀMx. */
  operator: Operator;
  /** Left out where K is known only by its product. */
  stiffness?: ScaledMatrix;
  /** `unit` is the user's M over this one. */
  mass?: ScaledMatrix & { apply: Product; unit: number };
}

export function singularValuePencil(matrix: SparseMatrix, counter: ProductCounter): Pencil {
  const order = Math.min(matrix.rows, matrix.columns);
  return { complex: matrix.complex, order, operator: gramOperator(matrix, counter) };
}

/** Both matrices are Hermitian, and lie in one workspace. */
export function hermitianPencil(
  matrix: SparseMatrix,
  mass: SparseMatrix | undefined,
  counter: ProductCounter,
): Pencil {
  const complex = matrix.complex || (mass?.complex ?? false);
  const [K, M] = [matrix, mass].map((given) => given && (complex ? realForm(given) : given));
  const operator = signedOperator(K!, 1, counter);
  const stiffness = { stored: K!.stored as Triangle, scale: operator.diagonal.scale, norm: operator.norm };
  const pencil = { complex, order: matrix.rows, operator, stiffness };
  if (!M) return pencil;

  const scale = scaleFor(M.norm);
  const unit = M.unit / scale;
  const size = operator.value(1) / unit;
  if (!(size > 0 && size < Infinity)) {
    throw new InputError(
      'The eigenvalues are beyond the range of double precision. Scale one of the matrices.',
    );
  }
  return {
    ...pencil,
    operator: {
      ...operator,
      value: (theta) => theta * size + 0,
      theta: (value) => value / size,
      residual: (residual) => residual * size,
    },
    mass: { stored: M.stored as Triangle, scale, norm: scale * M.norm, apply: M.product({ scale }), unit },
  };
}

/** Σ |aᵢⱼ xᵢ xⱼ|, to which the rounding of xᵀAx is proportional. */
export function absoluteForm({ stored, scale }: ScaledMatrix, x: Float64Array): number {
  const { starts, indices, real, diagonal } = stored;
  let sum = 0;
  for (let i = 0; i < x.length; i++) {
    let row = Math.abs(diagonal[i] * x[i]);
    for (let k = starts[i]; k < starts[i + 1]; k++) row += 2 * Math.abs(real[k] * x[indices[k]]);
    sum += scale * row * Math.abs(x[i]);
  }
  return sum;
}

/** Each entry a + ib becomes [a, −b; b, a]. */
function realForm(matrix: SparseMatrix): SparseMatrix {
  const { space } = matrix;
  const rows = 2 * matrix.rows;
  const [starts, diagonal] = [space.integers(rows + 1), space.vector(rows)];
  const visit = (put: (i: number, j: number, value: number) => void): void =>
    matrix.forEach((i, j, real, imaginary) => {
      if (i === j) diagonal[2 * i] = diagonal[2 * i + 1] = real;
      if (i <= j) return;
      put(2 * i, 2 * j, real);
      if (imaginary) put(2 * i, 2 * j + 1, -imaginary);
      if (imaginary) put(2 * i + 1, 2 * j, imaginary);
      put(2 * i + 1, 2 * j + 1, real);
    });
  visit((i) => starts[i + 1]++);
  for (let i = 0; i < rows; i++) starts[i + 1] += starts[i];
  const [next, indices, real] = [starts.slice(), space.integers(starts[rows]), space.vector(starts[rows])];
  visit((i, j, value) => {
    indices[next[i]] = j;
    real[next[i]++] = value;
  });
  return new SparseMatrix(
    space,
    { rows, columns: rows, starts, indices, real, diagonal },
    'real',
    'symmetric',
    [],
  );
}
