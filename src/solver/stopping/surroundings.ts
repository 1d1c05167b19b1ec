import type { Random } from '../../base/random';
import type { Vectors } from '../../linalg/vectors';
import { strongWolfe } from '../line-search/wolfe';
import type { ProblemWalk } from '../problem-walk';

/** How far a look around goes, relative to each variable's size. */
export const NEARBY = 1e-3;
/** A variable that has stayed this small beside the others has shown no size of its own. */
const UNMOVED = 1e-12;

/** A better point: the walk's last trial. */
export interface Descent {
  step: number;
  /** The Hessian's diagonal, where it was measured. */
  curvatures?: Float64Array;
}

/** f and its gradient around a point that the solver takes for a minimum, measured afresh. */
export class Surroundings {
  /** Each variable's size. */
  readonly scale: Float64Array;
  /** How much each gradient component changes over a move of one `scale`, going by small moves. */
  readonly sensitivity: Float64Array;
  /** The move that `visit`, `improves` and `search` try. */
  readonly move: Float64Array;
  /** The largest sensitivityᵢ × scaleᵢ: how much f varies around here. */
  relief = 0;
  /** f or its gradient was not finite at some point nearby. */
  nearEdge = false;
  /** Moves left that only the slopes, not f, can justify. Bounded, because noise can suggest them for ever. */
  private unseenMoves = 3;
  /** Moves below this share of `scale` are not worth making. */
  private leastMove = 0;
  private readonly wolfe = strongWolfe(0.5);

  constructor(
    readonly walk: ProblemWalk,
    readonly vectors: Vectors,
    readonly random: Random,
    private readonly tolerance: number,
  ) {
    this.scale = vectors.create();
    this.sensitivity = vectors.create();
    this.move = vectors.create();
  }

  /** Measures the walk's present point. `reach` holds the largest size, up to 1, that each variable has had. */
  survey(reach: Float64Array, gradientIsSmall: boolean): void {
    const { walk, scale } = this;
    // A variable with a large offset, such as a timestamp, does all its work in its last digits.
    this.leastMove = gradientIsSmall ? 1e-3 * this.tolerance : 1e-15;
    const usual = this.vectors.maxNorm(reach) || 1;
    for (let i = 0; i < scale.length; i++) {
      const size = Math.max(Math.abs(walk.x[i]), reach[i]);
      scale[i] = size > UNMOVED * usual ? size : usual;
    }
    this.measure();
  }

  /**
   * A variable that ends far below its scale may not be near 0 at all, but in much smaller units. Measures again
   * with each such variable at its present size, and says whether there were any.
   */
  zoomIn(): boolean {
    const { walk, scale } = this;
    const isTiny = (size: number, i: number): boolean =>
      Math.abs(walk.x[i]) < 1e-4 * size && Math.abs(walk.x[i]) > 1e-100;
    if (!scale.some(isTiny)) return false;
    scale.set(scale.map((size, i) => (isTiny(size, i) ? Math.abs(walk.x[i]) : size)));
    this.measure();
    return true;
  }

  private measure(): void {
    const { walk, scale, sensitivity, move } = this;
    sensitivity.fill(0);
    this.nearEdge = false;
    for (const side of [1, -1, 1]) {
      if (side > 0) this.chooseRandomMove();
      if (!this.visit(side * NEARBY) && !this.visitCloser(side * NEARBY)) continue;
      for (let i = 0; i < move.length; i++) {
        sensitivity[i] = Math.max(
          sensitivity[i],
          Math.abs(walk.trialGradient[i] - walk.gradient[i]) / NEARBY,
        );
      }
    }
    this.relief = scale.reduce((most, size, i) => Math.max(most, size * sensitivity[i]), 0);
  }

  /** Takes in a sensitivity that was measured another way. */
  noteSensitivity(i: number, sensitivity: number): void {
    this.sensitivity[i] = Math.max(this.sensitivity[i], sensitivity);
    this.relief = Math.max(this.relief, sensitivity * this.scale[i]);
  }

  /** A move of about one `scale` in every variable. */
  chooseRandomMove(): void {
    const { move, scale, random } = this;
    for (let i = 0; i < move.length; i++) {
      const share = 2 * random.uniform() - 1;
      move[i] = (share + Math.sign(share) / 2) * scale[i];
    }
  }

  /** Evaluates f and the gradient at x + step × move. False if either is not finite. */
  visit(step: number): boolean {
    this.walk.aim(this.move);
    const finite = Number.isFinite(this.walk.value(step)) && Number.isFinite(this.walk.slope());
    this.nearEdge ||= !finite;
    return finite;
  }

  /** Whether f is clearly lower at x + step × move. */
  improves(step: number): boolean {
    return this.visit(step) && this.isClearlyLower();
  }

  /** Tries `move` both ways, at a short and a long distance. For directions in which the gradient says nothing. */
  tryBothWays(): Descent | undefined {
    const size = this.relativeMove();
    if (!(size > 0 && size < Infinity)) return undefined;
    const step = [0.1, -0.1, NEARBY, -NEARBY]
      .map((share) => share / size)
      .find((each) => this.improves(each));
    return step === undefined ? undefined : { step };
  }

  /** A line search along `move`, if that is long enough to matter. */
  search(): Descent | undefined {
    const { walk, move, tolerance } = this;
    const slope = this.vectors.dot(walk.gradient, move);
    const size = this.relativeMove();
    if (!(slope < 0 && size > this.leastMove)) return undefined;
    walk.aim(move);
    const step = this.wolfe(walk, { slope, direction: move, curvature: NaN });
    if (!(step * size > this.leastMove)) return undefined;
    if (this.isClearlyLower()) return { step };
    return step * size > 100 * tolerance && this.unseenMoves-- > 0 ? { step } : undefined;
  }

  /**
   * Whether each gradient component is negligible beside its change over the variable's own size.
   * Unlike a comparison with the first gradient, this holds wherever the run began, and fails at a kink.
   */
  isStationary(): boolean {
    const { walk, scale, sensitivity } = this;
    // At a kink the ratio is about NEARBY / 2, so no tolerance may come near that.
    const [strict, loose] = [Math.min(this.tolerance, NEARBY / 100), NEARBY / 10];
    return walk.gradient.every((entry, i) => {
      const change = Math.abs(entry) * scale[i];
      const ratio = Math.abs(entry) / sensitivity[i];
      const lostInNoise = ratio <= loose && ratio * change <= Math.max(walk.rounding, walk.measuredNoise);
      return change <= 1e-12 * this.relief || ratio <= strict || lostInNoise;
    });
  }

  private isClearlyLower(): boolean {
    const { walk } = this;
    const gain = walk.f - walk.trialF;
    // Rounding x to doubles alone changes f by about 1e-32 × relief.
    return (
      gain >
      Math.max(
        walk.rounding,
        walk.measuredNoise,
        1e-31 * this.relief,
        1e-2 * this.tolerance ** 2 * Math.abs(walk.f),
      )
    );
  }

  /** The length of `move`, in units of `scale`. */
  relativeMove(): number {
    return this.move.reduce((most, entry, i) => Math.max(most, Math.abs(entry) / this.scale[i]), 0);
  }

  /** Near the edge of f's domain, shrinks `scale` and `move` until the visit stays inside. */
  private visitCloser(step: number): boolean {
    const { walk, move, scale } = this;
    // Domains mostly end where a variable is 0, so first try a move in proportion to x.
    const proportional = scale.map((size, i) => Math.abs(walk.x[i]) || size);
    const shares = move.map((entry, i) => entry / scale[i]);
    for (const shrink of [1, 1e-2, 1e-4]) {
      for (let i = 0; i < move.length; i++) move[i] = shares[i] * proportional[i] * shrink;
      if (!this.visit(step)) continue;
      for (let i = 0; i < move.length; i++) scale[i] = proportional[i] * shrink;
      return true;
    }
    return false;
  }
}
