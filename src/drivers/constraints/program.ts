// A problem as the driver sees it: minimise f, where each row's value is 0 or at most 0.
import type { CompressedRows } from '../../linalg/sparse';
import type { Budget } from '../../solver/budget';
import type { Constraints, Sides } from '../../solver/constraints';
import type { Bounds, Problem } from '../../solver/types';
import { maxNorm } from './arrays';
import { ConstraintSlopes } from './constraint-slopes';
import { solveByActiveSet } from './quadratic/dual-active-set';
import type { FaceSolver } from './quadratic/face';
import { violationOf, type Metric, type Quadratic, type Step } from './quadratic/quadratic';
import { solveBySoftRows } from './quadratic/soft-rows';
import { Sizes } from './sizes';

/** Up to this many free variables, dense matrices of their order cost little. */
export const FEW_VARIABLES = 100;

export interface Point {
  x: Float64Array;
  f: number;
  sides: Sides;
  /** Of each row, in the user's units. */
  values: Float64Array;
}

export interface SlopedPoint extends Point {
  gradient: Float64Array;
  jacobian: CompressedRows;
}

/** The rows are the constraints, then the finite bounds of the free variables. */
export class Program {
  /** The variables that are not fixed. Steps have an entry for each of them. */
  readonly free: Int32Array;
  /** Of each variable among those, or −1. */
  readonly places: Int32Array;
  readonly bounds: Bounds;
  /** −1 for a `>=` and for a lower bound. */
  readonly signs: Int8Array;
  readonly isEquality: Uint8Array;
  /** The variable of each row that is a bound. */
  readonly bounded: number[] = [];
  readonly slopes: ConstraintSlopes;
  readonly sizes: Sizes;
  /** For each constraint, its largest slope × typical size, at the first point where that was not 0. */
  readonly firstTerms: Float64Array;
  /** f was −∞ at a point where the constraints hold. */
  metMinusInfinity = false;
  private last?: Point;

  constructor(
    private readonly problem: Problem,
    readonly constraints: Constraints,
    x0: Float64Array,
    readonly budget: Budget,
    readonly faces: FaceSolver,
    readonly tolerance: number,
  ) {
    const open = (side: number): Float64Array => x0.map(() => side);
    const { lower, upper } = (this.bounds = problem.bounds ?? {
      lower: open(-Infinity),
      upper: open(Infinity),
    });
    this.free = Int32Array.from(x0.keys()).filter((j) => lower[j] < upper[j]);
    this.places = new Int32Array(x0.length).fill(-1);
    this.free.forEach((j, place) => (this.places[j] = place));
    const signs: number[] = constraints.relations.map((relation) => (relation === '>=' ? -1 : 1));
    for (const j of this.free) {
      for (const sign of [-1, 1].filter((side) => Number.isFinite((side < 0 ? lower : upper)[j]))) {
        signs.push(sign);
        this.bounded.push(j);
      }
    }
    this.signs = Int8Array.from(signs);
    this.isEquality = Uint8Array.from(signs, (_, i) => Number(constraints.relations[i] === '='));
    this.firstTerms = new Float64Array(constraints.names.length);
    this.slopes = new ConstraintSlopes(constraints, this.bounds);
    this.sizes = new Sizes(x0, this.bounds);
  }

  /** Of the constraints alone. */
  get count(): number {
    return this.constraints.names.length;
  }

  /** The relative error of a slope. */
  get slopeError(): number {
    return this.problem.gradientIsEstimated || this.slopes.areEstimated ? 1e-9 : 4 * Number.EPSILON;
  }

  /** The bound that a row stands for. */
  boundOf(row: number): number {
    return (this.signs[row] < 0 ? this.bounds.lower : this.bounds.upper)[this.bounded[row - this.count]];
  }

  /** Spends one evaluation. `exploring` is as for a `Problem`. */
  evaluate(x: Float64Array, exploring = false): Point {
    const { signs, count, bounded } = this;
    this.budget.spend();
    const sides = this.constraints.sides(x, exploring);
    const values = new Float64Array(signs.length);
    for (let i = 0; i < values.length; i++)
      values[i] =
        signs[i] * (i < count ? sides.left[i] - sides.right[i] : x[bounded[i - count]] - this.boundOf(i));
    const f = this.problem.value(x, exploring);
    const holds = (value: number, i: number): boolean =>
      violationOf(value, this.isEquality[i]) <= (i < count ? this.tolerance * Math.abs(sides.left[i]) : 0);
    if (f === -Infinity && values.every(holds)) this.metMinusInfinity = true;
    return (this.last = { x, f, sides, values });
  }

  /** Undefined where a value or a slope is not finite. */
  differentiate(point: Point): SlopedPoint | undefined {
    const sloped = isDefined(point) ? this.withSlopes(point) : undefined;
    return sloped && maxNorm(sloped.gradient) + maxNorm(sloped.jacobian.real) < Infinity ? sloped : undefined;
  }

  withSlopes(point: Point): SlopedPoint {
    const { x, sides } = point;
    const { lower, upper } = this.bounds;
    if (point !== this.last) this.problem.value(x, true);
    this.last = undefined;
    this.budget.gradientEvaluations++;
    const gradient = new Float64Array(x.length);
    this.problem.gradient(x, gradient);
    const jacobian = this.slopes.at(x, sides, this.sizes.at(x));
    // A fixed variable may have any slope, even an infinite one.
    if (this.free.length < x.length) {
      for (let j = 0; j < x.length; j++) if (lower[j] === upper[j]) gradient[j] = 0;
      jacobian.indices.forEach((j, k) => lower[j] === upper[j] && (jacobian.real[k] = 0));
    }
    return { ...point, gradient, jacobian };
  }

  /** Checks the slopes against the values. If that has changed their source, gives the point with the new ones. */
  audit(point: SlopedPoint): SlopedPoint | undefined {
    const { x, f, sides, gradient, jacobian } = point;
    const isOtherGradient = this.problem.audit?.(x, f, gradient) === 'replaced';
    const isOtherJacobian = this.slopes.audit(x, sides, jacobian, this.sizes.at(x)) === 'replaced';
    return isOtherGradient || isOtherJacobian ? this.differentiate(point) : undefined;
  }

  /** Undefined if the rows contradict each other. `guess` holds the multipliers of a like programme. */
  solveQuadratic(quadratic: Quadratic, metric: Metric, guess?: Float64Array): Step | undefined {
    if (this.free.length <= FEW_VARIABLES) return solveByActiveSet(quadratic, metric);
    return solveBySoftRows(quadratic, metric, this.faces, guess ?? new Float64Array(quadratic.c.length));
  }
}

export function isDefined({ f, values }: Point): boolean {
  return Math.abs(f) + maxNorm(values) < Infinity;
}
