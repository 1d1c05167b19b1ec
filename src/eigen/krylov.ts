import { KrylovBasis } from '../linalg/basis';
import type { Product } from '../linalg/sparse';
import type { Vectors } from '../linalg/vectors';
import type { Halt } from '../solver/budget';
import { startRecord } from '../solver/loop';
import { modulus, type Rank, SchurForm } from './schur';
import { halted, type Tally } from './tally';

export interface KrylovProblem {
  vectors: Vectors;
  apply: Product;
  /** A real symmetric operator on real vectors; otherwise any operator on complex ones. */
  symmetric: boolean;
  rank: Rank;
  /** The residual at which to stop, for an eigenvalue of this modulus. */
  goal(size: number): number;
  /** For the records: the estimate and the residual, in the matrix's units. */
  report(ritz: RitzValue): [estimate: number, residual: number];
}

export interface RitzValue {
  real: number;
  imaginary: number;
  /** As the recurrence has it, not from a fresh product. */
  residual: number;
}

/** `halt` is set if the budget ended the run. */
export type KrylovOutcome = RitzValue & { converged: boolean; halt?: Halt };

const FIRST_BASIS = { symmetric: 24, general: 40 };
/** A basis that makes no progress is doubled, up to the whole space if that is no larger than this. */
const WHOLE_SPACE = 500;
const LARGEST_BASIS = { symmetric: 24, general: 160 };
const BASIS_BYTES = 2 ** 30;
const SMALLEST_BASIS = 6;
/** Restarts within which the residual must halve, or else the basis grows; and the same for giving up. */
const PATIENCE = { growing: 4, grown: 20 };
/** Products between looks at the first, small basis. Later it is looked at when full. */
const FIRST_BATCH = 4;
/** How many of the next Ritz values must be unable to overtake the first. */
const RIVALS = 6;

/** Stewart's Krylov–Schur method for the eigenvalue of highest rank. Starts from x, and leaves its vector there. */
export function krylovSchur(problem: KrylovProblem, x: Float64Array, tally: Tally): KrylovOutcome {
  return problem.vectors.space.scoped(() => new Arnoldi(problem, x, tally).run());
}

/** Invariant: A V = V H + v hᵀ, where V has `count` columns, v is the next, and hᵀ is row `count` of H. */
class Arnoldi {
  private readonly basis: KrylovBasis;
  /** H by columns, as (real, imaginary) pairs. */
  private readonly H: Float64Array[] = [];
  private readonly dimension: number;
  private readonly largest: number;
  private capacity: number;
  private count = 0;
  /** The columns that the last restart kept. */
  private kept = 0;
  /** The last entry of h. The others are 0 after a step. */
  private beta = NaN;
  private bestResidual = Infinity;
  private restarts = 0;
  private lastProgress = 0;

  constructor(
    private readonly problem: KrylovProblem,
    private readonly x: Float64Array,
    private readonly tally: Tally,
  ) {
    const { vectors, symmetric } = problem;
    const dimension = (this.dimension = symmetric ? vectors.size : vectors.size / 2);
    const kind = symmetric ? 'symmetric' : 'general';
    const wanted = dimension <= WHOLE_SPACE ? dimension : LARGEST_BASIS[kind];
    const affordable = Math.max(SMALLEST_BASIS, Math.floor(BASIS_BYTES / (8 * vectors.size)));
    this.largest = Math.min(dimension, wanted, affordable);
    this.capacity = Math.min(this.largest, FIRST_BASIS[kind]);
    this.basis = new KrylovBasis(vectors, this.largest + 1, !symmetric);
    vectors.scale(this.basis.column(0), 1 / vectors.norm(x), x);
  }

  run(): KrylovOutcome {
    const { tally, problem } = this;
    const record = startRecord();
    tally.beginStage();
    // One step is taken whatever the budget says, so that there is a value to report.
    this.step();
    let halt = halted(() => tally.spend());
    for (; ; record.iteration++) {
      const schur = this.project();
      const [real, imaginary] = schur.eigenvalue(0);
      const ritz = { real, imaginary, residual: this.residualOf(schur, 0) };
      [record.estimate, record.residual] = problem.report(ritz);
      record.evaluations = tally.evaluations;
      record.seconds = tally.seconds;
      tally.publish(record, this.x);

      const converged = schur.sound && this.hasConverged(schur);
      const full = this.count === this.capacity;
      const stalled = this.beta === 0 || (full && !this.keepsUp(ritz.residual));
      if (!converged && !stalled) halt ??= halted(() => this.admit(record.iteration));
      if (converged || stalled || halt) {
        this.basis.combine(this.x, schur.Z.subarray(0, 2 * this.count));
        return { ...ritz, converged, halt: converged ? undefined : halt };
      }
      if (this.count === this.capacity) this.restart(schur);
      halt = halted(() => this.expand());
    }
  }

  /** Pays for an iteration's first step beforehand, so that a restart is always followed by one. */
  private admit(done: number): void {
    this.tally.allowIteration(done);
    this.tally.spend();
  }

  private expand(): void {
    const stop = this.restarts === 0 ? Math.min(this.capacity, this.count + FIRST_BATCH) : this.capacity;
    for (this.step(); this.count < stop && this.beta > 0; this.step()) this.tally.spend();
  }

  private step(): void {
    const { basis, problem } = this;
    const j = this.count++;
    const column = (this.H[j] ??= new Float64Array(2 * (this.largest + 1))).fill(0);
    const w = basis.column(j + 1);
    problem.apply(basis.column(j), w);
    // Lanczos: but for rounding, a symmetric operator's product lies along the last two columns.
    const length = basis.orthogonalize(j + 1, problem.symmetric && j > this.kept ? j - 1 : 0, column);
    this.beta = column[2 * (j + 1)] = this.count === this.dimension ? 0 : length;
    if (this.beta > 0) problem.vectors.scale(w, 1 / this.beta, w);
  }

  private project(): SchurForm {
    const { count, H } = this;
    const T = new Float64Array(2 * count * count);
    for (let j = 0; j < count; j++) {
      T.set(H[j].subarray(0, 2 * count), 2 * j * count);
      if (this.problem.symmetric) for (let i = 0; i < j; i++) T[2 * (j * count + i)] = H[i][2 * j];
    }
    const schur = new SchurForm(T, count);
    schur.sort(this.problem.rank, Math.max(count >> 1, Math.min(count, RIVALS + 1)));
    return schur;
  }

  private residualOf(schur: SchurForm, index: number): number {
    const k = schur.at(this.count - 1, index);
    return this.beta * modulus(schur.Z[k], schur.Z[k + 1]);
  }

  /** Without symmetry, an eigenvalue that stands apart can converge before a larger one has been resolved. */
  private hasConverged(schur: SchurForm): boolean {
    const { problem } = this;
    const goal = problem.goal(modulus(...schur.eigenvalue(0)));
    if (!(this.residualOf(schur, 0) <= goal)) return false;
    if (problem.symmetric) return true;
    const top = problem.rank(...schur.eigenvalue(0));
    for (let i = 1; i <= RIVALS && i < this.count; i++) {
      if (problem.rank(...schur.eigenvalue(i)) + this.residualOf(schur, i) > top + 100 * goal) return false;
    }
    return true;
  }

  /** Grows the basis if progress is slow; false if it is slow at the largest. A symmetric run always gains. */
  private keepsUp(residual: number): boolean {
    this.restarts++;
    if (residual < this.bestResidual / 2) {
      this.bestResidual = residual;
      this.lastProgress = this.restarts;
    }
    const waited = this.restarts - this.lastProgress;
    if (this.capacity === this.largest) {
      return this.problem.symmetric || waited < Math.max(PATIENCE.grown, this.lastProgress);
    }
    if (waited >= PATIENCE.growing) {
      this.capacity = Math.min(this.largest, 2 * this.capacity);
      this.lastProgress = this.restarts;
    }
    return true;
  }

  /** Keeps the better half of the Schur vectors: V ← V Z, H ← T, hᵀ ← hᵀ Z. */
  private restart(schur: SchurForm): void {
    const { basis, count, beta } = this;
    const kept = (this.kept = count >> 1);
    basis.transform(count, schur.Z, kept);
    this.problem.vectors.copy(basis.column(kept), basis.column(count));
    for (let j = 0; j < kept; j++) {
      const column = this.H[j].fill(0);
      column.set(schur.T.subarray(schur.at(0, j), schur.at(j + 1, j)));
      column[2 * kept] = beta * schur.Z[schur.at(count - 1, j)];
      column[2 * kept + 1] = beta * schur.Z[schur.at(count - 1, j) + 1];
    }
    this.count = kept;
  }
}
