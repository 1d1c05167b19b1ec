import { EnvelopeCholesky } from '../linalg/envelope';
import type { CompressedRows } from '../linalg/sparse';
import { narrowOrdering, type Ordering } from '../matrix/ordering';
import { ROUNDING } from './accuracy';
import type { Operator } from './operator';
import type { Tally } from './tally';

/** Most runs end well before this, and never pay for an ordering. */
const FIRST_LOOK = 500;
const MOST_ENTRIES = 2 ** 25;
/** Iterations that a factor is expected to serve, and that it is given before another is made. */
const EXPECTED_SOLVES = 40;
/** An iteration's operations on vectors, for each row. */
const VECTOR_OPERATIONS = 50;
/** A new factor must bring τ this much closer to θ. */
const WORTHWHILE = 10;

/**
 * The Cholesky factor of τI − A, for a τ just above λ₁: nearly the Hessian itself. Where λ₁ is very close to its
 * neighbours, products alone need hundreds of thousands of iterations, and with this a few dozen. It is made only
 * once the iterations have cost twice what it will, so it never slows a run by much.
 */
export class HessianFactor {
  private ordering?: Ordering;
  private made?: { cholesky: EnvelopeCholesky; permuted: Float64Array; places: Int32Array };
  private tau = NaN;
  /** τ − θ as first tried for the present factor. */
  private margin = Infinity;
  private due: number;
  /** The iteration at which the first factor was made. */
  since?: number;

  constructor(
    private readonly operator: Operator,
    private readonly triangle: CompressedRows,

    private readonly tally: Tally,
  ) {
    this.due = triangle.indices.length > MOST_ENTRIES ? Infinity : FIRST_LOOK;
  }

  /** Makes a factor if one is due, and says whether it did. */
  renew(iteration: number, { theta, gap }: { theta: number; gap: number }): boolean {
    if (iteration < this.due) return false;
    const { triangle } = this;
    const { entries, operations } = (this.ordering ??= narrowOrdering(triangle));
    const plain = 4 * triangle.indices.length + VECTOR_OPERATIONS * triangle.rows;
    const worth =
      entries > MOST_ENTRIES ? Infinity : (2 * (operations + EXPECTED_SOLVES * 4 * entries)) / plain;
    if (iteration < worth) this.due = worth;
    if (iteration < worth || WORTHWHILE * (gap + ROUNDING) > this.margin) return false;

    this.margin = gap + ROUNDING;
    // The factorisation fails exactly while τ ≤ λ₁.
    let above = this.margin;
    while (!this.factor(this.ordering, Math.max(theta, this.operator.diagonal.greatest) + above)) above *= 8;
    this.since ??= this.tally.iterations;
    this.due = iteration + Math.max(EXPECTED_SOLVES, operations / (plain + 4 * entries));
    return true;
  }

  /** target = (τI − A)⁻¹ v */
  solve(target: Float64Array, v: Float64Array): void {
    const { cholesky, permuted, places } = this.made!;
    for (let i = 0; i < v.length; i++) permuted[places[i]] = v[i];
    cholesky.solve(permuted);
    for (let i = 0; i < v.length; i++) target[i] = permuted[places[i]];
  }

  /** target = (τI − A) v */
  multiply(target: Float64Array, v: Float64Array): void {
    const { permuted: product } = this.made!;
    this.operator.apply(v, product);
    this.operator.vectors.combine(target, this.tau, v, -1, product);
  }

  private factor({ places, widths }: Ordering, tau: number): boolean {
    const { vectors } = this.operator;
    const { starts, indices, real } = this.triangle;
    const { scale, entries } = this.operator.diagonal;
    this.made?.cholesky.clear();
    this.made ??= {
      cholesky: new EnvelopeCholesky(vectors.space, widths),
      permuted: vectors.create(),
      places,
    };
    const { cholesky } = this.made;
    for (let i = 0; i < places.length; i++) {
      cholesky.set(places[i], places[i], tau - scale * entries[i]);
      for (let k = starts[i]; k < starts[i + 1]; k++)
        cholesky.set(places[i], places[indices[k]], -scale * real[k]);
    }
    this.tau = tau;
    return cholesky.factor(() => this.tally.pause());
  }
}
