// K x = λ M x, with M = I where there is no mass. Both are scaled by powers of 2 to a norm of about 1.
import { InputError } from '../../base/errors';
import { absoluteForm, compensatedProduct, type Product } from '../../linalg/sparse';
import { matrixFromEntries } from '../../matrix/from-entries';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { leastRowOf, scaleFor } from '../accuracy';
import type { Triangle } from '../../linalg/factor/sparse-factor';
import { gramOperator, type Operator, signedOperator } from '../operator';
import type { ProductCounter } from '../product-counter';

/** Rounding, of the entries and in a factor, moves xᵀAx by about this share of Σ |aᵢⱼ xᵢ xⱼ|. */
const FORM_ROUNDING = 2 * Number.EPSILON;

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
  /** The operator's product, in twice the precision where that can be had. */
  precise: Product;
  /** The size of the smallest row, as an eigenvalue. */
  leastRow: () => number;
  /** The rows that are constraints. */
  multipliers: number;
  /** For buckling: this is G x = μ K x, and the values are the load factors 1/μ. */
  reciprocal?: boolean;
  /** Left out where K is known only by its product. */
  stiffness?: ScaledMatrix;
  /** `unit` is the user's M over this one. */
  mass?: ScaledMatrix & { apply: Product; unit: number };
}

export function singularValuePencil(matrix: SparseMatrix, counter: ProductCounter): Pencil {
  const order = Math.min(matrix.rows, matrix.columns);
  const operator = gramOperator(matrix, counter);
  const leastRow = leastRowOf(matrix);
  return { complex: matrix.complex, order, operator, precise: operator.apply, leastRow, multipliers: 0 };
}

/** Both matrices are Hermitian, and lie in one workspace. */
export function hermitianPencil(
  matrix: SparseMatrix,
  mass: SparseMatrix | undefined,
  counter: ProductCounter,
): Pencil {
  const pencil = scaledPencil(matrix, mass, counter);
  if (!pencil.mass) return pencil;
  const { diagonal } = pencil.stiffness!.stored;
  // Some codes give a multiplier a negative diagonal entry, as a mixed formulation gives a pressure.
  const isMultiplier = (i: number): boolean => pencil.mass!.stored.diagonal[i] === 0 && diagonal[i] <= 0;
  return { ...pencil, multipliers: countRows(pencil, isMultiplier) };
}

/** K x = λ G x. G may be indefinite, so it takes the place of the stiffness, and K that of the mass. */
export function bucklingPencil(
  stiffness: SparseMatrix,
  geometric: SparseMatrix,
  counter: ProductCounter,
): Pencil {
  if (geometric.norm === 0)
    throw new InputError('The geometric stiffness is all zeros, so no load buckles the structure.');
  if (stiffness.norm === 0) throw new InputError('The stiffness matrix is all zeros.');
  const pencil = scaledPencil(geometric, stiffness, counter);
  const [operator, K] = [pencil.operator, pencil.mass!];
  const size = operator.value(1);
  return {
    ...pencil,
    reciprocal: true,
    leastRow: () => 0,
    multipliers: countRows(pencil, (i) => K.stored.diagonal[i] === 0),
    mass: { ...K, apply: compensatedProduct(stiffness.space, K.stored, K.scale) },
    operator: {
      ...operator,
      value: (theta) => 1 / (theta * size),
      theta: (value) => 1 / (value * size),
      residual: (residual, theta) => residual / theta / theta / size,
    },
  };
}

function countRows({ complex, order }: Pencil, holds: (row: number) => boolean): number {
  let count = 0;
  for (let i = 0; i < order; i++) if (holds(complex ? 2 * i : i)) count++;
  return count;
}

function scaledPencil(matrix: SparseMatrix, mass: SparseMatrix | undefined, counter: ProductCounter): Pencil {
  const complex = matrix.complex || (mass?.complex ?? false);
  const [K, M] = [matrix, mass].map((given) => given && (complex ? realForm(given) : given));
  const operator = signedOperator(K!, 1, counter);
  const stiffness = { stored: K!.stored as Triangle, scale: operator.diagonal.scale, norm: operator.norm };
  const precise = counter.counting(compensatedProduct(K!.space, K!.stored, stiffness.scale));
  const leastRow = leastRowOf(matrix, mass);
  const pencil = { complex, order: matrix.rows, operator, precise, stiffness, leastRow, multipliers: 0 };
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

/** How far rounding moves the value of x. It counts only the entries that x touches, so a penalty adds nothing. */
export function roundingOf({ operator, stiffness, mass }: Pencil, x: Float64Array, value: number): number {
  const { vectors } = operator;
  const theta = operator.theta(value);
  const square = vectors.space.scoped(() => {
    const weighted = mass ? vectors.create() : x;
    mass?.apply(x, weighted);
    return vectors.dot(x, weighted);
  });
  const formOf = ({ stored, scale }: ScaledMatrix): number => scale * absoluteForm(vectors.space, stored, x);
  const form = formOf(stiffness!) + Math.abs(theta) * (mass ? formOf(mass) : square);
  return operator.residual((FORM_ROUNDING * form) / Math.abs(square), theta);
}

/** Each entry a + ib becomes [a, −b; b, a]. */
function realForm(matrix: SparseMatrix): SparseMatrix {
  const shape = { rows: 2 * matrix.rows, columns: 2 * matrix.rows, entries: 4 * matrix.summary().nonzeros };
  return matrixFromEntries({ space: matrix.space, complex: false, structure: 'symmetric' }, shape, (add) =>
    matrix.forEach((i, j, real, imaginary) => {
      add(2 * i, 2 * j, real, 0);
      add(2 * i + 1, 2 * j + 1, real, 0);
      if (i <= j) return;
      add(2 * i, 2 * j + 1, -imaginary, 0);
      add(2 * i + 1, 2 * j, imaginary, 0);
    }),
  );
}
