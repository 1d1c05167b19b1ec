import { Basis } from '../../linalg/basis';
import type { Product } from '../../linalg/sparse';
import type { Vectors } from '../../linalg/vectors';
import type { Halt } from '../../solver/budget';
import { startRecord } from '../../solver/loop';
import type { Convergence } from '../eigenpair';
import { modulus, type Rank, SchurForm } from './schur';
import { SymmetricForm } from './symmetric-form';
import { halted, type ProductCounter } from '../product-counter';

export interface KrylovProblem {
  vectors: Vectors;
  apply: Product;
  /** A real symmetric operator on real vectors; otherwise any operator on complex ones. */
  symmetric: boolean;
  rank: Rank;
  /** The residual at which to stop, for this eigenvalue. */
  goal(real: number, imaginary: number): number;
  /** How many eigenvalues; 1 unless given. */
  wanted?: number;
  /** Whether to go on to a further one, once those before it have converged. */
  pursues?(next: number, first: number): boolean;
  /** Called when one more of the wanted values has converged. */
  onProgress?(): void;
  /** Each vector that is delivered has been through the operator once more, as the recurrence gives for nothing. */
  polished?: boolean;
  /** Orthonormal vectors that span an invariant subspace, which is left out. Their metric is the operator's. */
  locked?: Basis;
  /** For the records: the estimate and the residual, in the matrix's units. */
  report(ritz: RitzValue): [estimate: number, residual: number];
}

export interface RitzValue {
  real: number;
  imaginary: number;
  /** As the recurrence has it, not from a fresh product. */
  residual: number;
}

/** The first value. `halt` is set if the budget ended the run. */
export type KrylovOutcome = RitzValue & { converged: boolean; halt?: Halt };

/** Takes each wanted Schur vector in turn, which it may change. The last may not have converged. */
export type SchurVectorSink = (vector: Float64Array, ritz: RitzValue, convergence: Convergence) => void;

type Projection = SchurForm | SymmetricForm;

/** Each further eigenvalue that is wanted adds two to these. */
const FIRST_BASIS = { symmetric: 24, general: 40 };
/** A basis that makes no progress is doubled, up to the whole space if that is no larger than this. */
const WHOLE_SPACE = 500;
const LARGEST_BASIS = { symmetric: 24, general: 160 };
const BASIS_BYTES = 2 ** 30;
const SMALLEST_BASIS = 6;
/** Restarts within which the residual must halve, or else the basis grows; and the same for giving up. */
const PATIENCE = { growing: 4, grown: 20 };
/** Products between looks at the first, small basis. Later it is looked at when full, unless a look is cheap and a batch long. */
const FIRST_BATCH = 4;
/** How many of the next Ritz values must be unable to overtake the first. */
const RIVALS = 6;

/** Stewart's Krylov–Schur method for the eigenvalues of highest rank. Starts from x, and leaves the first vector there. */
export function krylovSchur(
  problem: KrylovProblem,
  x: Float64Array,
  counter: ProductCounter,
  sink?: SchurVectorSink,
): KrylovOutcome {
  return problem.vectors.space.scoped(() => new Arnoldi(problem, x, counter).run(sink));
}

/** ‖Ax − λx‖/‖x‖ from a fresh product, for complex vectors. */
export function residualOf(
  vectors: Vectors,
  apply: Product,
  x: Float64Array,
  { real, imaginary }: Pick<RitzValue, 'real' | 'imaginary'>,
  scratch: Float64Array,
): number {
  apply(x, scratch);
  for (let i = 0; i < x.length; i += 2) {
    scratch[i] -= real * x[i] - imaginary * x[i + 1];
    scratch[i + 1] -= real * x[i + 1] + imaginary * x[i];
  }
  return vectors.norm(scratch) / vectors.norm(x);
}

/** Invariant: A V = V H + v hᵀ, where V has `count` columns, v is the next, and hᵀ is row `count` of H. */
class Arnoldi {
  private readonly basis: Basis;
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
  private readonly wanted: number;
  /** The wanted values that have converged, from the first on. */
  private settled = 0;
  /** At each look: the products so far, and the wanted values' relative residuals. */
  private readonly history: { products: number; residuals: number[] }[] = [];

  constructor(
    private readonly problem: KrylovProblem,
    private readonly x: Float64Array,
    private readonly counter: ProductCounter,
  ) {
    const { vectors, symmetric, locked } = problem;
    const dimension = (this.dimension = symmetric
      ? vectors.size - (locked ? locked.count - locked.settled : 0) * (locked?.complex ? 2 : 1)
      : vectors.size / 2 - (locked?.count ?? 0));
    this.wanted = Math.min(dimension, problem.wanted ?? 1);
    const kind = symmetric ? 'symmetric' : 'general';
    const extra = 2 * (this.wanted - 1);
    const useful = dimension <= WHOLE_SPACE ? dimension : LARGEST_BASIS[kind] + extra;
    const affordable = Math.max(SMALLEST_BASIS + extra, Math.floor(BASIS_BYTES / (8 * vectors.size)));
    this.largest = Math.min(dimension, useful, affordable);
    this.capacity = Math.min(this.largest, FIRST_BASIS[kind] + extra);
    this.basis = new Basis(vectors, this.largest + 1, !symmetric);
    this.basis.metric = locked?.metric;
    vectors.copy(this.basis.column(0), x);
    this.basis.orthonormalize(this.basis.column(0), locked);
  }

  run(sink?: SchurVectorSink): KrylovOutcome {
    const { counter, problem } = this;
    const record = startRecord();
    counter.beginStage();
    // One step is taken whatever the budget says, so that there is a value to report.
    this.step();
    let halt = halted(() => counter.spend());
    for (; ; record.iteration++) {
      const schur = this.project();
      const values = this.look(schur);
      const ritz = values[Math.min(this.settled, values.length - 1)];
      [record.estimate, record.residual] = problem.report(ritz);
      record.evaluations = counter.evaluations;
      record.seconds = counter.seconds;
      counter.publish(record, this.x);

      const complete =
        this.settled === this.wanted ||
        (this.settled === this.count
          ? this.beta === 0
          : this.settled > 0 && problem.pursues?.(ritz.real, values[0].real) === false);
      const converged = schur.sound && complete && this.outrunsRivals(schur);
      const full = this.count === this.capacity;
      const stalled = this.beta === 0 || (full && !this.keepsUp(ritz.residual));
      if (!converged && !stalled) halt ??= halted(() => this.admit(record.iteration));
      if (converged || stalled || halt) {
        if (sink) this.deliver(schur, values.slice(0, this.settled + 1), sink);
        this.schurVector(schur, 0);
        return { ...values[0], converged, halt: converged ? undefined : halt };
      }
      if (this.count === this.capacity) this.restart(schur);
      halt = halted(() => this.expand());
    }
  }

  /** The wanted Ritz values. */
  private look(schur: Projection): RitzValue[] {
    const { problem } = this;
    const values = Array.from({ length: Math.min(this.wanted, this.count) }, (_, i) => {
      const [real, imaginary] = schur.eigenvalue(i);
      return { real, imaginary, residual: this.residualOf(schur, i) };
    });
    const open = values.findIndex(
      ({ real, imaginary, residual }) => !(residual <= problem.goal(real, imaginary)),
    );
    const settled = open < 0 ? values.length : open;
    // Progress is measured on the first value that is still open.
    if (settled > this.settled && settled < this.wanted) this.bestResidual = Infinity;
    if (settled > this.settled) problem.onProgress?.();
    this.settled = settled;
    const residuals = values.map((ritz) => problem.report(ritz)).map(([size, gap]) => gap / Math.abs(size));
    this.history.push({ products: this.counter.matvecs, residuals });
    return values;
  }

  private deliver(schur: Projection, values: RitzValue[], sink: SchurVectorSink): void {
    values.forEach((ritz, i) => {
      const looks = this.history.filter(({ residuals }) => i < residuals.length);
      const vector = this.schurVector(schur, i);
      // A x = θ x + (hᵀz) v
      const along =
        this.problem.polished && i < this.settled ? (this.beta * schur.tail(i)[0]) / ritz.real : 0;
      if (along) this.problem.vectors.add(vector, along, this.basis.column(this.count));
      sink(vector, ritz, {
        products: Float64Array.from(looks, (look) => look.products),
        residuals: Float64Array.from(looks, (look) => look.residuals[i]),
      });
    });
  }

  private schurVector(schur: Projection, index: number): Float64Array {
    this.basis.combine(this.x, schur.Z.subarray(2 * schur.order * index));
    return this.x;
  }

  /** Pays for an iteration's first step beforehand, so that a restart is always followed by one. */
  private admit(done: number): void {
    this.counter.allowIteration(done);
    this.counter.spend();
  }

  private expand(): void {
    const looksOften = this.restarts === 0 || (this.problem.symmetric && this.wanted > 1);
    const stop = looksOften ? Math.min(this.capacity, this.count + FIRST_BATCH) : this.capacity;
    for (this.step(); this.count < stop && this.beta > 0; this.step()) this.counter.spend();
  }

  private step(): void {
    const { basis, problem } = this;
    const j = this.count++;
    const column = (this.H[j] ??= new Float64Array(2 * (this.largest + 1))).fill(0);
    const w = basis.column(j + 1);
    problem.apply(basis.column(j), w);
    basis.count = this.count;
    // Lanczos: but for rounding, a symmetric operator's product lies along the last two columns.
    const first = problem.symmetric && j > this.kept ? j - 1 : 0;
    const length = basis.orthonormalize(w, problem.locked, column, first);
    this.beta = column[2 * (j + 1)] = this.count === this.dimension ? 0 : length;
  }

  private project(): Projection {
    const { count, H } = this;
    if (this.problem.symmetric) {
      const A = new Float64Array(count * count);
      for (let j = 0; j < count; j++) for (let i = j; i < count; i++) A[i * count + j] = H[j][2 * i];
      return new SymmetricForm(A, count, this.problem.rank);
    }
    const T = new Float64Array(2 * count * count);
    for (let j = 0; j < count; j++) T.set(H[j].subarray(0, 2 * count), 2 * j * count);
    const schur = new SchurForm(T, count);
    schur.sort(this.problem.rank, Math.max(this.keeping, Math.min(count, this.wanted + RIVALS)));
    return schur;
  }

  /** A restart keeps the better half of the columns beyond the further wanted ones. */
  private get keeping(): number {
    return Math.min(this.count - 1, (this.count + this.wanted - 1) >> 1);
  }

  private residualOf(schur: Projection, index: number): number {
    return this.beta * modulus(...schur.tail(index));
  }

  /** Without symmetry, an eigenvalue that stands apart can converge before a larger one has been resolved. */
  private outrunsRivals(schur: Projection): boolean {
    const { problem, settled } = this;
    if (problem.symmetric) return true;
    const last = schur.eigenvalue(settled - 1);
    const [top, goal] = [problem.rank(...last), problem.goal(...last)];
    for (let i = settled; i < settled + RIVALS && i < this.count; i++) {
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

  /** Keeps the better Schur vectors: V ← V Z, H ← T, hᵀ ← hᵀ Z. */
  private restart(schur: Projection): void {
    const { basis, count, beta } = this;
    const kept = (this.kept = this.keeping);
    basis.transform(schur.Z, kept);
    this.problem.vectors.copy(basis.column(kept), basis.column(count));
    for (let j = 0; j < kept; j++) {
      const column = this.H[j].fill(0);
      column.set(schur.column(j));
      column.set(
        schur.tail(j).map((part) => beta * part),
        2 * kept,
      );
    }
    this.count = kept;
  }
}
