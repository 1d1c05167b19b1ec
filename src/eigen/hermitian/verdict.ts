// Whether measured pairs count as converged, and what they do not tell by themselves. All follows from their error bounds.
import { brief } from '../../base/format';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { type Accuracy, againstThreshold, SETTLED, unresolved, withinThreshold } from '../accuracy';
import type { Ending } from '../eigenpair';
import type { Pencil } from './pencil';
import type { MeasuredPair } from './rayleigh-ritz';
import type { Completeness } from './several';
import type { Shifts } from './shifts';
import { isNonnegative } from './single';

/** The most that rounding of the entries may be of a value; and of the distance to the others, for one that is about 0. */
const ROUNDING_SHARE = { ofValue: 0.1, ofGap: 0.01 };
/** A file with fewer digits than a double scatters its zeros up to this many times as far as rounding does. */
const FILE_NOISE = 1e5;
/** Above this relative error, an answer by the paper's rule comes with a warning. */
const LOOSE = 1e-4;

const EVIDENCE = {
  whole: 'The whole spectrum was found, so no value was missed.',
  proved: 'The inertia of a factor proves that no eigenvalue was missed.',
  probed: 'Further random starts found no missed value, which is strong evidence but no proof.',
};

const FAILURES = {
  missing: 'There are eigenvalues that the search cannot find, so the list has gaps. Try another seed.',
  unsound:
    'Rounding spoils the factor, as a very stiff tie does, so these values may be wrong and others missed. Make the ' +
    'largest entries smaller, or write a tie as a constraint.',
};

export type Found = Ending & { pairs: MeasuredPair[]; countProved?: boolean; warnings?: string[] };

export function worstOf(pairs: MeasuredPair[]): MeasuredPair {
  return pairs.reduce((a, b) => (b.residual * a.threshold <= a.residual * b.threshold ? a : b));
}

export function judge(outcome: Completeness | Ending, pairs: MeasuredPair[], paperRule: boolean): Found {
  if (typeof outcome !== 'string') return { ...outcome, pairs };
  const { residual, threshold } = worstOf(pairs);
  if (outcome === 'missing' || outcome === 'unsound')
    return { status: 'stalled', message: FAILURES[outcome], pairs };
  if (!paperRule && !(residual <= threshold)) {
    const message = `Rounding stops any progress, with ${againstThreshold(residual, threshold)}. Try a larger tolerance.`;
    return { status: 'stalled', message, pairs };
  }
  const several = pairs.length > 1;
  const share = Math.max(
    ...pairs.map(({ errorBound, eigenvalue }) =>
      errorBound < Math.abs(eigenvalue) ? errorBound / Math.abs(eigenvalue) : 0,
    ),
  );
  const reached = paperRule
    ? "The gradient norm is within the paper's threshold."
    : share > 0
      ? `${several ? 'Each value' : 'The value'} is right to ${brief(share)} of its size${pairs.some(isZero) ? ', or is 0 to rounding' : ''}.`
      : withinThreshold(residual, threshold);
  const evidence = several || outcome === 'proved' ? ` ${EVIDENCE[outcome]}` : '';
  return { status: 'converged', message: reached + evidence, pairs, countProved: outcome !== 'probed' };
}

/** How a search ends if the bound of some value leaves open what it is, or which of them it is. Marks those that are `rigid`. */
export function findUnresolved(
  pairs: MeasuredPair[],
  accuracy: Accuracy,
  { leastRow, reciprocal }: Pencil,
  shifts: Shifts,
): Ending | undefined {
  const isClear = ({ eigenvalue, errorBound, doubt }: MeasuredPair): boolean => {
    const fine = (accuracy.tolerance + SETTLED) * Math.abs(eigenvalue);
    const apart = pairs.map((other) => Math.abs(other.eigenvalue - eigenvalue));
    return (
      errorBound <= fine ||
      (doubt <= fine &&
        errorBound <= ROUNDING_SHARE.ofValue * Math.abs(eigenvalue) &&
        apart.every((distance) => distance <= fine || distance > errorBound))
    );
  };
  const clear = pairs.filter(isClear);
  const others = pairs.filter((pair) => !clear.includes(pair));
  if (others.length === 0) return undefined;
  const worst = others.reduce((a, b) => (b.errorBound <= a.errorBound ? a : b));
  const zeros = !reciprocal && classifyZeros(others, clear, accuracy, leastRow, shifts);
  for (const pair of others) pair.rigid = zeros === 'apart' && isZero(pair);
  return zeros ? undefined : unresolved(worst.eigenvalue, worst.errorBound);
}

/**
 * Values that are mostly rounding stand as zeros if they are far `apart` from the rest of the spectrum. A `lone` one,
 * from refined solves, need only have no other within its error.
 */
function classifyZeros(
  zeros: MeasuredPair[],
  clear: MeasuredPair[],
  accuracy: Accuracy,
  leastRow: () => number,
  shifts: Shifts,
): 'apart' | 'lone' | undefined {
  if (!shifts.factored) {
    return zeros.every((pair) => accuracy.settles(pair.eigenvalue, pair.errorBound, leastRow))
      ? 'apart'
      : undefined;
  }
  const reach = Math.max(...zeros.map((pair) => Math.abs(pair.eigenvalue) + pair.errorBound));
  const isBelowRows = (level: number): boolean => level <= ROUNDING_SHARE.ofGap * leastRow();
  if (!isBelowRows(reach)) return undefined;
  const within = (distance: number): number => shifts.countAbove({ target: 0 }, -distance) ?? NaN;
  const sizes = clear.map(({ eigenvalue }) => Math.abs(eigenvalue));
  for (let level = reach; level <= FILE_NOISE * reach && isBelowRows(level); level *= 10) {
    const gap = level / ROUNDING_SHARE.ofGap;
    if (sizes.some((size) => size > level && size < gap)) continue;
    if (sizes.some((size) => size >= gap)) return 'apart';
    const near = within(gap);
    if (near === zeros.length + sizes.length || near === within(2 * level)) return 'apart';
  }
  return shifts.sizes.refined && zeros.length === 1 && within(2 * reach) === 1 ? 'lone' : undefined;
}

/** What a converged answer does not tell by itself. A `graph` is a matrix whose top vector was asked for. */
export function warnOfAccuracy(
  pairs: MeasuredPair[],
  { structure, paperRule, graph }: { structure: boolean; paperRule: boolean; graph?: SparseMatrix },
): string[] {
  const warnings = [];
  const loose = pairs.findLast(
    ({ residual, threshold, eigenvalue }) =>
      paperRule && residual > Math.max(threshold, LOOSE * Math.abs(eigenvalue)),
  );
  if (loose) {
    warnings.push(
      `The paper's stopping rule left a residual of ${brief(loose.residual)}, and the value may be off by that much or ` +
        'more. The tuned rule goes further.',
    );
  }
  const rough = pairs.filter(
    ({ rounding, eigenvalue }) => !loose && rounding > SETTLED * Math.abs(eigenvalue),
  );
  const rigid = rough.filter((pair) => structure && pair.rigid);
  for (const group of [rigid, rough.filter((pair) => !rigid.includes(pair))]) {
    if (group.length === 0) continue;
    const one = group.length === 1;
    const subject =
      pairs.length === 1 ? 'The value is' : `${group.length} of the values ${one ? 'is' : 'are'}`;
    const bound = brief(Math.max(...group.map(({ errorBound }) => errorBound)));
    warnings.push(
      group === rigid
        ? `${subject} 0 to within ${bound}, as for a rigid motion of a structure that is not held.`
        : `${subject} small next to the matrix's entries, so rounding leaves ${one ? 'it' : 'them'} uncertain by up to ${bound}.`,
    );
  }
  const [first, second] = pairs;
  const repeated =
    second && Math.abs(first.eigenvalue - second.eigenvalue) <= first.errorBound + second.errorBound;
  if (repeated && graph && isNonnegative(graph)) {
    warnings.push(
      'The first value is repeated, as for a graph in several parts, so its vector is not unique and may have negative entries.',
    );
  }
  return warnings;
}

function isZero({ eigenvalue, errorBound }: MeasuredPair): boolean {
  return Math.abs(eigenvalue) <= errorBound;
}
