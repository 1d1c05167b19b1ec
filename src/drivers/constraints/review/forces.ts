// The first-order conditions at a point: which rows hold it, and what they leave of the gradient.
import { addRows, dot, maxNorm, scaled, times } from '../arrays';
import { Linearization } from '../linearization';
import type { Program, SlopedPoint } from '../program';
import { RIGID } from '../quadratic/face';
import { identity } from '../quadratic/quadratic';

/** A row is active within this distance, in variables' sizes, for each unit of the tolerance. */
const NEAR = 0.1;
/** And it is met exactly within this. */
const TOUCHING = 1e-12;
/** An inequality surely holds the point if its multiplier is this many times what is left of the gradient. */
const FIRMLY = 100;

export class Forces {
  /** The equalities, and the inequalities that f presses on. The others may be left at no cost. */
  readonly isHeld: Uint8Array;
  /** g + Aᵀλ */
  readonly residual: Float64Array;
  /** For each variable, the error of its entry in that. */
  readonly errors: Float64Array;
  /** In values of the Lagrangian. */
  readonly rounding: number;

  /** Undefined if no multipliers can be found. */
  static at(program: Program, point: SlopedPoint, guess?: Float64Array): Forces | undefined {
    const model = new Linearization(program, point, program.sizes.at(point.x));
    const within = (distance: number): Uint8Array =>
      model.isEquality.map((is, i) => is || Number(model.c[i] >= -distance - 4 * model.noise[i]));
    const [near, touching] = [within(NEAR * program.tolerance), within(TOUCHING)];
    const forces = Forces.among(model, near, guess);
    if (!forces || touching.every((is, i) => is === near[i])) return forces;
    // A row that is only near, as the next of many samples of one curve is, takes no force that the others can bear.
    const fewer = Forces.among(model, touching, guess);
    return fewer && maxNorm(fewer.residual) <= 2 * maxNorm(forces.residual) + FIRMLY * maxNorm(forces.errors)
      ? fewer
      : forces;
  }

  /** With the other rows out of reach, the multipliers are those that leave least of the gradient. */
  private static among(model: Linearization, isActive: Uint8Array, guess?: Float64Array): Forces | undefined {
    const unit = maxNorm(model.g) || 1;
    const c = model.c.map((_, i) => (isActive[i] ? 0 : -1e6));
    const cone = { ...model, g: scaled(1 / unit, model.g), c, noise: c.map(() => 1e-14) };
    const own = guess?.map((each, i) => (isActive[i] * each * model.lengths[i]) / unit);
    const step = model.program.solveQuadratic(cone, identity(model.g.length), own);
    return step && new Forces(model, isActive, scaled(unit, step.multipliers));
  }

  private constructor(
    readonly model: Linearization,
    readonly isActive: Uint8Array,
    readonly multipliers: Float64Array,
  ) {
    const { A, g, isEquality, slopeError } = model;
    this.residual = model.lagrangianGradient(multipliers);
    const terms = addRows(g.map(Math.abs), { ...A, real: A.real.map(Math.abs) }, multipliers.map(Math.abs));
    this.errors = scaled(slopeError, terms);
    this.rounding = model.roundingWith(multipliers);
    const least = FIRMLY * (maxNorm(this.residual) + maxNorm(this.errors));
    this.isHeld = isEquality.map((is, i) => is || Number(multipliers[i] > least));
  }

  /** Whether some rows are active, but may be left at no cost. */
  get hasLooseRows(): boolean {
    return this.isActive.some((is, i) => is > this.isHeld[i]);
  }

  /** Whether f falls that way by more than the error of its slope, however little that is. */
  slopesDown(direction: Float64Array): boolean {
    return dot(this.residual, direction) < -FIRMLY * dot(this.errors, direction.map(Math.abs));
  }

  /** By how much f may change when the active rows are made to hold exactly. */
  get unpaid(): number {
    const { c, noise } = this.model;
    return dot(
      this.multipliers.map(Math.abs),
      c.map((value, i) => Math.max(0, Math.abs(value) - 4 * noise[i])),
    );
  }

  /** The geometry of some of the rows. It holds until the program's next linear system. */
  face(rows = this.isHeld): Face {
    const { A, g, program } = this.model;
    const solve = program.faces.prepare(
      A,
      identity(g.length),
      Float64Array.from(rows, (is) => (is ? RIGID : Infinity)),
    );
    const shortest = (change: Float64Array): Float64Array =>
      addRows(new Float64Array(g.length), A, solve(change));
    const once = (v: Float64Array): Float64Array => shortest(times(A, v)).map((part, j) => v[j] - part);
    return { shortest, tangent: (v) => once(once(v)) };
  }
}

export interface Face {
  /** The shortest step that changes each row by its entry. */
  shortest(change: Float64Array): Float64Array;
  /** The part of v along which no row changes. */
  tangent(v: Float64Array): Float64Array;
}
