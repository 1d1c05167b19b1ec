// The choice of a search for a Hermitian matrix, a pair of them, or singular values.
import { InputError } from '../../base/errors';
import { counted } from '../../base/format';
import { stopsByPaper, type Which } from '../../base/options';
import { FactorPlanner } from '../../linalg/factor/planner';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, againstThreshold, leastRowOf, SETTLED, unresolved } from '../accuracy';
import { roundByDeflation, roundInSubspace } from '../auchmuty/rounds';
import { type Eigenvector, type Ending, importVector, type Spectrum } from '../eigenpair';
import { roundByLanczos } from '../krylov/lanczos';
import { bytesForFactor } from '../memory';
import { halted, type ProductCounter } from '../product-counter';
import type { RoundMethod } from '../round';
import { LockedPairs } from './locked-pairs';
import { findMassRoot } from './mass-root';
import type { MassRoot } from './root';
import { beyondFinite, refuseUnusedRow } from './massless';
import { bucklingPencil, hermitianPencil, type Pencil, singularValuePencil } from './pencil';
import { measurePairs } from './rayleigh-ritz';
import { BOTTOM, heightIn, type Region, TOP } from './region';
import { type Completeness, SeveralSearch } from './several';
import { Shifts } from './shifts';
import { dominantEnd, findSingle } from './single';
import { findStiffnessRoot } from './stiffness-root';
import { findUnresolved, type Found, judge, warnOfAccuracy, worstOf } from './verdict';

/** The pencil's residual can be larger than the transformation's. The search is then repeated this much stricter. */
const STRICTER = 1e-4;
/** From this count on, a search with a factor leaves the steps of the exact line search to Lanczos's recurrence. */
const MANY = 13;

export interface HermitianQuestion {
  matrix: SparseMatrix;
  mass?: SparseMatrix;
  geometric?: SparseMatrix;
  /** A number is a target, for the values nearest it. */
  which: Exclude<Which, 'rightmost'> | number;
  count: number;
  /** Whichever method was chosen. */
  byKrylov?: boolean;
}

/** A `start` serves only one eigenvalue without a mass. */
export function searchHermitian(
  question: HermitianQuestion,
  counter: ProductCounter,
  start?: Eigenvector,
): Spectrum {
  const { matrix, mass, which, count } = question;
  const { options } = counter;
  return matrix.space.scoped(() => {
    const mayFactor =
      options.recipe !== 'paper' &&
      bytesForFactor(matrix.space, matrix.rows * (matrix.complex ? 2 : 1), 1) > 0;
    const simple =
      count === 1 &&
      !question.byKrylov &&
      !mass &&
      typeof which === 'string' &&
      !(which === 'smallest' && mayFactor);
    const found = simple
      ? findOne(question, which, mayFactor, counter, start)
      : findSeveral(question, counter);
    const graph = !mass && typeof which === 'string' && which !== 'smallest' ? matrix : undefined;
    const warnings =
      found.status === 'converged'
        ? warnOfAccuracy(found.pairs, {
            structure: mass !== undefined,
            paperRule: stopsByPaper(options),
            graph,
          })
        : [];
    return { ...found, warnings: [...(found.warnings ?? []), ...warnings] };
  });
}

/**
 * Where λ₁ is very close to its neighbours, products alone need hundreds of thousands of iterations, and a factor a few
 * dozen. Where it is lost in the rounding of much larger entries, only a factor can find it.
 */
function findOne(
  question: HermitianQuestion,
  which: Which,
  mayFactor: boolean,
  counter: ProductCounter,
  start?: Eigenvector,
): Found {
  const { matrix } = question;
  const x = matrix.space.vector(matrix.columns * (matrix.complex ? 2 : 1));
  if (start) importVector(x, start);
  mayFactor &&= which !== 'singular';
  const planner =
    mayFactor && !matrix.complex
      ? new FactorPlanner([matrix.stored], bytesForFactor(matrix.space, x.length, 1), counter.pause)
      : undefined;
  const single = counter.interruptible(
    () => planner?.isDue(counter.matvecs) ?? false,
    () => matrix.space.scoped(() => findSingle(matrix, which, { x, given: start !== undefined }, counter)),
  );
  if (!single) return findSeveral(question, counter, { x, planner });
  const { status, message, pair } = single;
  const error = stopsByPaper(counter.options) ? pair.rounding : pair.errorBound;
  if (
    status === 'converged' &&
    !new Accuracy(counter.options).settles(pair.eigenvalue, error, leastRowOf(matrix))
  ) {
    if (mayFactor) return findSeveral(question, counter, { x, planner });
    return { ...unresolved(pair.eigenvalue, pair.errorBound), pairs: [pair] };
  }
  return { status, message: planner?.tooLarge ? `${message} ${Shifts.TOO_LARGE}` : message, pairs: [pair] };
}

function findSeveral(
  question: HermitianQuestion,
  counter: ProductCounter,
  resumed?: { x: Float64Array; planner?: FactorPlanner },
): Found & Pick<Spectrum, 'byKrylov'> {
  const { matrix, mass, geometric, count } = question;
  const { options } = counter;
  const pencil = geometric
    ? bucklingPencil(matrix, geometric, counter)
    : question.which === 'singular'
      ? singularValuePencil(matrix, counter)
      : hermitianPencil(matrix, mass, counter);
  // Constraints leave no matrix to multiply by, so the largest modes are sought as those nearest a target above them all.
  const fromAbove = question.which === 'largest' && pencil.multipliers > 0;
  if (fromAbove) question = { ...question, which: beyondFinite(pencil) };
  const { which } = question;
  const { vectors } = pencil.operator;
  const accuracy = new Accuracy(options);
  const regions = regionsOf(question, counter);
  const rank = (value: number): number => Math.max(...regions.map((region) => heightIn(region, value)));
  const locked = new LockedPairs(vectors, pencil.complex, count, rank);
  const paperRule = stopsByPaper(options) && typeof which === 'string';
  let shifts: Shifts | undefined;
  let found: Found | undefined;
  let method: RoundMethod | undefined;

  const halt = halted(() => {
    // The first evaluation is always allowed, and only after it can a factorisation be stopped.
    if (counter.evaluations === 0) counter.spend();
    const terms = [pencil.stiffness, pencil.mass].flatMap((term) => term?.stored ?? []);
    const needsFactor = pencil.mass !== undefined || typeof which === 'number';
    const factors = geometric && pencil.multipliers > 0 ? 3 : terms[1]?.indices.length ? 2 : 1;
    const bytes = bytesForFactor(matrix.space, vectors.size, count, factors);
    const planner =
      resumed?.planner ??
      (terms.length > 0 && (needsFactor || options.recipe !== 'paper')
        ? new FactorPlanner(terms, bytes, counter.pause)
        : undefined);
    shifts = new Shifts(pencil, findRoot(question, pencil, planner, bytes, counter), planner, counter);
    const toTop = fromAbove || which === 'largest' || which === 'magnitude';
    if (mass && toTop && shifts.finite + (fromAbove ? pencil.multipliers : 0) < matrix.rows)
      throw infiniteValues(shifts.finite, matrix.rows);
    if (typeof which === 'number') shifts.startAt(which);
    else if (which === 'smallest') shifts.startAtEnd(BOTTOM);
    else if (which === 'largest' && !mass && !resumed) shifts.startAtEnd(TOP);
    shifts.allowForConstraints(count);
    if (shifts.finite < 1)
      throw new InputError('The constraints leave no motion, so no eigenvalue is finite.');
    locked.count = Math.min(count, shifts.finite);
    method = chooseMethod(question, shifts, counter);
    if (method === roundByLanczos) shifts.dropRoot(locked);

    for (const tolerance of [accuracy.tolerance, STRICTER * accuracy.tolerance]) {
      locked.clear();
      const approach = { method, tolerance, paperRule, start: resumed?.x };
      const outcome = searchRegions(new SeveralSearch(pencil, locked, shifts, approach, counter), regions);
      if (locked.pairs.length === 0) break;
      const pairs = measurePairs(pencil, locked, accuracy, shifts.sizes);
      const open =
        typeof outcome === 'string' && !paperRule && findUnresolved(pairs, accuracy, pencil, shifts);
      found = judge(open || outcome, pairs, paperRule);
      if (found.status !== 'stalled' || typeof outcome !== 'string') break;
      if (open)
        shifts.refine(
          Math.max(
            ...pairs.map((pair) => (pair.rounding > SETTLED * Math.abs(pair.eigenvalue) ? pair.rounding : 0)),
          ),
        );
    }
  });
  if (halt || !found) found = interrupted(pencil, locked, halt?.ending.bind(halt), counter);
  const warnings = locked.count < count ? [fewerFinite(pencil, locked.count)] : [];
  return {
    ...found,
    message: found.message + (shifts?.note ?? ''),
    warnings,
    byKrylov: method === roundByLanczos,
  };
}

/** For the largest in magnitude, the end that is likelier to hold them comes first. */
function regionsOf({ matrix, which }: HermitianQuestion, counter: ProductCounter): Region[] {
  if (typeof which === 'number') return [{ target: which }];
  if (which !== 'magnitude') return [which === 'smallest' ? BOTTOM : TOP];
  return dominantEnd(matrix, counter) === -1 ? [BOTTOM, TOP] : [TOP, BOTTOM];
}

/** Where the pencil is sure to be factored, a mass with about as many entries shares its ordering. */
function findRoot(
  { which, geometric }: HermitianQuestion,
  pencil: Pencil,
  planner: FactorPlanner | undefined,
  bytes: number,
  counter: ProductCounter,
): MassRoot | undefined {
  const { mass, stiffness } = pencil;
  if (!mass) return undefined;
  if (geometric) {
    const analysis = planner!.within(Infinity);
    if (!analysis)
      throw new InputError('Buckling needs a sparse factor, and this one would not fit in memory.');
    refuseUnusedRow(pencil);
    return findStiffnessRoot(pencil, analysis, counter);
  }
  const shares =
    (which === 'smallest' || typeof which === 'number') &&
    2 * mass.stored.indices.length > stiffness!.stored.indices.length;
  const analyze = (): ReturnType<FactorPlanner['within']> =>
    (shares ? planner!.within(Infinity) : undefined) ??
    new FactorPlanner([mass.stored], bytes, counter.pause).within(Infinity);
  const root = findMassRoot(pencil, mass, analyze, counter);
  refuseUnusedRow(pencil);
  return root;
}

/** A value inside the spectrum is no minimum of Auchmuty's function, so a target takes Lanczos's method. */
function chooseMethod(
  { which, count, byKrylov }: HermitianQuestion,
  shifts: Shifts,
  { options, method }: ProductCounter,
): RoundMethod {
  if (options.method === 'krylov' || byKrylov || typeof which === 'number') return roundByLanczos;
  if (options.lineSearch !== 'exact' || stopsByPaper(options)) return roundByDeflation;
  return count >= MANY && shifts.factored && !method ? roundByLanczos : roundInSubspace;
}

/** The weakest of the regions' outcomes. */
function searchRegions(search: SeveralSearch, regions: Region[]): Completeness | Ending {
  let weakest: Completeness = 'proved';
  for (const region of regions) {
    const outcome = search.exhaust(region);
    if (outcome === 'probed') weakest = outcome;
    else if (outcome !== 'proved') return outcome;
  }
  return weakest;
}

function infiniteValues(rank: number, rows: number): InputError {
  return new InputError(
    `The mass matrix is singular, of rank ${rank} for ${counted(rows, 'row')}, so the largest eigenvalues are ` +
      'infinite. For the lowest modes, set which to smallest.',
  );
}

function fewerFinite({ reciprocal, multipliers }: Pencil, finite: number): string {
  if (reciprocal) return `The geometric stiffness gives only ${counted(finite, 'finite load factor')}.`;
  return multipliers > 0
    ? `The constraints and the mass leave only ${counted(finite, 'finite eigenvalue')}.`
    : `The mass matrix has rank ${finite}, so only that many eigenvalues are finite.`;
}

/** The run was stopped outside an iteration. With no pair yet, a start stands in for one. */
function interrupted(
  pencil: Pencil,
  locked: LockedPairs,
  ending: ((progress: string) => Ending) | undefined,
  counter: ProductCounter,
): Found {
  const { vectors, norm } = pencil.operator;
  if (locked.pairs.length === 0)
    locked.addUnfinished({}, counter.randomStart(vectors), counter.takeConvergence());
  const pairs = measurePairs(pencil, locked, new Accuracy(counter.options), {
    norm: norm || 1,
    shift: 0,
    refined: false,
  });
  const { residual, threshold } = worstOf(pairs);
  return judge(ending?.(againstThreshold(residual, threshold)) ?? 'missing', pairs, false);
}
