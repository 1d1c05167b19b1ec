// Several eigenpairs of a nonsymmetric operator. One Krylov sequence sees one copy of each eigenvalue, so new random
// starts follow it, across the Schur vectors so far, until one ends below the last value wanted.
import { Basis } from '../../linalg/basis';
import type { Halt } from '../../solver/budget';
import type { Convergence } from '../eigenpair';
import { type KrylovProblem, krylovSchur, residualOf, type RitzValue } from '../krylov/krylov-schur';
import { modulus, SchurForm } from '../krylov/schur';
import type { ProductCounter } from '../product-counter';
import type { ChebyshevFilter } from './chebyshev-filter';

/** A value below the last one wanted is settled once its residual is this share of the distance between them. */
const CLEARLY_BELOW = 1e-6;
/** Values within this many times their goal are copies of one. */
const TIE = 10;
/** A filter orders complex values a little differently, so it is asked for so many more. */
const SPARE = { least: 2, share: 0.2 };
/** A filter that has taken this many steps has failed. */
const PATIENCE = { least: 300, each: 30 };

export interface LeadingPairs {
  /** By falling rank, with fresh residuals. There may be more than were asked for. The vectors lie in the workspace. */
  pairs: (RitzValue & { x: Float64Array; convergence: Convergence })[];
  converged: boolean;
  halt?: Halt;
}

export interface Shortcuts {
  /** For the rightmost values. If it fails, they have not `converged`. */
  filter?: ChebyshevFilter;
  /** No further start looks for copies. */
  oneRound?: boolean;
}

export function leadingEigenpairs(
  problem: KrylovProblem,
  count: number,
  counter: ProductCounter,
  { filter, oneRound }: Shortcuts = {},
): LeadingPairs {
  const { vectors, rank } = problem;
  const spare = filter ? SPARE.least + Math.floor(SPARE.share * count) : 0;
  const locked = new Basis(vectors, Math.min(vectors.size / 2, 2 * count + spare + 1), true);
  const searched = filter ? filtered(problem, filter) : problem;
  const found: { rank: number; convergence: Convergence }[] = [];
  const x = vectors.create();
  // A Q = Q T for the locked Q, so T's eigenvalues and vectors give A's.
  const project = (): SchurForm => {
    const T = new Float64Array(2 * locked.count ** 2);
    for (let j = 0; j < locked.count; j++) {
      problem.apply(locked.column(j), x);
      T.set(locked.project(x), 2 * j * locked.count);
    }
    const schur = new SchurForm(T, locked.count);
    schur.sort(rank, locked.count);
    return schur;
  };

  const mostSteps = filter ? counter.evaluations + PATIENCE.least + PATIENCE.each * count : Infinity;
  let outcome: Omit<LeadingPairs, 'pairs'> = { converged: true };
  for (let before = -1; outcome.converged && found.length > before && !(oneRound && before >= 0);) {
    before = found.length;
    const last =
      before < count
        ? -Infinity
        : filter
          ? filter.leastFrom(project().eigenvalue(count - 1)[0])
          : found[count - 1].rank;
    if (before === locked.capacity || (filter && last === 0)) {
      outcome = { converged: !filter };
      break;
    }
    const goal = (real: number, imaginary: number): number =>
      Math.max(searched.goal(real, imaginary), CLEARLY_BELOW * (last - searched.rank(real, imaginary)));
    const round = { ...searched, goal, locked, wanted: before < count ? count + spare - before : 1 };
    const run = (): typeof outcome =>
      krylovSchur(round, counter.randomStart(vectors, x), counter, (z, ritz, convergence) => {
        const height = searched.rank(ritz.real, ritz.imaginary);
        if (height <= last + TIE * searched.goal(ritz.real, ritz.imaginary)) return;
        vectors.copy(locked.column(locked.count++), z);
        found.push({ rank: height, convergence });
      });
    outcome = counter.interruptible(() => counter.evaluations > mostSteps, run) ?? { converged: false };
    found.sort((a, b) => b.rank - a.rank);
  }

  const schur = project();
  const pairs = found.map(({ convergence }, k) => {
    const [real, imaginary] = schur.eigenvalue(k);
    const vector = vectors.create();
    const tie = TIE * Math.max(problem.goal(real, imaginary), Number.EPSILON * modulus(real, imaginary));
    locked.combine(vector, schur.eigenvector(k, tie));
    const residual = residualOf(vectors, problem.apply, vector, { real, imaginary }, x);
    return { real, imaginary, residual, x: vector, convergence };
  });
  return { pairs, converged: outcome.converged, halt: outcome.halt };
}

/** A has a norm of about 1, so a relative residual of p(A) is at worst the residual of A. */
function filtered(problem: KrylovProblem, filter: ChebyshevFilter): KrylovProblem {
  return {
    ...problem,
    apply: filter.of(problem.vectors, problem.apply),
    rank: modulus,
    goal: (real, imaginary) =>
      modulus(real, imaginary) * problem.goal(filter.valueAt(modulus(real, imaginary)).value, 0),
    report({ real, imaginary, residual }) {
      const { value, slope } = filter.valueAt(modulus(real, imaginary));
      return problem.report({ real: value, imaginary: 0, residual: slope * residual });
    },
  };
}
