// Several eigenpairs of a nonsymmetric operator. One Krylov sequence sees one copy of each eigenvalue, so new random
// starts follow it, across the Schur vectors so far, until one ends below the last value wanted.
import { Basis } from '../../linalg/basis';
import type { Halt } from '../../solver/budget';
import type { Convergence } from '../eigenpair';
import { type KrylovProblem, krylovSchur, residualOf, type RitzValue } from '../krylov/krylov-schur';
import { modulus, SchurForm } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';

/** A value below the last one wanted is settled once its residual is this share of the distance between them. */
const CLEARLY_BELOW = 1e-6;
/** Values within this many times their goal are copies of one. */
const TIE = 10;

export interface LeadingPairs {
  /** By falling rank, with fresh residuals. There may be more than were asked for. The vectors lie in the workspace. */
  pairs: (RitzValue & { x: Float64Array; convergence: Convergence })[];
  converged: boolean;
  halt?: Halt;
}

export function leadingEigenpairs(
  problem: KrylovProblem,
  count: number,
  counter: ProductCounter,
): LeadingPairs {
  const { vectors, rank } = problem;
  const dimension = vectors.size / 2;
  const locked = new Basis(vectors, Math.min(dimension, 2 * count + 1), true);
  const found: { rank: number; convergence: Convergence }[] = [];
  const x = vectors.create();
  let [converged, halt]: [boolean, Halt?] = [true];
  while (converged && locked.count < locked.capacity) {
    const last = found[count - 1]?.rank ?? -Infinity;
    const goal = (real: number, imaginary: number): number =>
      Math.max(problem.goal(real, imaginary), CLEARLY_BELOW * (last - rank(real, imaginary)));
    const round = { ...problem, goal, locked, wanted: Math.max(1, count - found.length) };
    const before = found.length;
    ({ converged, halt } = krylovSchur(
      round,
      counter.randomStart(vectors, x),
      counter,
      (z, ritz, convergence) => {
        const height = rank(ritz.real, ritz.imaginary);
        if (height <= last + TIE * problem.goal(ritz.real, ritz.imaginary)) return;
        vectors.copy(locked.column(locked.count++), z);
        found.push({ rank: height, convergence });
      },
    ));
    found.sort((a, b) => b.rank - a.rank);
    if (found.length === before) break;
  }

  // A Q = Q T for the locked Q, so T's eigenvectors give A's.
  const order = locked.count;
  const T = new Float64Array(2 * order * order);
  for (let j = 0; j < order; j++) {
    problem.apply(locked.column(j), x);
    T.set(locked.project(x), 2 * j * order);
  }
  const schur = new SchurForm(T, order);
  schur.sort(rank, order);
  const pairs = found.map(({ convergence }, k) => {
    const [real, imaginary] = schur.eigenvalue(k);
    const vector = vectors.create();
    locked.combine(
      vector,
      schur.eigenvector(
        k,
        TIE * Math.max(problem.goal(real, imaginary), Number.EPSILON * modulus(real, imaginary)),
      ),
    );
    return {
      real,
      imaginary,
      residual: residualOf(vectors, problem.apply, vector, { real, imaginary }, x),
      x: vector,
      convergence,
    };
  });
  return { pairs, converged, halt };
}
