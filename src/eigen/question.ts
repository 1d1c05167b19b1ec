// What is asked of a matrix, and which search answers it. A question with no answer is refused here.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { OPTIONS, type Options, type Which } from '../base/options';
import { shareNumbering } from '../matrix/pair';
import { SparseMatrix } from '../matrix/sparse-matrix';
import type { Eigenvector, Spectrum } from './eigenpair';
import { searchHermitian } from './hermitian/search';
import { refuseLargeCount } from './memory';
import { searchNonsymmetric } from './nonsymmetric/search';
import type { ProductCounter } from './product-counter';
import type { Quantity } from './types';

export interface Question {
  matrix: SparseMatrix;
  mass?: SparseMatrix;
  quantity: Quantity;
  nonsymmetric: boolean;
  /** Whether `search` can go on from a given vector. */
  resumable: boolean;
  search(counter: ProductCounter, start?: Eigenvector): Spectrum;
  warnings: string[];
}

const QUANTITIES: Record<Which, Quantity> = {
  largest: 'largest-algebraic',
  smallest: 'smallest-algebraic',
  magnitude: 'largest-magnitude',
  singular: 'largest-singular',
  rightmost: 'largest-real',
};

/** May allocate in the matrix's workspace. */
export function pose(given: SparseMatrix, givenMass: SparseMatrix | undefined, options: Options): Question {
  const which = options.which ?? OPTIONS.which.default;
  const { stiffness, mass } = givenMass
    ? shareNumbering(given, givenMass)
    : { stiffness: given, mass: undefined };
  if (mass) refusePair(stiffness, mass, which);
  const nonsymmetric = which !== 'singular' && !stiffness.hermitian;
  if (nonsymmetric) refuseNonsymmetric(stiffness, which);

  const turn = (matrix: SparseMatrix): SparseMatrix => (options.transpose ? transposed(matrix) : matrix);
  const [matrix, turnedMass] = [turn(stiffness), mass && turn(mass)];
  const asked = options.count ?? OPTIONS.count.default;
  const count = Math.min(asked, matrix.rows, matrix.columns);
  const size = matrix.columns * (nonsymmetric || matrix.complex || mass?.complex ? 2 : 1);
  refuseLargeCount(matrix.space, nonsymmetric ? 'nonsymmetric' : 'hermitian', size, count);
  const warnings = [...stiffness.warnings, ...(mass?.warnings ?? [])];
  if (count < asked) {
    const values = counted(count, which === 'singular' ? 'singular value' : 'eigenvalue');
    warnings.push(
      `The count is ${asked}, but a ${matrix.rows} × ${matrix.columns} matrix has only ${values}.`,
    );
  }

  const rightmost = which === 'rightmost';
  return {
    matrix: stiffness,
    mass,
    quantity: nonsymmetric && !rightmost ? 'largest-magnitude' : QUANTITIES[which],
    nonsymmetric,
    resumable: !nonsymmetric && !mass && count === 1 && (which !== 'smallest' || options.recipe === 'paper'),
    search: (counter, start) =>
      nonsymmetric
        ? searchNonsymmetric(matrix, rightmost, count, counter)
        : searchHermitian(
            { matrix, mass: turnedMass, which: rightmost ? 'largest' : which, count },
            counter,
            start,
          ),
    warnings,
  };
}

function refusePair(stiffness: SparseMatrix, mass: SparseMatrix, which: Which): void {
  if (which === 'singular') {
    throw new InputError(
      'Singular values take no mass matrix. Leave it out, or set which to smallest or largest.',
    );
  }
  for (const [name, matrix] of Object.entries({ stiffness, mass })) {
    if (matrix.hermitian) continue;
    const fault = matrix.structure === 'rectangular' ? 'square' : matrix.complex ? 'Hermitian' : 'symmetric';
    throw new InputError(
      `The ${name} matrix is not ${fault}, as K x = λ M x needs it to be.` +
        (fault === 'square'
          ? ''
          : ' If its file lists one triangle, the banner must say so, in place of "general".'),
    );
  }
}

function refuseNonsymmetric(matrix: SparseMatrix, which: Which): void {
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
        'Set which to magnitude, rightmost or singular.',
    );
  }
}

/** Aᵀ, without conjugation. */
function transposed(matrix: SparseMatrix): SparseMatrix {
  const { space, rows, columns, stored, field, structure } = matrix;
  if (structure === 'symmetric') return matrix;
  const starts = space.integers(columns + 1);
  matrix.forEach((_, j) => starts[j + 1]++);
  for (let j = 0; j < columns; j++) starts[j + 1] += starts[j];
  const [next, indices, real] = [
    starts.slice(),
    space.integers(starts[columns]),
    space.vector(starts[columns]),
  ];
  const imaginary = stored.imaginary && space.vector(real.length);
  matrix.forEach((i, j, part, other) => {
    if (imaginary) imaginary[next[j]] = other;
    real[next[j]] = part;
    indices[next[j]++] = i;
  });
  return new SparseMatrix(
    space,
    { rows: columns, columns: rows, starts, indices, real, imaginary },
    field,
    structure,
    [],
  );
}
