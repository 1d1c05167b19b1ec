// What is asked of a matrix, and which search answers it. A question with no answer is refused here.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { frequencyOf, OPTIONS, type Options, type Which } from '../base/options';
import { shareNumbering } from '../matrix/pair';
import { matrixFromEntries } from '../matrix/from-entries';
import type { SparseMatrix } from '../matrix/sparse-matrix';
import type { Eigenpair, Eigenvector, Spectrum } from './eigenpair';
import { searchHermitian } from './hermitian/search';
import { heightIn } from './hermitian/region';
import { refuseLargeCount } from './memory';
import { searchNonsymmetric } from './nonsymmetric/search';
import { searchAroundPenalties } from './penalty-rows';
import type { ProductCounter } from './product-counter';
import type { Quantity } from './types';

/** The second matrix of K x = λ M x, or of K x = λ G x. */
export interface Partner {
  mass?: SparseMatrix;
  geometric?: SparseMatrix;
}

export interface Question extends Partner {
  matrix: SparseMatrix;
  quantity: Quantity;
  /** With `near`, as an eigenvalue. */
  target?: number;
  /** The more a value is wanted, the higher. */
  height(pair: Pick<Eigenpair, 'eigenvalue' | 'imaginary'>): number;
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
export function pose(given: SparseMatrix, partner: Partner, options: Options): Question {
  const which = options.which ?? OPTIONS.which.default;
  if (partner.mass && partner.geometric) {
    throw new InputError('Give a mass for modes, or a geometric stiffness for buckling, but not both.');
  }
  const role = partner.geometric ? 'geometric' : 'mass';
  const { stiffness, mass: other } = partner[role]
    ? shareNumbering(given, partner[role], role)
    : { stiffness: given };
  if (other) refusePair(stiffness, other, role, which);
  const target = targetOf(stiffness, partner, options);
  const nonsymmetric = which !== 'singular' && !stiffness.hermitian;
  if (nonsymmetric) refuseNonsymmetric(stiffness, which);

  const turn = (matrix: SparseMatrix): SparseMatrix => (options.transpose ? transposed(matrix) : matrix);
  const [matrix, turned] = [turn(stiffness), other && turn(other)];
  const asked = options.count ?? OPTIONS.count.default;
  const count = Math.min(asked, matrix.rows, matrix.columns);
  const size = matrix.columns * (nonsymmetric || matrix.complex || other?.complex ? 2 : 1);
  refuseLargeCount(matrix.space, nonsymmetric ? 'nonsymmetric' : 'hermitian', size, count);
  const warnings = [...stiffness.warnings, ...(other?.warnings ?? [])];
  if (count < asked) {
    const values = counted(count, which === 'singular' ? 'singular value' : 'eigenvalue');
    warnings.push(
      `The count is ${asked}, but a ${matrix.rows} × ${matrix.columns} matrix has only ${values}.`,
    );
  }

  const rightmost = which === 'rightmost';
  const centre = target ?? (partner.geometric && 0);
  const sought = centre ?? (rightmost ? 'largest' : which);
  const byModulus = nonsymmetric ? !rightmost : which === 'magnitude' || which === 'singular';
  const height: Question['height'] = ({ eigenvalue, imaginary }) => {
    if (centre !== undefined) return heightIn({ target: centre }, eigenvalue);
    return byModulus ? Math.hypot(eigenvalue, imaginary) : which === 'smallest' ? -eigenvalue : eigenvalue;
  };
  return {
    matrix: stiffness,
    [role]: other,
    target,
    quantity: partner.geometric
      ? 'load-factor'
      : target === undefined
        ? QUANTITIES[nonsymmetric && byModulus ? 'magnitude' : which]
        : 'nearest',
    height,
    nonsymmetric,
    resumable:
      !nonsymmetric &&
      !other &&
      count === 1 &&
      centre === undefined &&
      (which !== 'smallest' || options.recipe === 'paper'),
    search(counter, start) {
      const search = (part: SparseMatrix, count: number): Spectrum =>
        nonsymmetric
          ? searchNonsymmetric(part, rightmost, count, counter)
          : searchHermitian(
              { matrix: part, [role]: turned, which: sought, count },
              counter,
              part === matrix ? start : undefined,
            );
      // A factor takes penalties as they are.
      if (other || centre !== undefined) return search(matrix, count);
      return searchAroundPenalties(
        matrix,
        { count, height, singular: which === 'singular' },
        counter,
        search,
      );
    },
    warnings,
  };
}

/** A frequency f stands for the eigenvalue (2πf)². */
function targetOf(matrix: SparseMatrix, { mass }: Partner, { near, which }: Options): number | undefined {
  if (near === undefined) return undefined;
  if (which === 'singular') {
    throw new InputError('Only the largest singular values can be found. Leave out near, or which.');
  }
  if (!matrix.hermitian && matrix.structure !== 'rectangular') {
    throw new InputError(
      `The matrix is not ${matrix.complex ? 'Hermitian' : 'symmetric'}, so its eigenvalues may be complex, and no factor ` +
        'can count those near a target. Leave out near, and set which to magnitude or rightmost.',
    );
  }
  if (typeof near === 'number') return near;
  if (mass) return (2 * Math.PI * frequencyOf(near)!) ** 2;
  throw new InputError(
    `The target ${near} is a frequency, which needs a mass matrix. Give one, or a plain number.`,
  );
}

function refusePair(stiffness: SparseMatrix, other: SparseMatrix, role: keyof Partner, which: Which): void {
  if (which === 'singular') {
    throw new InputError(
      `Singular values take no ${role} matrix. Leave it out, or set which to smallest or largest.`,
    );
  }
  for (const [name, matrix] of Object.entries({ stiffness, [role]: other })) {
    if (matrix.hermitian) continue;
    const fault = matrix.structure === 'rectangular' ? 'square' : matrix.complex ? 'Hermitian' : 'symmetric';
    throw new InputError(
      `The ${name} matrix is not ${fault}, as K x = λ ${role === 'mass' ? 'M' : 'G'} x needs it to be.` +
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
  if (matrix.structure === 'symmetric') return matrix;
  const shape = { rows: matrix.columns, columns: matrix.rows, entries: matrix.stored.real.length };
  return matrixFromEntries(matrix, shape, (add) =>
    matrix.forEach((i, j, real, imaginary) => add(j, i, real, imaginary)),
  );
}
