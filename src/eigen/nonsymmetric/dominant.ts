// Which diagonal block holds the eigenvalue of largest modulus.
import type { SparseMatrix } from '../../matrix/sparse-matrix';

import { modulus } from '../schur';
import { halted, type Tally } from '../tally';
import { arnoldiEigenpair } from './arnoldi';
import { sizeAt } from './balance';
import { type BlockEigenpair, cycleEigenpair, denseEigenvalue, EXACT, extractBlock } from './block';
import type { Components } from './components';

/** Up to this order, a block's eigenvalue is first found densely, and a full solve follows only if it wins. */
const TINY = 8;
/** Eigenvalues this close, relatively, count as one. */
const TIE = 1e-10;

export interface Dominant {
  component: number;
  pair: BlockEigenpair;
  /** A block that may hold a larger eigenvalue, and did not converge. */
  unsettled?: Pick<BlockEigenpair, 'residual' | 'threshold' | 'halt'>;
  /** Another block has the same eigenvalue and feeds this one, as in a Jordan block. */
  chained: boolean;
}

export function findDominant(matrix: SparseMatrix, components: Components, tally: Tally): Dominant {
  const { bounds, real, imaginary } = surveyBlocks(matrix, components);
  const sizeOf = (c: number): number => modulus(real[c], imaginary[c]);
  const solved = new Map<number, BlockEigenpair>();
  const candidates: number[] = [];
  let best = 0;
  for (let c = 0; c < components.count; c++) {
    if (components.size(c) > 1) candidates.push(c);
    else best = Math.max(best, sizeOf(c));
  }

  let unsettled: Dominant['unsettled'];
  for (const [done, c] of candidates.sort((a, b) => bounds[b] - bounds[a]).entries()) {
    if (bounds[c] < best * (1 - TIE)) break;
    const halt = done > 0 ? halted(() => tally.spend()) : undefined;
    if (halt) unsettled = { residual: bounds[c], threshold: 0, halt };
    else if (components.size(c) <= TINY) {
      [real[c], imaginary[c]] = matrix.space.scoped(() =>
        denseEigenvalue(extractBlock(matrix, components, c)),
      );
    } else {
      const pair = solveBlock(matrix, components, c, best * (1 - TIE), tally);
      solved.set(c, pair);
      [real[c], imaginary[c]] = [pair.real, pair.imaginary];
      const outclassed = !pair.halt && sizeOf(c) + 10 * pair.residual < best;
      if (!pair.converged && !outclassed) unsettled = pair;
    }
    if (unsettled?.halt) break;
    if (sizeOf(c) > best) best = sizeOf(c);
  }

  // Of blocks that tie, the last: every block that depends on it then has only smaller eigenvalues.
  let component = components.count - 1;
  while (component > 0 && !(sizeOf(component) >= best * (1 - TIE))) component--;
  const pair =
    components.size(component) === 1
      ? { ...EXACT, real: real[component], imaginary: imaginary[component], vector: Float64Array.of(1, 0) }
      : (solved.get(component) ?? solveBlock(matrix, components, component, 0, tally));
  const same = (c: number): boolean =>
    modulus(real[c] - real[component], imaginary[c] - imaginary[component]) <= TIE * best;
  return { component, pair, unsettled, chained: areChained(matrix, components, same) };
}

function solveBlock(
  matrix: SparseMatrix,
  components: Components,
  component: number,
  toBeat: number,
  tally: Tally,
): BlockEigenpair {
  return matrix.space.scoped(() => {
    const block = extractBlock(matrix, components, component);
    return block.real.length === block.rows
      ? cycleEigenpair(block)
      : arnoldiEigenpair(matrix, block, toBeat, tally);
  });
}

/** A bound on each block's eigenvalues, and the eigenvalue of each block of order 1; NaN for the others. */
function surveyBlocks(
  { stored }: SparseMatrix,
  components: Components,
): Record<'bounds' | 'real' | 'imaginary', Float64Array> {
  const [bounds, real, imaginary] = [0, 0, 0].map(() => new Float64Array(components.count));
  for (let i = 0; i < stored.rows; i++) {
    const c = components.of[i];
    let sum = 0;
    for (let k = stored.starts[i]; k < stored.starts[i + 1]; k++) {
      if (components.of[stored.indices[k]] !== c) continue;
      sum += sizeAt(stored, k);
      real[c] = stored.real[k];
      imaginary[c] = stored.imaginary?.[k] ?? 0;
    }
    bounds[c] = Math.max(bounds[c], sum);
    if (components.size(c) > 1) real[c] = NaN;
  }
  return { bounds, real, imaginary };
}

/** Whether a path leads from one marked block to another. Entries lead only to earlier blocks. */
function areChained(
  { stored }: SparseMatrix,
  components: Components,
  marked: (component: number) => boolean,
): boolean {
  const leadsToMark = new Uint8Array(components.count);
  for (const i of components.rows) {
    const c = components.of[i];
    const own = marked(c);
    if (own) leadsToMark[c] = 1;
    for (let k = stored.starts[i]; k < stored.starts[i + 1]; k++) {
      const other = components.of[stored.indices[k]];
      if (other === c || !leadsToMark[other]) continue;
      if (own) return true;
      leadsToMark[c] = 1;
    }
  }
  return false;
}
