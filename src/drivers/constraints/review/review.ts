// Whether a feasible point is a minimum. Its multipliers must balance the gradient so well that Newton's step along
// the constraints is negligible, and f must be seen to rise in each direction that they leave open.
import type { Random } from '../../../base/random';
import { add, dot, maxNorm, scaled } from '../arrays';
import type { Program, SlopedPoint } from '../program';
import { follow, land } from './feasible-path';
import { Forces } from './forces';
import { measureHessian, PROBE, type ReducedHessian } from './reduced-hessian';

export type Finding =
  /** `level` are the directions along which f does not change, so that other points are as good. */
  | { kind: 'minimum'; forces: Forces; hessian: ReducedHessian; level: Float64Array[]; step: Float64Array }
  /** `nearer` by Newton's step, or `lower` along a direction in which f does not rise. */
  | { kind: 'nearer' | 'lower'; to: SlopedPoint }
  | { kind: 'plateau'; direction: Float64Array }
  | { kind: 'unsettled'; cause: 'edge' | 'corner' | 'slope' };

/** A Hessian serves for the points within this many probes' lengths. */
const SERVES = 100;
/** Where f is 0, or no parabola, the step must be this much shorter than the tolerance. */
const STRICTER = 1e-3;

export class Review {
  private known?: { forces: Forces; hessian: ReducedHessian };
  /** The length of the last Newton step, while they follow each other. */
  private lastStep = Infinity;

  constructor(
    private readonly program: Program,
    private readonly tolerance: number,
    private readonly random: Random,
  ) {}

  /** `guess` holds multipliers in the user's units. */
  examine(point: SlopedPoint, guess?: Float64Array): Finding {
    const before = this.lastStep;
    this.lastStep = Infinity;
    const forces = Forces.at(this.program, point, guess);
    const hessian = forces && this.hessianFor(forces);
    if (!forces || !hessian) return { kind: 'unsettled', cause: forces ? 'edge' : 'slope' };
    const { model, residual, isHeld, rounding } = forces;
    const { principals, isSmooth, isComplete } = hessian;
    const { tolerance } = this;

    const step = forces
      .face()
      .shortest(model.c.map((value, i) => (isHeld[i] && Math.abs(value) > model.noise[i] ? -value : 0)));
    let gain = forces.unpaid;
    const doubtful = principals.filter(({ direction, curvature, rises }) => {
      const slope = dot(residual, direction);
      const length = curvature > 0 ? -slope / curvature : Infinity;
      // On a plateau, Newton's step is long and gains nothing.
      if (!(Math.abs(length) <= tolerance || (rises && -slope * length > rounding))) return true;
      add(step, length, direction);
      gain -= (slope * length) / 2;
      return !rises;
    });
    const largest = Math.max(0, ...principals.map(({ curvature }) => curvature));
    const negligible = rounding + (STRICTER * tolerance) ** 2 * largest;
    const length = maxNorm(step);
    const isSettled =
      length <= STRICTER * tolerance ||
      gain <= negligible ||
      (isSmooth && length <= tolerance && gain <= STRICTER * tolerance * Math.abs(point.f));
    if (!isSettled && length < before / 2) {
      const to = this.newtonPoint(forces, step);
      this.lastStep = length;
      if (to) return { kind: 'nearer', to };
      this.lastStep = Infinity;
    }

    const level: Float64Array[] = [];
    let plateau: Float64Array | undefined;
    for (const { direction, curvature } of doubtful) {
      const slope = dot(residual, direction);
      const courses = [];
      for (const way of slope > 0 ? [-1, 1] : [1, -1]) {
        const course = follow(forces, scaled(way, direction), negligible);
        if (course.kind === 'falls') return { kind: 'lower', to: course.to };
        courses.push(course);
      }
      const kinds = courses.map(({ kind }) => kind);
      if (kinds.includes('level') && (kinds.includes('rises') || !isHeldAtAll(forces, hessian)))
        plateau ??= direction;
      if (courses.some((course) => course.kind === 'level' || course.isLevelAtFirst)) level.push(direction);
      // f is no lower on either side, but may be at a shorter distance.
      const mayGain =
        Math.abs(slope) * Math.min(SERVES * PROBE, curvature > 0 ? Math.abs(slope) / curvature : 1);
      if (mayGain > negligible + STRICTER * tolerance * Math.abs(point.f))
        return { kind: 'unsettled', cause: isSmooth ? 'slope' : 'corner' };
    }
    const isBalanced = isComplete || maxNorm(residual) <= tolerance * maxNorm(model.g) || gain <= negligible;
    if (!isSettled || !isBalanced) return { kind: 'unsettled', cause: isSmooth ? 'slope' : 'corner' };
    return plateau
      ? { kind: 'plateau', direction: plateau }
      : { kind: 'minimum', forces, hessian, level, step };
  }

  /** After the slopes have changed their source. */
  forget(): void {
    this.known = undefined;
  }

  private hessianFor(forces: Forces): ReducedHessian | undefined {
    const { known } = this;
    if (
      known?.hessian.isSmooth &&
      known.hessian.isComplete &&
      known.hessian.principals.every(({ rises }) => rises)
    ) {
      const isNear = maxNorm(known.forces.model.stepTo(forces.model.point.x)) <= SERVES * PROBE;
      if (isNear && known.forces.isHeld.every((is, i) => is === forces.isHeld[i])) return known.hessian;
    }
    const hessian = measureHessian(forces, this.random);
    this.known = hessian && { forces, hessian };
    return hessian;
  }

  /** The end of Newton's step, or of a part of it, if f is no higher there. */
  private newtonPoint(forces: Forces, step: Float64Array): SlopedPoint | undefined {
    for (const share of [1, 0.25, 0.05]) {
      const landing = land(forces, scaled(share / Math.max(1, maxNorm(step)), step));
      if (landing && landing.rise <= landing.rounding) return landing.point;
    }
    return undefined;
  }
}

/** Whether anything is seen to make f rise. */
function isHeldAtAll({ multipliers }: Forces, { principals }: ReducedHessian): boolean {
  return maxNorm(multipliers) > 0 || principals.some(({ rises }) => rises);
}
