// Whether a feasible point is a minimum. Its multipliers must balance the gradient so well that Newton's step along
// the constraints is negligible, and f must be seen to rise in each direction that they leave open.
import type { Random } from '../../../base/random';
import { add, dot, maxNorm, scaled } from '../arrays';
import type { Program, SlopedPoint } from '../program';
import { follow, land } from './feasible-path';
import { Forces } from './forces';
import { mixedDirections } from './open-directions';
import { measureHessian, PROBE, type Principal, type ReducedHessian } from './reduced-hessian';

export type Finding =
  /** `level` are the directions along which f does not change, so that other points are as good. */
  | { kind: 'minimum'; forces: Forces; hessian: ReducedHessian; level: Float64Array[] }
  /** `nearer` by Newton's step, or `lower` along a direction in which f does not rise. */
  | { kind: 'nearer' | 'lower'; to: SlopedPoint }
  | { kind: 'plateau'; direction: Float64Array }
  | { kind: 'unsettled'; cause: 'edge' | 'corner' | 'slope' };

/** A Hessian serves for the points within this many probes' lengths. */
const SERVES = 100;
/** Where f is 0, or no parabola, the step must be this much shorter than the tolerance. */
const STRICTER = 1e-3;
/** Where a path first looks at f, in variables' sizes. */
const FIRST_DISTANCE = 1e-3;
/** A fall is sure to show at this many times what is negligible. */
const RIDGE = 100;
/** A point is clearly not stationary if the multipliers leave this share of the gradient. */
const LEDGE = 1e-2;

export class Review {
  /** The values of f at which a ledge has been tried. */
  private readonly ledges: number[] = [];
  private known?: { forces: Forces; hessian: ReducedHessian };
  /** The length of the last Newton step, while they follow each other. */
  private lastStep = Infinity;

  constructor(
    private readonly program: Program,
    /** f at the start of the run. */
    private readonly firstValue: number,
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
    const { tolerance } = this.program;

    const step = forces
      .face()
      .shortest(model.c.map((value, i) => (isHeld[i] && Math.abs(value) > model.noise[i] ? -value : 0)));
    const largest = Math.max(0, ...principals.map(({ curvature }) => curvature));
    const fall = Math.abs(this.firstValue - point.f);
    const negligible = rounding + (STRICTER * tolerance) ** 2 * Math.min(largest, fall);
    let gain = forces.unpaid;
    const doubtful = principals.filter(({ direction, curvature, rises }) => {
      const slope = dot(residual, direction);
      const length = curvature > 0 ? -slope / curvature : Infinity;
      // On a plateau, Newton's step is long and gains nothing.
      if (!(Math.abs(length) <= tolerance || (rises && -slope * length > negligible))) return true;
      add(step, length, direction);
      gain -= (slope * length) / 2;
      return !rises;
    });
    const length = maxNorm(step);
    const slight = negligible + STRICTER * tolerance * Math.abs(point.f);
    // At a cusp or a pole the multipliers are so large that a step too short to see still gains much.
    const isPaid = forces.unpaid <= slight + (STRICTER * tolerance) ** 2 * fall;
    const isPrecise = gain <= rounding || (isSmooth && length <= tolerance && gain <= slight - negligible);
    const isSettled = isPrecise || gain <= negligible || (isPaid && length <= STRICTER * tolerance);
    // A variable that seems to be 0 may only be small, which one step more shows.
    if (isSettled ? !isPrecise && before === Infinity : length < before / 2) {
      const to = this.newtonPoint(forces, step);
      this.lastStep = length;
      if (to) return { kind: 'nearer', to };
      this.lastStep = Infinity;
    }

    const finding = this.explore(forces, hessian, doubtful, negligible);
    if (finding.kind === 'lower' || finding.kind === 'unsettled') return finding;
    // f is no lower on either side of a doubtful direction, but may be at a shorter distance.
    const mayGain = doubtful.some(({ direction, curvature }) => {
      const slope = Math.abs(dot(residual, direction));
      return slope * Math.min(FIRST_DISTANCE, curvature > 0 ? slope / curvature : 1) > slight;
    });
    const isBalanced = isComplete || maxNorm(residual) <= tolerance * maxNorm(model.g) || gain <= negligible;
    return isSettled && isBalanced && !mayGain
      ? finding
      : { kind: 'unsettled', cause: isSmooth ? 'slope' : 'corner' };
  }

  /** Follows the directions in which f was not seen to rise, both ways. */
  private explore(
    forces: Forces,
    hessian: ReducedHessian,
    doubtful: Principal[],
    negligible: number,
  ): Finding {
    const level: Float64Array[] = [];
    let plateau: Float64Array | undefined;
    let hasRisen = maxNorm(forces.multipliers) > 0 || hessian.principals.length > doubtful.length;
    const mixed = mixedDirections(forces, hessian.principals, doubtful, this.random);
    for (const { direction, curvature } of [
      ...doubtful,
      ...mixed.map((each) => ({ direction: each, curvature: 0 })),
    ]) {
      const kinds = [];
      // A ridge may be far narrower than the variables' sizes suggest.
      const isRidge = curvature * PROBE ** 2 < -RIDGE * negligible;
      const first = isRidge
        ? Math.sqrt((RIDGE * negligible) / -curvature)
        : hessian.isSmooth
          ? FIRST_DISTANCE
          : 0;
      const slope = dot(forces.residual, direction);
      for (const way of slope > 0 ? [-1, 1] : [1, -1]) {
        const course = follow(forces, scaled(way, direction), negligible, first);
        if (course.kind === 'falls') return { kind: 'lower', to: course.to };
        if (course.level && this.isLedge(course.level)) return { kind: 'lower', to: course.level };
        if (course.level) level.push(direction);
        kinds.push(course.kind);
      }
      // f falls there, unless a constraint is in the way.
      if (isRidge && !forces.hasLooseRows && !kinds.includes('rises'))
        return { kind: 'unsettled', cause: 'edge' };
      hasRisen ||= kinds.includes('rises');
      // 1/x is level to all digits, far out, but its slope still points on.
      const pointsOn = kinds[0] === 'goes on' && forces.slopesDown(scaled(-Math.sign(slope), direction));
      if (pointsOn || (kinds.includes('goes on') && kinds.includes('rises'))) plateau ??= direction;
    }
    if (!hasRisen) plateau ??= level.at(0);
    return plateau ? { kind: 'plateau', direction: plateau } : { kind: 'minimum', forces, hessian, level };
  }

  /** A level stretch may lead to a point from which f falls sideways. */
  private isLedge(point: SlopedPoint): boolean {
    const forces = Forces.at(this.program, point);
    const isNew = !this.ledges.some((f) => Math.abs(f - point.f) <= this.program.tolerance * Math.abs(f));
    if (!isNew || !forces || !(maxNorm(forces.residual) > LEDGE * maxNorm(forces.model.g))) return false;
    this.ledges.push(point.f);
    return true;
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
