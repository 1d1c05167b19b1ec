// M = R Rᵀ. In z = Rᵀx, the pencil is an ordinary symmetric matrix, and orthogonality in M the ordinary one.
import { InputError } from '../../base/errors';
import type { Vectors } from '../../linalg/vectors';
import { FactorPlanner } from '../../linalg/factor/planner';
import { diagonalMatrix, SparseFactor } from '../../linalg/factor/sparse-factor';
import type { ProductCounter } from '../product-counter';
import type { Pencil } from './pencil';
import { polynomialRoot } from './polynomial-root';

export interface MassRoot {
  rank: number;
  /** target = R v or R⁻¹v, or the same with Rᵀ. `target` may be v. A singular R cannot solve. */
  apply(target: Float64Array, v: Float64Array, action: 'multiply' | 'solve', transposed: boolean): void;
}

type Mass = NonNullable<Pencil['mass']>;

/**
 * Shares of its diagonal that are added to M until it factors. A singular M needs one, for the rounding of its
 * entries. The last is a tenth of the default tolerance.
 */
const LIFTS = [0, 1e-13, 1e-11, 1e-9];
/** A motion has no mass if its eigenvalue, with M's diagonal scaled to 1, is within this many times the lift of 0. */
const MASSLESS = 10;
/** Without a pivot below this share of its diagonal entry, M is taken to be definite. */
const SMALL_PIVOT = 1e-6;

/** Refuses an M that is indefinite. A factor may take up to `bytes`. */
export function findMassRoot(pencil: Pencil, mass: Mass, bytes: number, counter: ProductCounter): MassRoot {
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

  const analysis = new FactorPlanner([mass.stored], bytes, counter.pause).within(Infinity);
  if (!analysis) return polynomialRoot(vectors, mass.apply, diagonalRoot(vectors, scaled), counter);
  const lifted = vectors.create();
  for (let i = 0; i < scaled.length; i++) lifted[i] = scaled[i] || 1;
  const factor = new SparseFactor(
    vectors,
    [mass.stored, diagonalMatrix(lifted)],
    analysis,
    counter.pause,
    false,
  );
  const lift = LIFTS.find((share) => factor.factor([mass.scale, share], 0) === 0);
  if (lift === undefined) throw indefinite('it has a negative eigenvalue');

  const { ldl } = factor;
  const work = vectors.create();
  ldl.permute(work, scaled);
  let rank = work.length;
  if (lift > 0 || work.some((entry, i) => ldl.pivots[i] < SMALL_PIVOT * entry)) {
    // Small pivots do not count small eigenvalues, but inertia does.
    rank -= factor.factor([mass.scale, -MASSLESS * Math.max(lift, LIFTS[1])], Infinity);
    factor.factor([mass.scale, lift], 0);
  }
  if (!(rank > 0)) throw indefinite('its rank cannot be told');

  // R = PᵀL√D
  for (let i = 0; i < work.length; i++) lifted[i] = work[i] && ldl.pivots[i];
  const pivots = diagonalRoot(vectors, lifted);
  return {
    rank,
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
  return { rank, apply: (target, v, action) => vectors.weigh(target, 1, weights[action], v) };
}

function indefinite(reason: string): InputError {
  return new InputError(
    `The mass matrix is indefinite: ${reason}. It must be positive definite or semidefinite. ` +
      'Check that the stiffness and the mass have not changed places.',
  );
}
