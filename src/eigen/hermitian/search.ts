// The choice of a search for a Hermitian matrix, a pair of them, or singular values, and the verdict on what it finds.
import { InputError } from '../../base/errors';
import { brief, counted } from '../../base/format';
import { stopsByPaper, type Which } from '../../base/options';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, againstThreshold, withinThreshold } from '../accuracy';
import { type Eigenvector, type Ending, importVector, type Spectrum } from '../eigenpair';
import { FactorPlanner } from '../../linalg/factor/planner';
import { bytesForFactor } from '../memory';
import { halted, type ProductCounter } from '../product-counter';
import { LockedPairs } from './locked-pairs';
import { findMassRoot } from './mass-root';
import { hermitianPencil, type Pencil, singularValuePencil } from './pencil';
import { type MeasuredPair, measurePairs } from './rayleigh-ritz';
import { type Completeness, SeveralSearch } from './several';
import { Shifts } from './shifts';
import { dominantEnd, findSingle } from './single';
import type { Sign } from './transformation';
import { warnOfAccuracy } from './warnings';

/** The pencil's residual can be larger than the transformation's. The search is then repeated this much stricter. */
const STRICTER = 1e-4;

const EVIDENCE = {
  whole: 'The whole spectrum was found, so no value was missed.',
  proved: 'The inertia of a factor proves that no eigenvalue was missed.',
  probed: 'Further random starts found no missed value, which is strong evidence but no proof.',
};

export interface HermitianQuestion {
  matrix: SparseMatrix;
  mass?: SparseMatrix;
  which: Exclude<Which, 'rightmost'>;
  count: number;
}

type Found = Ending & { pairs: MeasuredPair[]; countProved?: boolean; warnings?: string[] };

/** A `start` serves only one eigenvalue without a mass. */
export function searchHermitian(
  question: HermitianQuestion,
  counter: ProductCounter,
  start?: Eigenvector,
): Spectrum {
  const { matrix, mass, which, count } = question;
  return matrix.space.scoped(() => {
    const roomy = bytesForFactor(matrix.space, matrix.rows * (matrix.complex ? 2 : 1), 1) > 0;
    const simple =
      count === 1 && !mass && !(which === 'smallest' && roomy && counter.options.recipe !== 'paper');
    const found = simple ? findOne(question, counter, start) : findSeveral(question, counter);
    const warnings = found.status === 'converged' ? warnOfAccuracy(matrix, mass, which, found.pairs) : [];
    return { ...found, warnings: [...(found.warnings ?? []), ...warnings] };
  });
}

/** Where λ₁ is very close to its neighbours, products alone need hundreds of thousands of iterations, and a factor a few dozen. */
function findOne(question: HermitianQuestion, counter: ProductCounter, start?: Eigenvector): Found {
  const { matrix, which } = question;
  const x = matrix.space.vector(matrix.columns * (matrix.complex ? 2 : 1));
  if (start) importVector(x, start);
  const mayFactor = which !== 'singular' && !matrix.complex && counter.options.recipe !== 'paper';
  const planner = mayFactor
    ? new FactorPlanner([matrix.stored], bytesForFactor(matrix.space, x.length, 1), counter.pause)
    : undefined;
  const single = counter.interruptible(
    () => planner?.isDue(counter.matvecs) ?? false,
    () => matrix.space.scoped(() => findSingle(matrix, which, { x, given: start !== undefined }, counter)),
  );
  if (!single) return findSeveral(question, counter, { x, planner });
  const { status, message, pair } = single;
  return { status, message: planner?.tooLarge ? `${message} ${Shifts.TOO_LARGE}` : message, pairs: [pair] };
}

function findSeveral(
  question: HermitianQuestion,
  counter: ProductCounter,
  resumed?: { x: Float64Array; planner?: FactorPlanner },
): Found {
  const { matrix, mass, which, count } = question;
  const { options } = counter;
  const pencil =
    which === 'singular' ? singularValuePencil(matrix, counter) : hermitianPencil(matrix, mass, counter);
  const { vectors } = pencil.operator;
  const accuracy = new Accuracy(options);
  const rank = which === 'magnitude' ? Math.abs : (value: number) => (which === 'smallest' ? -value : value);
  const bytes = (): number => bytesForFactor(matrix.space, vectors.size, count);
  const locked = new LockedPairs(vectors, pencil.complex, count, rank);
  const warnings: string[] = [];
  let shifts: Shifts | undefined;
  let found: Found | undefined;

  const halt = halted(() => {
    // The first evaluation is always allowed, and only after it can a factorisation be stopped.
    if (counter.evaluations === 0) counter.spend();
    const root = pencil.mass && findMassRoot(pencil, pencil.mass, bytes() / 2, counter);
    const terms = [pencil.stiffness, pencil.mass].flatMap((term) => term?.stored ?? []);
    const mayFactor = terms.length > 0 && (mass !== undefined || options.recipe !== 'paper');
    const planner =
      resumed?.planner ?? (mayFactor ? new FactorPlanner(terms, bytes(), counter.pause) : undefined);
    shifts = new Shifts(pencil, root, planner, counter);
    warnings.push(...limitToFinite(question, shifts.finite, locked));
    if (which === 'smallest') shifts.startAtBottom();

    for (const tolerance of [accuracy.tolerance, STRICTER * accuracy.tolerance]) {
      locked.clear();
      const search = new SeveralSearch(pencil, locked, shifts, tolerance, counter, resumed?.x);
      const outcome = searchEnds(search, endsFor(question, counter));
      if (locked.pairs.length === 0) break;
      const pairs = measurePairs(pencil, locked, accuracy, shifts.sizes);
      found = judge(outcome, pairs, stopsByPaper(options));
      if (found.status !== 'stalled' || typeof outcome !== 'string') break;
    }
  });
  if (halt || !found) found = interrupted(pencil, locked, halt?.ending.bind(halt), counter);
  return { ...found, message: found.message + (shifts?.note ?? ''), warnings };
}

/** The end that is likelier to hold the values comes first. */
function endsFor({ matrix, which }: HermitianQuestion, counter: ProductCounter): Sign[] {
  if (which !== 'magnitude') return [which === 'smallest' ? -1 : 1];
  return dominantEnd(matrix, counter) === -1 ? [-1, 1] : [1, -1];
}

/** The weakest of the ends' outcomes. */
function searchEnds(search: SeveralSearch, signs: Sign[]): Completeness | Ending {
  let weakest: Completeness = 'proved';
  for (const sign of signs) {
    const outcome = search.exhaust(sign);
    if (outcome === 'probed') weakest = outcome;
    else if (outcome !== 'proved') return outcome;
  }
  return weakest;
}

function limitToFinite(
  { matrix, which, count }: HermitianQuestion,
  finite: number,
  locked: LockedPairs,
): string[] {
  if (finite < matrix.rows && which !== 'smallest' && which !== 'singular') {
    throw new InputError(
      `The mass matrix is singular, of rank ${finite} for ${counted(matrix.rows, 'row')}, so the largest eigenvalues ` +
        'are infinite. For the lowest modes, set which to smallest.',
    );
  }
  locked.count = Math.min(count, finite);
  return finite < count
    ? [`The mass matrix has rank ${finite}, so only that many eigenvalues are finite.`]
    : [];
}

function worstOf(pairs: MeasuredPair[]): MeasuredPair {
  return pairs.reduce((a, b) => (b.residual * a.threshold <= a.residual * b.threshold ? a : b));
}

function judge(outcome: Completeness | Ending, pairs: MeasuredPair[], paperRule: boolean): Found {
  if (typeof outcome !== 'string') return { ...outcome, pairs };
  const { residual, threshold } = worstOf(pairs);
  if (outcome === 'missing') {
    return {
      status: 'stalled',
      message:
        'There are eigenvalues that the search cannot find, so the list has gaps. Try the method krylov.',
      pairs,
    };
  }
  if (!paperRule && !(residual <= threshold)) {
    return {
      status: 'stalled',
      message: `Rounding stops any progress, with ${againstThreshold(residual, threshold)}. Try a larger tolerance.`,
      pairs,
    };
  }
  const several = pairs.length > 1;
  const reached = paperRule
    ? "The gradient norm is within the paper's threshold."
    : several
      ? `Every residual is within its threshold; the closest is ${brief(residual)} against ${brief(threshold)}.`
      : withinThreshold(residual, threshold);
  const evidence = several || outcome === 'proved' ? ` ${EVIDENCE[outcome]}` : '';
  return { status: 'converged', message: reached + evidence, pairs, countProved: outcome !== 'probed' };
}

/** The run was stopped outside an iteration. With no pair yet, a start stands in for one. */
function interrupted(
  pencil: Pencil,
  locked: LockedPairs,
  ending: ((progress: string) => Ending) | undefined,
  counter: ProductCounter,
): Found {
  const { vectors } = pencil.operator;
  if (locked.pairs.length === 0) {
    locked.add({}, counter.randomStart(vectors), {
      value: NaN,
      uncertainty: NaN,
      convergence: counter.takeConvergence(),
    });
  }
  const pairs = measurePairs(pencil, locked, new Accuracy(counter.options), {
    norm: pencil.operator.norm || 1,
    shift: 0,
  });
  const { residual, threshold } = worstOf(pairs);
  return judge(ending?.(againstThreshold(residual, threshold)) ?? 'missing', pairs, false);
}
