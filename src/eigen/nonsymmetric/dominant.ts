// Which diagonal blocks hold the leading eigenvalues.
import type { SparseMatrix } from '../../matrix/sparse-matrix';
import { modulus } from '../krylov/schur';
import { halted, type ProductCounter } from '../product-counter';
import { arnoldiEigenpairs } from './arnoldi';
import { sizeAt } from './balance';
import {
  type BlockEigenpair,
  cycleEigenpairs,
  denseEigenvalues,
  EXACT,
  extractBlock,
  type Target,
} from './block';
import type { Components } from './components';

/** Up to this order, a block's eigenvalues are first found densely, and a full solve follows only if one wins. */
const TINY = 8;
/** Eigenvalues this close, relatively, count as one. */
const TIE = 1e-10;

export interface Dominant {
  component: number;
  pair: BlockEigenpair;
  /** Another block has the same eigenvalue and feeds this one, as in a Jordan block. */
  chained: boolean;
}

/** A block that may hold a leading eigenvalue, and did not converge. */
export type Unsettled = Pick<BlockEigenpair, 'residual' | 'threshold' | 'halt'>;

/** A block's first eigenvalue, which within its error may be a leading one. */
export type Rival = Record<'height' | 'error', number>;

/** An eigenvalue, and its place among its block's. */
interface Candidate {
  component: number;
  place: number;
  real: number;
  imaginary: number;
}

export function findDominant(
  matrix: SparseMatrix,
  components: Components,
  target: Target,
  counter: ProductCounter,
): { leaders: Dominant[]; unsettled?: Unsettled; rivals: Rival[] } {
  const { bounds, real, imaginary } = surveyBlocks(matrix, components, target.rightmost);
  const sizeOf = (value: Pick<Candidate, 'real' | 'imaginary'>): number =>
    modulus(value.real, value.imaginary);
  const heightOf = target.rightmost ? (value: Pick<Candidate, 'real'>) => value.real : sizeOf;
  const ranking = new Ranking(target.count, heightOf);
  const larger: number[] = [];
  for (let c = 0; c < components.count; c++) {
    if (components.size(c) > 1) larger.push(c);
    else ranking.offer({ component: c, place: 0, real: real[c], imaginary: imaginary[c] });
  }

  const solved = new Map<number, BlockEigenpair[]>();
  const solve = (c: number, toBeat: number): BlockEigenpair[] =>
    solved.get(c) ?? solved.set(c, solveBlock(matrix, components, c, target, toBeat, counter)).get(c)!;
  const values = new Map<number, [real: number, imaginary: number][]>();
  let unsettled: Unsettled | undefined;
  const rivals: Rival[] = [];
  for (const [done, c] of larger.sort((a, b) => bounds[b] - bounds[a]).entries()) {
    const { bar } = ranking;
    if (bounds[c] < bar) break;
    const halt = done > 0 ? halted(() => counter.spend()) : undefined;
    if (halt) unsettled = { residual: Math.abs(bounds[c]), threshold: 0, halt };
    else if (components.size(c) <= TINY) {
      const { found, error } = matrix.space.scoped(() =>
        denseEigenvalues(extractBlock(matrix, components, c), target),
      );
      values.set(c, found);
      rivals.push({ height: heightOf({ real: found[0][0], imaginary: found[0][1] }), error });
    } else {
      const pairs = solve(c, bar);
      values.set(
        c,
        pairs.map((pair) => [pair.real, pair.imaginary]),
      );
      rivals.push({ height: heightOf(pairs[0]), error: pairs[0].error });
      const isOpen = (pair: BlockEigenpair): boolean =>
        !pair.converged && (pair.halt !== undefined || !(heightOf(pair) + 10 * pair.residual < bar));
      unsettled = pairs.findLast(isOpen) ?? unsettled;
    }
    values
      .get(c)
      ?.forEach(([real, imaginary], place) => ranking.offer({ component: c, place, real, imaginary }));
    if (unsettled?.halt) break;
  }

  const leaders = ranking.leaders.flatMap((leader) => {
    const { component, place } = leader;
    const pair =
      components.size(component) === 1
        ? { ...EXACT, real: leader.real, imaginary: leader.imaginary, vector: Float64Array.of(1, 0) }
        : solve(component, -Infinity)[place];
    const isSame = (a: number, b: number): boolean =>
      modulus(a - leader.real, b - leader.imaginary) <= TIE * sizeOf(leader);
    const holds = (c: number): boolean =>
      values.get(c)?.some(([a, b]) => isSame(a, b)) ?? isSame(real[c], imaginary[c]);
    return pair ? [{ component, pair, chained: areChained(matrix, components, holds) }] : [];
  });
  return { leaders, unsettled, rivals: rivals.filter(({ height, error }) => height + error >= ranking.bar) };
}

/** The best so far. Of those that tie, the later block leads: every block that depends on it then has only lower ones. */
class Ranking {
  readonly leaders: Candidate[] = [];

  constructor(
    private readonly count: number,
    private readonly heightOf: (candidate: Candidate) => number,
  ) {}

  /** What a candidate must reach. */
  get bar(): number {
    const last = this.leaders[this.count - 1];
    return last ? this.heightOf(last) - TIE * Math.abs(this.heightOf(last)) : -Infinity;
  }

  offer(candidate: Candidate): void {
    const { leaders, heightOf } = this;
    const leads = (other: Candidate): boolean => {
      const lead = heightOf(candidate) - heightOf(other);
      if (candidate.component === other.component) return false;
      return Math.abs(lead) <= TIE * Math.abs(heightOf(other))
        ? candidate.component > other.component
        : lead > 0;
    };
    let place = leaders.length;
    while (place > 0 && leads(leaders[place - 1])) place--;
    if (place < this.count) leaders.splice(place, 0, candidate);
    leaders.length = Math.min(leaders.length, this.count);
  }
}

function solveBlock(
  matrix: SparseMatrix,
  components: Components,
  component: number,
  target: Target,
  toBeat: number,
  counter: ProductCounter,
): BlockEigenpair[] {
  return matrix.space.scoped(() => {
    const block = extractBlock(matrix, components, component);
    return block.real.length === block.rows
      ? cycleEigenpairs(block, target)
      : arnoldiEigenpairs(matrix, block, target, toBeat, counter);
  });
}

/** Gershgorin's bound on each block's eigenvalues, and the eigenvalue of each block of order 1; NaN for the others. */
function surveyBlocks(
  { stored }: SparseMatrix,
  components: Components,
  rightmost: boolean,
): Record<'bounds' | 'real' | 'imaginary', Float64Array> {
  const [bounds, real, imaginary] = [-Infinity, 0, 0].map((first) =>
    new Float64Array(components.count).fill(first),
  );
  for (let i = 0; i < stored.rows; i++) {
    const c = components.of[i];
    let sum = 0;
    for (let k = stored.starts[i]; k < stored.starts[i + 1]; k++) {
      if (components.of[stored.indices[k]] !== c) continue;
      sum += rightmost && stored.indices[k] === i ? stored.real[k] : sizeAt(stored, k);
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
  const marks = new Uint8Array(components.count).map((_, c) => Number(marked(c)));
  if (marks.indexOf(1) === marks.lastIndexOf(1)) return false;
  const leadsToMark = new Uint8Array(components.count);
  for (const i of components.rows) {
    const c = components.of[i];
    const own = marks[c];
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
