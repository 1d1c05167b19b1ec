// Balancing makes some blocks symmetric: convection at a steady speed, or the rates of a reversible Markov chain.
// Those get the symmetric search, with its factor and its proof.
import type { CompressedRows } from '../../linalg/sparse';
import { matrixFromEntries } from '../../matrix/from-entries';
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { Accuracy, scaleFor } from '../accuracy';
import { isCutShort } from '../eigenpair';
import { searchHermitian } from '../hermitian/search';
import { halted, type ProductCounter } from '../product-counter';
import { entryAt, unbalance } from './balance';
import { type BlockEigenpair, largestRowSum, type Target } from './block';

/** Mirror entries may differ by this share, from the rounding of the balance. It moves λ only in the second order. */
const ROUNDING = 1e-11;

/** For a block that was balanced by `logs`. Undefined if it is not symmetric, or that search stalls. */
export function symmetricEigenpairs(
  { space, unit }: SparseMatrix,
  block: CompressedRows,
  logs: Float64Array,
  { rightmost, count }: Target,
  counter: ProductCounter,
): BlockEigenpair[] | undefined {
  const { rows, starts, indices, real } = block;
  if (block.imaginary) return undefined;
  const mirrors = new Float64Array(real.length);
  for (let i = 0; i < rows; i++) {
    for (let k = starts[i]; k < starts[i + 1]; k++) {
      mirrors[k] = real[entryAt(block, indices[k], i)];
      if (!(Math.abs(mirrors[k] - real[k]) <= ROUNDING * Math.abs(real[k]))) return undefined;
    }
  }
  const shape = { rows, columns: rows, entries: real.length };
  const matrix = matrixFromEntries({ space, complex: false, structure: 'symmetric' }, shape, (add) => {
    for (let i = 0; i < rows; i++) {
      for (let k = starts[i]; k < starts[i + 1]; k++)
        add(i, indices[k], unit * ((real[k] + mirrors[k]) / 2), 0);
    }
  });
  const which = rightmost ? 'largest' : 'magnitude';
  const found = searchHermitian({ matrix, which, count: Math.min(count, rows), byKrylov: true }, counter);
  const halt = isCutShort(found) ? halted(counter.pause) : undefined;
  const converged = found.status === 'converged';
  if (!converged && !halt) return undefined;
  const accuracy = new Accuracy(counter.options, 1 / scaleFor(largestRowSum(block)));
  return found.pairs.map(({ eigenvalue, residual, errorBound, vector, convergence }) => {
    const z = new Float64Array(2 * rows);
    vector!.real.forEach((entry, i) => (z[2 * i] = entry));
    return {
      real: eigenvalue / unit,
      imaginary: 0,
      vector: unbalance(z, logs),
      residual: residual / unit,
      threshold: accuracy.threshold(eigenvalue / unit),
      condition: 1,
      error: errorBound / unit,
      allowedError: errorBound / unit,
      converged,
      proved: found.countProved,
      halt,
      convergence,
    };
  });
}
