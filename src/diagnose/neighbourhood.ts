import { EvaluationError } from '../base/errors';
import type { Random } from '../base/random';
import { BoundedWalk } from '../solver/bounded-walk';
import type { ProblemWalk } from '../solver/problem-walk';
import type { Bounds, Problem } from '../solver/types';

/** A move that a user would notice, and one that they would not, relative to a variable's size. */
export const VISIBLE = 0.1;
export const NEARBY = 1e-3;
/** A move below this share of its size, a short minimisation may take for rounding. */
export const FINEST_MOVE = 1e-6;
/** A change in f is clear of rounding, and of a minimisation's own error, if it is this many times as large. */
export const CLEAR = 1e4;
/** Up to this many variables, a Hessian and a look along each axis cost no more than a short run does. */
export const FEW = 50;
/** A variable that has stayed this small beside the others has shown no size of its own. */
const UNMOVED = 1e-12;
/** Noise below this share of f's variation hides no move of more than 1e-6 of x. */
const NOISY = 1e-12;
/** Rounding x to doubles alone changes f by about ε² of its variation. */
const ROUNDING_OF_X = 1e-31;

export interface Point {
  x: Float64Array;
  f: number;
  gradient: Float64Array;
}

/** A second walk, on which a review looks around the run's point without disturbing the run. */
export class Neighbourhood {
  readonly walk: BoundedWalk;
  /** The problem's, or none. The walk's own also hold variables for a while. */
  bounds: Bounds;
  /** Each variable's size: its value or, if that is near 0, the largest up to 1 that it has had. */
  readonly size: Float64Array;
  /** How much each gradient component changes over a move of one `size`, going by small moves. */
  readonly sensitivity: Float64Array;
  /** How much f varies around here: the largest sensitivityᵢ × sizeᵢ. */
  variation = 0;
  /** The variables that are not fixed, and those of them that no bound holds. */
  movable: number[] = [];
  free: number[] = [];
  /** Some point close by was outside f's domain. */
  nearEdge = false;
  private readonly spare: Float64Array[] = [];

  constructor(
    readonly run: ProblemWalk,
    readonly random: Random,
  ) {
    const { problem, vectors, budget } = run;
    const none = (sign: number): Float64Array => new Float64Array(vectors.size).fill(sign * Infinity);
    this.bounds = problem.bounds ?? { lower: none(-1), upper: none(1) };
    const own = { lower: this.bounds.lower.slice(), upper: this.bounds.upper.slice() };
    this.walk = new BoundedWalk(exploring(problem), run.x0, vectors, budget, own);
    this.walk.f0 = Infinity;
    this.size = new Float64Array(vectors.size);
    this.sensitivity = new Float64Array(vectors.size);
  }

  /** How far the run has brought f down. */
  get decrease(): number {
    return this.run.f0 - this.walk.f;
  }

  /** Values of f that differ by less than this cannot be told apart. */
  get noise(): number {
    const { rounding, measuredNoise } = this.walk;
    return Math.max(rounding, measuredNoise, ROUNDING_OF_X * Math.min(this.variation, this.decrease));
  }

  /** The noise is too much for differences of the gradient over the usual short steps. */
  get isNoisy(): boolean {
    return this.run.measuredNoise > NOISY * this.variation;
  }

  get point(): Point {
    const { x, f, fullGradient } = this.walk;
    return { x: x.slice(), f, gradient: fullGradient.slice() };
  }

  set point({ x, f, gradient }: Point) {
    this.walk.x.set(x);
    this.walk.f = f;
    this.walk.fullGradient.set(gradient);
    this.hold([]);
  }

  /** The last sample. */
  get trial(): Point {
    const { trialX, trialF, trialGradient } = this.walk;
    return { x: trialX.slice(), f: trialF, gradient: trialGradient.slice() };
  }

  /** Goes to a point. `reach` holds the largest size, up to 1, that each variable has had. */
  enter(point: Point, reach: Float64Array): void {
    const { run, walk, size } = this;
    const { lower, upper } = this.bounds;
    this.point = point;
    this.nearEdge = false;
    walk.measuredNoise = run.measuredNoise;
    // Steps that gained nothing, as from a corner, have shown no sizes.
    const hasMoved = this.decrease > walk.rounding;
    const shown = (i: number): number =>
      hasMoved ? Math.max(Math.abs(walk.x[i]), reach[i]) : Math.abs(run.x0[i]);
    const usual =
      Math.min(
        1,
        size.reduce((most, _, i) => Math.max(most, shown(i)), 0),
      ) || 1;
    [this.movable, this.free] = [[], []];
    for (let i = 0; i < size.length; i++) {
      const own = shown(i);
      size[i] = Math.min(own > UNMOVED * usual ? own : usual, upper[i] - lower[i] || Infinity);
      if (lower[i] === upper[i]) continue;
      this.movable.push(i);
      if (walk.gradient[i] === walk.fullGradient[i]) this.free.push(i);
    }
  }

  /** Measures a variable that is not near 0, but small, by its own value from now on. */
  takeOwnSize(i: number): void {
    const own = Math.abs(this.walk.x[i]);
    this.sensitivity[i] *= own / this.size[i];
    this.size[i] = own;
  }

  /** Whether a variable's size is this factor above or below that of its start. A tiny start may stand for 0. */
  isOffStart(i: number, factor: number): boolean {
    const start = Math.abs(this.run.x0[i]);
    return this.size[i] > factor * Math.max(1, start) || factor * this.size[i] < start;
  }

  /** Holds these variables where the walk has them, and releases all others. */
  hold(variables: readonly number[]): void {
    const { bounds, x } = this.walk;
    bounds.lower.set(this.bounds.lower);
    bounds.upper.set(this.bounds.upper);
    for (const i of variables) bounds.lower[i] = bounds.upper[i] = x[i];
    this.walk.project();
  }

  /** Does `work` as if the other free variables were fixed where the run has them. */
  restrictedTo<T>(variables: readonly number[], work: () => T): T {
    const { bounds, free, run } = this;
    this.bounds = { lower: bounds.lower.slice(), upper: bounds.upper.slice() };
    for (const i of free) if (!variables.includes(i)) this.bounds.lower[i] = this.bounds.upper[i] = run.x[i];
    try {
      return work();
    } finally {
      this.bounds = bounds;
    }
  }

  /** f and its gradient at the point of the box nearest to x + step × direction. False if they are not finite. */
  sample(direction: Float64Array, step: number): boolean {
    const { walk } = this;
    const { x, trialX } = walk;
    for (let i = 0; i < x.length; i++) trialX[i] = x[i] + step * direction[i];
    return Number.isFinite(walk.valueAt(trialX)) && Number.isFinite(walk.slope());
  }

  /** Zero vectors for the kernels. They hold until the next call. */
  scratch(count: number): Float64Array[] {
    return Array.from({ length: count }, (_, k) => (this.spare[k] ??= this.run.vectors.create()).fill(0));
  }

  axis(index: number): Float64Array {
    return new Float64Array(this.size.length).fill(this.size[index], index, index + 1);
  }

  /** How far a variable may go in the direction of `move`. */
  room(i: number, move: number): number {
    return move < 0 ? this.walk.x[i] - this.bounds.lower[i] : this.bounds.upper[i] - this.walk.x[i];
  }

  /** A move of one `size` into the box, in each variable that a bound holds. */
  inward(): Float64Array {
    const { x, fullGradient } = this.walk;
    const { lower, upper } = this.bounds;
    return this.size.map((unit, i) => {
      if (lower[i] === upper[i]) return 0;
      return x[i] === lower[i] && fullGradient[i] > 0
        ? unit
        : x[i] === upper[i] && fullGradient[i] < 0
          ? -unit
          : 0;
    });
  }

  /** A move of half to one and a half `size` in each of these variables. */
  randomDirection(variables = this.free): Float64Array {
    const direction = new Float64Array(this.size.length);
    for (const i of variables) {
      const share = 2 * this.random.uniform() - 1;
      direction[i] = (share + Math.sign(share) / 2) * this.size[i];
    }
    return direction;
  }

  /** The length of a move, or the distance between two points, in units of `size`. */
  relativeLength(move: Float64Array, from?: Float64Array): number {
    let most = 0;
    for (let i = 0; i < move.length; i++)
      most = Math.max(most, Math.abs(from ? move[i] - from[i] : move[i]) / this.size[i]);
    return most;
  }

  /** A rough and positive Hessian diagonal. */
  curvatures(): Float64Array {
    const { size, sensitivity, walk } = this;
    const usual = this.variation || this.noise || 1;
    const curvatures = new Float64Array(size.length);
    for (let i = 0; i < size.length; i++) {
      const curvature = Math.max(sensitivity[i], Math.abs(walk.gradient[i])) / size[i];
      curvatures[i] = 1 / curvature < Infinity ? curvature : usual / size[i] / size[i];
    }
    return curvatures;
  }
}

/** A review chooses its own points, so an f that throws there has only shown where its domain ends. */
function exploring(problem: Problem): Problem {
  const orNaN = (work: () => number): number => {
    try {
      return work();
    } catch (error) {
      if (error instanceof EvaluationError) return NaN;
      throw error;
    }
  };
  return {
    value: (x) => orNaN(() => problem.value(x, true)),
    gradient(x, g) {
      if (Number.isNaN(orNaN(() => (problem.gradient(x, g), 0)))) g.fill(NaN);
    },
  };
}
