import { EigenvalueDecomposition } from 'ml-matrix';
import { Basis } from '../../linalg/basis';
import type { Budget } from '../../solver/budget';
import type { Operator } from '../operator';
import type { Iterate } from './iterate';

/** Taking parts up to this size from orthonormal vectors leaves them so to rounding. */
const SMALL_PART = 1e-7;

/** A Ritz value, and its vector's coefficients in V. */
interface RitzVector {
  theta: number;
  z: Float64Array;
}

/**
 * Auchmuty's function on the complement of the locked vectors, with an exact search over all the directions that are
 * kept, V, in place of a plane. That minimum is the top Ritz vector, and the others are the starts for the next
 * eigenvalues, so no product is wasted. x has unit length, and g = θx − Ax.
 */
export class SubspaceWalk implements Iterate {
  x: Float64Array;
  gradient: Float64Array;
  readonly noise = 0;
  gap = NaN;
  /** Which Ritz vector x is. Past the first, f is minimised across those before it. */
  place = 0;

  private readonly V: Basis;
  private readonly AV: Basis;
  /** From the top down. A locked one is dropped from here, and from V at the next restart. */
  private ritz: RitzVector[] = [];
  private spare: [x: Float64Array, gradient: Float64Array];
  private weight = 0;
  private readonly firstTheta: number;

  constructor(
    private readonly operator: Operator,
    private readonly locked: Basis,
    start: Float64Array,
    capacity: number,
    private readonly budget: Budget,
  ) {
    const { vectors } = operator;
    [this.V, this.AV] = [0, 1].map(() => new Basis(vectors, capacity, false));
    [this.x, this.gradient] = [vectors.create(), vectors.create()];
    this.spare = [vectors.create(), vectors.create()];
    this.aim(start);
    this.formPoint();
    this.firstTheta = this.theta;
  }

  get theta(): number {
    return this.ritz[this.place].theta;
  }

  /** A lower bound on the next eigenvalue. */
  get nextTheta(): number {
    return this.ritz[this.place + 1]?.theta ?? NaN;
  }

  /** With the shift that puts the start's minimum on the unit sphere. */
  get f(): number {
    return -((1 + this.theta - this.firstTheta) ** 2) / 4;
  }

  get estimate(): number {
    return this.operator.value(this.theta);
  }

  get residual(): number {
    return this.operator.residual(this.gap, this.theta);
  }

  get full(): boolean {
    return this.V.count === this.V.capacity;
  }

  /** The part of g within V, which no step can lessen. Only errors in the products put one there. */
  get productError(): number {
    return Math.hypot(...this.V.project(this.gradient));
  }

  start(): void {
    this.budget.spend();
  }

  aim(direction: Float64Array): void {
    const { V, AV, operator } = this;
    const v = V.column(V.count);
    operator.vectors.copy(v, direction);
    const length = V.orthonormalize(v, this.locked);
    this.weight = 0;
    if (length === 0) return;
    const product = AV.column(AV.count);
    operator.apply(v, product);
    AV.count = ++V.count;
    this.extendRitzVectors(V.project(product));
    this.weight = Math.max(Math.abs(this.ritz[this.place].z[2 * V.count - 2]) / length, Number.MIN_VALUE);
  }

  /** The weight of the direction in the new x. */
  exactStep(): number {
    return this.weight;
  }

  value(): number {
    this.budget.spend();
    return this.f;
  }

  slope(): number {
    return 0;
  }

  accept(s: Float64Array, y: Float64Array): void {
    const { vectors } = this.operator;
    const [x, gradient] = [this.x, this.gradient];
    [this.x, this.gradient] = this.spare;
    this.spare = [x, gradient];
    this.formPoint();
    vectors.combine(s, 1, this.x, -1, x);
    vectors.combine(y, 1, this.gradient, -1, gradient);
  }

  standAt(place: number): void {
    this.place = place;
    this.formPoint();
  }

  /** Once the first is locked, goes to the next Ritz vector. False if the kept directions cannot serve it. */
  moveOn(): boolean {
    this.ritz.shift();
    if (this.locked.complex && !this.leaveOutLocked()) return false;
    this.standAt(0);
    return true;
  }

  /** Keeps the better half of the Ritz vectors. */
  restart(): void {
    this.keep(this.ritz.slice(0, this.V.capacity >> 1));
  }

  private keep(kept: RitzVector[]): void {
    const { V, AV } = this;
    const rows = 2 * V.count;
    const Z = new Float64Array(rows * kept.length);
    kept.forEach(({ z }, j) => {
      Z.set(z.subarray(0, rows), j * rows);
      z.fill(0)[2 * j] = 1;
    });
    V.transform(Z, kept.length);
    AV.transform(Z, kept.length);
    this.ritz = kept;
  }

  /** A complex x locks ix too, of which V holds what rounding has put there. False if that has grown large. */
  private leaveOutLocked(): boolean {
    const { V, locked } = this;
    this.keep(this.ritz);
    for (let j = 0; j < V.count; j++) {
      const parts = locked.project(V.column(j));
      if (Math.hypot(...parts) > SMALL_PART) return false;
      locked.subtract(V.column(j), parts);
    }
    return true;
  }

  /** In the Ritz vectors and the new column, A is diagonal but for its last row and column. `h` is VᵀAv. */
  private extendRitzVectors(h: Float64Array): void {
    const { ritz } = this;
    const last = ritz.length;
    ritz.push({ theta: h[h.length - 2], z: new Float64Array(2 * this.V.capacity) });
    ritz[last].z[h.length - 2] = 1;
    const arrow = ritz.map(({ theta }, i) => ritz.map((_, j) => (i === j ? theta : 0)));
    for (let j = 0; j < last; j++) {
      for (let k = 0; k < h.length; k += 2) arrow[j][last] += ritz[j].z[k] * h[k];
      arrow[last][j] = arrow[j][last];
    }
    const { realEigenvalues, eigenvectorMatrix: Q } = new EigenvalueDecomposition(arrow, {
      assumeSymmetric: true,
    });
    this.ritz = ritz.map((_, place) => {
      const j = last - place;
      const sign = Q.get(this.place, j) < 0 ? -1 : 1;
      const z = new Float64Array(2 * this.V.capacity);
      for (let i = 0; i <= last; i++) addMultiple(z, sign * Q.get(i, j), ritz[i].z);
      return { theta: realEigenvalues[j], z };
    });
  }

  private formPoint(): void {
    const { vectors } = this.operator;
    const { x, gradient } = this;
    const { theta, z } = this.ritz[this.place];
    this.V.combine(x, z);
    vectors.scale(gradient, theta, x);
    this.AV.subtract(gradient, z);
    this.locked.deflate(gradient);
    this.gap = vectors.norm(gradient);
  }
}

function addMultiple(target: Float64Array, weight: number, z: Float64Array): void {
  for (let k = 0; k < z.length; k += 2) target[k] += weight * z[k];
}
