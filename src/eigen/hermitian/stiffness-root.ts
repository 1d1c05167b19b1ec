// For buckling the stiffness takes the mass's place, so it needs a root.
import { InputError } from '../../base/errors';
import type { Analysis } from '../../linalg/factor/planner';
import { diagonalMatrix, SparseFactor, type Triangle } from '../../linalg/factor/sparse-factor';
import type { Vectors } from '../../linalg/vectors';
import type { ProductCounter } from '../product-counter';
import { choleskyRoot } from './mass-root';
import type { MassRoot } from './root';
import type { Pencil } from './pencil';

/** A stiffness must stay definite without this share of its diagonal, or rounding is all that holds the structure. */
const MARGIN = 4 * Number.EPSILON;

/**
 * With multipliers, K is indefinite and R is the root of its other rows. K⁻¹ then solves within the constraints, and
 * K⁻¹RRᵀK⁻¹ = K⁻¹ on those rows, so K⁻¹R stands for R⁻ᵀ.
 */
export function findStiffnessRoot(pencil: Pencil, analysis: Analysis, counter: ProductCounter): MassRoot {
  const { operator, multipliers, complex } = pencil;
  const { vectors } = operator;
  const { stored, scale } = pencil.mass!;
  const force = vectors.create();
  const negatives = multipliers * (complex ? 2 : 1);
  const factorize = (): SparseFactor => {
    const factor = new SparseFactor(
      vectors,
      [stored, diagonalMatrix(stored.diagonal)],
      analysis,
      counter.pause,
    );
    if (factor.factor([scale, -MARGIN * scale], negatives) !== negatives) throw notHeld(multipliers);
    return factor;
  };
  if (multipliers === 0) {
    vectors.space.scoped(factorize);
    const root = choleskyRoot(vectors, { stored, scale }, analysis, counter, () => notHeld(0));
    const purify = (x: Float64Array): void => {
      operator.apply(x, force);
      root.apply(force, force, 'solve', false);
      root.apply(x, force, 'solve', true);
    };
    return { ...root, purify };
  }
  const whole = factorize();
  whole.factor([scale, 0], negatives);
  const free = { stored: withoutMultipliers(vectors, stored), scale };
  const root = choleskyRoot(vectors, free, analysis, counter, () => notHeld(multipliers));
  return {
    rank: vectors.size - 2 * negatives,
    apply(target, v, action, transposed) {
      if (action === 'multiply') return root.apply(target, v, action, transposed);
      if (transposed) root.apply(target, v, 'multiply', false);
      whole.solve(target, transposed ? target : v);
      if (!transposed) root.apply(target, target, 'multiply', true);
    },
    purify(x) {
      operator.apply(x, force);
      whole.solve(x, force);
    },
  };
}

function withoutMultipliers({ space }: Vectors, stored: Triangle): Triangle {
  const { starts, indices, diagonal } = stored;
  const real = space.vector(stored.real.length);
  for (let i = 0; i < diagonal.length; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      if (diagonal[i] !== 0 && diagonal[indices[k]] !== 0) real[k] = stored.real[k];
    }
  }
  return { ...stored, real };
}

function notHeld(multipliers: number): InputError {
  return new InputError(
    'The stiffness matrix is not positive definite: the structure is not held, or a tie is so stiff that it rounds ' +
      'the supports away' +
      `${multipliers > 0 ? ', or a constraint repeats others' : ''}. Buckling needs supports. Check too that the ` +
      'stiffness and the geometric matrix have not changed places.',
  );
}
