import { brief } from '../../base/format';
import type { Which } from '../../base/options';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import type { MeasuredPair } from './rayleigh-ritz';
import { isNonnegative } from './single';

/** Above this relative residual, an answer by the paper's rule comes with a warning. */
const LOOSE = 1e-4;
/** Likewise an answer of which rounding alone may be this share. */
const SWAMPED = 1e-6;

/** What a converged answer does not tell by itself. */
export function warnOfAccuracy(
  matrix: SparseMatrix,
  mass: SparseMatrix | undefined,
  which: Which,
  pairs: MeasuredPair[],
): string[] {
  const warnings = [];
  const loose = pairs.findLast(
    ({ residual, threshold, eigenvalue }) => residual > Math.max(threshold, LOOSE * Math.abs(eigenvalue)),
  );
  const swamped = pairs.filter(({ rounding, eigenvalue }) => rounding > SWAMPED * Math.abs(eigenvalue));
  if (loose) {
    warnings.push(
      `The paper's stopping rule left a residual of ${brief(loose.residual)}, and the value may be off by that much or ` +
        'more. The tuned rule goes further.',
    );
  } else if (swamped.length > 0 && matrix.norm > 0) {
    const one = swamped.length === 1;
    const subject =
      pairs.length === 1 ? 'The value is' : `${swamped.length} of the values ${one ? 'is' : 'are'}`;
    const uncertainty = Math.max(...swamped.map(({ rounding }) => rounding));
    const rigid = mass && swamped.every(({ eigenvalue, rounding }) => Math.abs(eigenvalue) <= rounding);
    warnings.push(
      rigid
        ? `${subject} 0 to within ${brief(uncertainty)}, as for a rigid motion of a structure that is not held.`
        : `${subject} small next to the matrix's norm of about ${brief(matrix.norm * matrix.unit)}, so rounding ` +
            `leaves ${one ? 'it' : 'them'} uncertain by up to ${brief(uncertainty)}.`,
    );
  }
  const [first, second] = pairs;
  const repeated = second && Math.abs(first.eigenvalue - second.eigenvalue) <= first.uncertainty;
  if (repeated && which !== 'smallest' && !mass && isNonnegative(matrix)) {
    warnings.push(
      'The first value is repeated, as for a graph in several parts, so its vector is not unique and may have negative entries.',
    );
  }
  return warnings;
}
