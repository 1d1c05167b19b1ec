import type { Vectors } from '../../linalg/vectors';
import type { ProblemWalk } from '../problem-walk';
import type { Standing } from './stopping-rule';

/** A step this far below its threshold is small even for a variable that ends far below its earlier size. */
const VANISHING = 1e-10;

/** Watches the iterations for signs that they have nothing left to do. */
export class Settling {
  /** The largest size, up to 1, that each variable has had: the yardstick of one that tends to 0. */
  readonly reach: Float64Array;
  private readonly noReach: Float64Array;
  /** Iterations in a row with a negligible step, with a negligible gain, and with a step that is only small. */
  private still = 0;
  private quiet = 0;
  private slow = 0;
  /** Iterations since f or the gradient norm was last at a new low. */
  private fruitless = 0;
  /** Rises with each line search that runs into the edge of f's domain for little gain, and fades with others. */
  private blocked = 0;
  private lastF = Infinity;
  private lowestF = Infinity;
  private lowestGradient = Infinity;

  constructor(
    private readonly walk: ProblemWalk,
    private readonly vectors: Vectors,
    private readonly tolerance: number,
  ) {
    this.reach = vectors.create();
    this.noReach = vectors.create();
  }

  /** The last direction promised no gain that f could show. */
  get isQuiet(): boolean {
    return this.quiet > 0;
  }

  reset(): void {
    this.still = this.quiet = this.slow = this.fruitless = 0;
  }

  observe(
    { record, direction, slope }: Standing,
    gradientIsSmall: boolean,
  ): 'moving' | 'settled' | 'stagnant' | 'blocked' {
    const { walk, tolerance } = this;
    // At the default tolerance: a step of 1e-10 of x, or a gain of 1e-14 of f with a step of 1e-6.
    const step = this.vectors.relativeSize(direction, walk.x, this.reach);
    const smallStep = step <= 1e-4 * tolerance;
    const smallGain = -slope <= Math.max(1e-2 * tolerance ** 2 * Math.abs(walk.f), walk.measuredNoise);
    const still = smallGain ? step <= tolerance : smallStep && this.isSmallInItself(direction, step);
    this.still = still ? this.still + 1 : 0;
    this.quiet = smallGain ? this.quiet + 1 : 0;
    this.slow = smallStep ? this.slow + 1 : 0;

    const jammed = walk.metUndefined && this.lastF - walk.f <= 1e-4 * (walk.f0 - walk.f);
    this.lastF = walk.f;
    this.blocked = Math.max(0, this.blocked + (jammed ? 1 : -0.25));
    // A barrier can hold up each variable in its turn.
    if (this.blocked >= 100 + 20 * this.vectors.size) return 'blocked';

    const progress = walk.f < this.lowestF - walk.noise || record.gradientNorm < 0.9 * this.lowestGradient;
    this.fruitless = progress ? 0 : this.fruitless + 1;
    if (progress) {
      this.lowestF = Math.min(this.lowestF, walk.f);
      this.lowestGradient = Math.min(this.lowestGradient, record.gradientNorm);
    }

    // A start near the minimum has a first gradient too small to be a yardstick, so stillness alone counts too.
    if (gradientIsSmall ? this.still >= 2 || this.quiet >= 30 : smallGain && this.still >= 10)
      return 'settled';
    if (this.slow >= Math.max(100, record.iteration / 4)) return 'settled';
    return this.fruitless >= Math.max(50, record.iteration / 2) ? 'stagnant' : 'moving';
  }

  /** A variable that has shrunk a long way may be going to 0, or to a value in much smaller units. */
  private isSmallInItself(direction: Float64Array, step: number): boolean {
    const threshold = 1e-4 * this.tolerance;
    if (step <= VANISHING * threshold) return true;
    return this.vectors.relativeSize(direction, this.walk.x, this.noReach.fill(0)) <= threshold;
  }
}
