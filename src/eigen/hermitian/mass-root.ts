// The root of a mass: that of its diagonal, its Cholesky factor, or a polynomial in it.
import { InputError } from '../../base/errors';
import type { Vectors } from '../../linalg/vectors';
import type { Analysis } from '../../linalg/factor/planner';
import { diagonalMatrix, SparseFactor } from '../../linalg/factor/sparse-factor';
import type { ProductCounter } from '../product-counter';
import type { Pencil, ScaledMatrix } from './pencil';
import { polynomialRoot } from './polynomial-root';
import type { MassRoot } from './root';

type Mass = NonNullable<Pencil['mass']>;

/**
 * Shares of its diagonal that are added to M until it factors. A singular M needs one, for the rounding of its
 * entries. The last is a tenth of the default tolerance.
 */
const LIFTS = [0, 1e-15, 1e-13, 1e-11, 1e-9];
/** A motion has no mass if its eigenvalue, with M's diagonal scaled to 1, is this near 0, or a few times the lift. */
const MASSLESS = { least: 1e-12, lifts: 10 };
/** Without a pivot below this share of its diagonal entry, M is taken to be definite. */
const SMALL_PIVOT = 1e-6;

/** Refuses an M that is indefinite. `analyze` gives the structure of a factor, if one fits. */
export function findMassRoot(
  pencil: Pencil,
  mass: Mass,
  analyze: () => Analysis | undefined,
  counter: ProductCounter,
): MassRoot {
  const { vectors } = pencil.operator;
  const { starts, indices, real, diagonal } = mass.stored;
  const row = (i: number): number => (pencil.complex ? i >> 1 : i) + 1;
  for (let i = 0; i < diagonal.length; i++) {
    if (diagonal[i] < 0) throw indefinite(`its diagonal entry (${row(i)}, ${row(i)}) is negative`);
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (real[k] === 0 || (diagonal[i] !== 0 && diagonal[indices[k]] !== 0)) continue;
      throw indefinite(
        `its entry (${row(i)}, ${row(indices[k])}) is not 0, though the diagonal is 0 in that row or column`,
      );
    }
  }
  if (mass.norm === 0) throw new InputError('The mass matrix is all zeros, so no eigenvalue is finite.');
  const scaled = vectors.create();
  vectors.scale(scaled, mass.scale, diagonal);
  if (real.every((entry) => entry === 0)) return diagonalRoot(vectors, scaled);

  const analysis = analyze();
  if (!analysis) return polynomialRoot(vectors, mass.apply, diagonalRoot(vectors, scaled), counter);
  return choleskyRoot(vectors, mass, analysis, counter, () => indefinite('it has a negative eigenvalue'));
}

/** Throws the `refusal` if the matrix is indefinite. */
export function choleskyRoot(
  vectors: Vectors,
  { stored, scale }: Pick<ScaledMatrix, 'stored' | 'scale'>,
  analysis: Analysis,
  counter: ProductCounter,
  refusal: () => InputError,
): MassRoot {
  const [scaled, lifted, work] = [0, 0, 0].map(() => vectors.create());
  vectors.scale(scaled, scale, stored.diagonal);
  // A row of zeros gets a pivot of 1, which R leaves out.
  for (let i = 0; i < scaled.length; i++) lifted[i] = Number(scaled[i] === 0);
  const terms = [stored, diagonalMatrix(scaled), diagonalMatrix(lifted)];
  const factor = new SparseFactor(vectors, terms, analysis, counter.pause, false);
  const lift = LIFTS.find((share) => factor.factor([scale, share, 1], 0) === 0);
  if (lift === undefined) throw refusal();

  const { ldl } = factor;
  ldl.permute(work, scaled);
  let rank = work.length - work.filter((entry) => entry === 0).length;
  const small = lift > 0 || work.some((entry, i) => ldl.pivots[i] < SMALL_PIVOT * entry);
  if (small) {
    // Small pivots do not count small eigenvalues, but inertia does.
    rank -= factor.factor([scale, -Math.max(MASSLESS.least, MASSLESS.lifts * lift), 1], Infinity);
    factor.factor([scale, lift, 1], 0);
  }
  if (!(rank > 0)) throw refusal();

  // R = PᵀL√D
  for (let i = 0; i < work.length; i++) lifted[i] = work[i] && ldl.pivots[i];
  const pivots = diagonalRoot(vectors, lifted);
  return {
    rank,
    wellConditioned: !small && rank === work.length,
    apply(target, v, action, transposed) {
      if ((action === 'multiply') === transposed) {
        ldl.permute(work, v);
        ldl.sweep(work, action, transposed);
        pivots.apply(target, work, action, transposed);
      } else {
        pivots.apply(work, v, action, transposed);
        ldl.sweep(work, action, transposed);
        ldl.restore(target, work);
      }
    },
  };
}

function diagonalRoot(vectors: Vectors, diagonal: Float64Array): MassRoot {
  const weights = { multiply: vectors.create(), solve: vectors.create() };
  let rank = 0;
  for (let i = 0; i < diagonal.length; i++) {
    if (diagonal[i] === 0) continue;
    weights.solve[i] = 1 / (weights.multiply[i] = Math.sqrt(diagonal[i]));
    rank++;
  }
  return {
    rank,
    wellConditioned: rank === diagonal.length,
    apply: (target, v, action) => vectors.weigh(target, 1, weights[action], v),
  };
}

function indefinite(reason: string): InputError {
  return new InputError(
    `The mass matrix is indefinite: ${reason}. It must be positive definite or semidefinite. ` +
      'Check that the stiffness and the mass have not changed places. For buckling, give it as the geometric stiffness.',
  );
}
