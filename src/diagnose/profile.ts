// The profile of f in one variable: its least value over the others, as that one is moved. It follows a valley
// however it curves, so it tells a minimum from a runaway, a plateau and a symmetry.
import type { DenseHessian } from './cholesky-matrix';
import { CLEAR, FINEST_MOVE, NEARBY, VISIBLE, type Neighbourhood, type Point } from './neighbourhood';
import { ValleyPredictor } from './predictor';
import type { Relaxation } from './relaxation';

/** A position is the logarithm of the factor by which the variable has moved. A level profile is followed this far. */
const RANGE = { valley: 7, inert: 21 };
const MOST_POINTS = 24;
/** Each point is minimised until its height is known to this share. */
const PRECISION = 1e-3;
/** A rise is level below this share of what the variable causes alone. Without a Hessian, less can be resolved. */
const LEVEL = { measured: 1e-16, estimated: 1e-8 };
/** A rise that begins below this share of the run's decrease is a tail, even where f is 0. So is an f this small. */
const [FAINT, VANISHED] = [1e-12, 1e-100];
/** Where f is too coarse to show a rise, a slope above this share of the variable's own does. */
const CLEAR_SLOPE = 1e-6;
/** In a narrower valley, by its rise over that of one variable moved as far, a minimisation stops short of the floor. */
const NARROWEST = { straight: 1e-19, curved: 1e-11 };
/** A runaway reaches `position` with gains that are a `slight` share of f. It is left once they are `spent`. */
const RUNAWAY = { position: 2, slight: 1e-3, spent: 1e-6, evaluations: 1500 };
/** By then some variable has grown by this factor: more among many, where some are always on the move. */
const GROWTH = { measured: 1.05, estimated: 3 };

export interface Valley {
  variable: number;
  /** How all variables move with it. */
  tangent: Float64Array;
  /** Its second derivative with the others held. */
  curvature: number;
  /** An `inert` variable has no effect even by itself. A `ray` is followed in a straight line, without minimising. */
  kind: 'valley' | 'inert' | 'ray';
}

/** `walled`: level up to a sudden rise. `fades`: f only tends to its level, `from` a point where it is higher. */
export type Profile =
  | { kind: 'rises' | 'level' | 'walled' | 'unknown' }
  | { kind: 'falls' | 'runaway' | 'fades'; from: Point; to: Point };

export interface ProfileTools {
  around: Neighbourhood;
  relaxation: Relaxation;
  hessian?: DenseHessian;
  /** Whether a minimisation is sure to find the floor of a straight valley. */
  isSimple: boolean;
  /** Variables that stay where they are, because they are known to move along a symmetry. */
  held: number[];
  /** The most evaluations for one point. */
  evaluations: number;
}

/** Unless it `goesFar`, a profile that begins level is taken to stay so. Leaves the walk where it found it. */
export function profile(tools: ProfileTools, valley: Valley, goesFar: boolean): Profile {
  const base = tools.around.point;
  const outward = Math.sign(base.x[valley.variable] || 1);
  const branches = [-outward, outward].map((side) => new Branch(tools, valley, base, side));
  const shape = judge(branches, goesFar);
  tools.around.point = base;
  tools.around.hold(tools.held);
  return shape;
}

function judge(branches: Branch[], goesFar: boolean): Profile {
  for (const branch of branches.toReversed()) if (branch.advance() === 'falls') return branch.descend();
  if (branches.every((branch) => branch.risesAtOnce)) return { kind: 'rises' };
  for (const branch of branches) {
    while (goesFar && branch.state === 'level' && !branch.isDone) branch.advance();
    if (branch.state === 'falls') return branch.descend();
  }
  const fading = branches.find((branch) => branch.state === 'rises' && branch.wasFaint);
  if (fading) return { kind: 'fades', from: fading.last, to: fading.base };
  const turning = goesFar && branches.find((branch) => branch.fallsBeyondZero());
  if (turning) return { kind: 'falls', from: turning.base, to: turning.last };
  const states = branches.map((branch) => branch.state);
  return { kind: states.includes('unknown') ? 'unknown' : states.includes('rises') ? 'walled' : 'level' };
}

/** One side of a profile, followed by continuation: a step grows while f stays level, and shrinks where it rises. */
class Branch {
  state: 'level' | 'rises' | 'falls' | 'unknown' = 'level';
  /** f is higher at the first visible distance, or a bound comes before that. */
  risesAtOnce = false;
  /** The rise set in too gently for a wall. */
  wasFaint = false;
  isDone = false;
  last: Point;
  private readonly predictor: ValleyPredictor;
  private readonly level: number;
  private readonly range: number;
  private position = 0;
  private step = VISIBLE;
  private mayGrow = true;
  private points = 0;
  private straightRise = NaN;

  constructor(
    private readonly tools: ProfileTools,
    private readonly valley: Valley,
    readonly base: Point,
    private readonly side: number,
  ) {
    const { size, run, noise, decrease } = tools.around;
    const { variable: i, curvature, tangent, kind } = valley;
    this.last = base;
    this.predictor = new ValleyPredictor(i, base.x, tangent);
    const own = Math.min(curvature * (VISIBLE * size[i]) ** 2, Math.max(0, decrease));
    const isZero = Math.abs(base.f) <= LEVEL.estimated * own;
    const unresolved = tools.hessian ? 0 : LEVEL.estimated * (isZero ? own : Math.min(own, Math.abs(base.f)));
    // Residuals of length √f, each blurred by the rounding of terms of length √own, resolve more where f is small.
    const blur = CLEAR * Number.EPSILON * Math.sqrt(own);
    const measured = Math.min(LEVEL.measured * own, blur * Math.max(Math.sqrt(Math.abs(base.f)), blur));
    this.level = Math.max(noise, measured, unresolved, Number.MIN_VALUE / Number.EPSILON);
    // At least back to the size that the variable started with.
    this.range =
      RANGE[kind === 'inert' ? kind : 'valley'] +
      Math.abs(Math.log(Math.abs((run.x0[i] || 1) / (base.x[i] || 1))));
  }

  /** Finds the next point, or where the rise begins. */
  advance(): Branch['state'] {
    const { base } = this;
    const { around, hessian } = this.tools;
    const { walk } = around;
    for (; this.points++ < MOST_POINTS && this.position < this.range; this.shorten()) {
      const isFirst = this.position === 0;
      this.risesAtOnce ||= isFirst && this.isBlocked(this.step);
      if (this.isBlocked(0)) break;
      const isRelaxed = this.visit(base.f);
      const rise = isRelaxed === undefined ? NaN : walk.f - base.f;
      const level = this.level * this.growth();
      if (rise < -level) return this.accept('falls');
      if (rise > level && !isFirst && this.hasLostVariable()) break;
      if (!isRelaxed && !(rise <= level)) {
        if (this.step > (hessian || isRelaxed === undefined ? NEARBY : VISIBLE)) continue;
        if (this.position < 1 && isRelaxed === false) this.state = 'unknown';
        break;
      }
      if (isFirst) this.risesAtOnce ||= rise > 10 * level ? this.isCredible(rise) : this.slopesUp();
      if (isFirst && rise > 10 * level && !this.risesAtOnce) return (this.state = 'unknown');
      if (rise <= CLEAR * level) {
        this.wasFaint = rise > level;
        return this.accept('level');
      }
      this.wasFaint ||= rise < FAINT * (around.run.f0 - base.f);
      if (this.wasFaint || this.step <= VISIBLE) return this.accept('rises');
    }
    this.isDone = true;
    return this.state;
  }

  /** Follows a profile that falls. It runs away if its gains die out while some variable grows at an unbroken pace. */
  descend(): Profile {
    const { base } = this;
    const { around, hessian } = this.tools;
    const { walk, size } = around;
    const lastEvaluation = walk.budget.evaluations + RUNAWAY.evaluations;
    let isRunning = false;
    for (
      let failures = 0;
      failures < 3 && this.points++ < MOST_POINTS && walk.budget.evaluations < lastEvaluation;
    ) {
      const before = this.last;
      const step = (this.step = Math.min(this.step, 1));
      const isRelaxed = this.isBlocked(0) || this.visit(before.f);
      const gain = isRelaxed === undefined ? NaN : before.f - walk.f;
      if (this.isBlocked(0) || (isRelaxed && gain < -CLEAR * this.level && this.isCredible(-gain)))
        return { kind: 'falls', from: base, to: before };
      if (!(gain > 0)) {
        this.shorten();
        failures++;
        continue;
      }
      this.accept('falls');
      const grows = (value: number, k: number): boolean => {
        const [lately, inAll] = [before, base].map(({ x }) => Math.log(Math.abs(value / x[k])));
        return (
          Math.abs(value) > GROWTH[hessian ? 'measured' : 'estimated'] * size[k] &&
          lately / step > inAll / this.position / 3
        );
      };
      const share = gain / step / Math.min(Math.abs(walk.f), around.decrease);
      const isSlight = share <= RUNAWAY.slight || Math.abs(before.f) < VANISHED * around.decrease;
      isRunning = this.position >= RUNAWAY.position && isSlight && this.last.x.some(grows);
      if (isRunning && share <= RUNAWAY.spent) break;
    }
    return { kind: isRunning ? 'runaway' : 'falls', from: base, to: this.last };
  }

  /** A level valley can turn from minima into saddles where a variable changes sign. A nudge then finds the way down. */
  fallsBeyondZero(): boolean {
    const { base, valley } = this;
    if (this.state !== 'level' || valley.kind !== 'valley' || !this.tools.hessian) return false;
    const isLowerAt = (value: number): boolean =>
      this.visit(base.f, value, NEARBY) !== undefined &&
      this.tools.around.walk.f < base.f - CLEAR * this.level;
    return this.valuesBeyondZero().some(isLowerAt) && this.accept('falls') === 'falls';
  }

  /** Values on this side at which, along the tangent, the first of the variables has changed sign, and all have. */
  private valuesBeyondZero(): number[] {
    const { around } = this.tools;
    const { variable: i, tangent } = this.valley;
    const { x } = this.base;
    const fastest = around.relativeLength(tangent);
    const zeros = around.free
      .filter((k) => k === i || Math.abs(tangent[k]) > NEARBY * fastest * around.size[k])
      .map((k) => -this.side * x[k] * (tangent[i] / tangent[k]))
      .filter((distance) => distance > 0)
      .sort((a, b) => a - b);
    const second = zeros.find((distance) => distance > (1 + NEARBY) * zeros[0]) ?? NaN;
    const distances = [(zeros[0] + second) / 2, 2 * zeros[zeros.length - 1]];
    return distances.filter(Number.isFinite).map((distance) => x[i] + this.side * distance);
  }

  /** The variable's value at a position. Towards 0 it shrinks by factors, unless it is already there. */
  private valueAt(position: number): number {
    const { size, bounds } = this.tools.around;
    const i = this.valley.variable;
    const start = this.base.x[i];
    const shrinks = start * this.side < 0 && Math.abs(start) >= size[i] / 2;
    const value = shrinks ? start * Math.exp(-position) : start + this.side * size[i] * Math.expm1(position);
    return Math.min(Math.max(value, bounds.lower[i]), bounds.upper[i]);
  }

  /** Whether a bound has stopped the variable this far on. */
  private isBlocked(ahead: number): boolean {
    return this.valueAt(this.position + ahead) === this.valueAt(this.position + ahead + VISIBLE);
  }

  /** Takes the walk one step on, and minimises over the others. Whether that converged; undefined outside f's domain. */
  private visit(
    reference: number,
    value = this.valueAt(this.position + this.step),
    nudge = 0,
  ): boolean | undefined {
    const { around, relaxation, hessian, held, evaluations } = this.tools;
    const { walk } = around;
    const { variable: i, kind, curvature } = this.valley;
    const [straight, curved] = this.predictor.guesses(value);
    const alone = this.last.x.slice();
    around.hold([]);
    let best: Point | undefined;
    for (const guess of { ray: [straight], inert: [alone], valley: [straight, curved, alone] }[kind]) {
      if (nudge > 0)
        around.randomDirection().forEach((move, k) => (guess[k] += held.includes(k) ? 0 : nudge * move));
      guess[i] = value;
      const f = walk.valueAt(guess);
      if (guess === straight) this.straightRise = f - this.last.f;
      if (f < (best?.f ?? Infinity) && Number.isFinite(f + walk.slope())) best = around.trial;
      if (best && best.f <= reference + this.level) break;
    }
    if (!best) return undefined;
    around.point = best;
    if (kind === 'ray') return true;
    around.hold([...held, i]);
    // Far enough for the slope to count too, where f is too coarse.
    const bySlope = hessian ? LEVEL.measured * curvature * (value - this.last.x[i]) ** 2 : 0;
    const floor = Math.min(this.level / 4, bySlope || Infinity);
    return relaxation.run(hessian, (f) => Math.max(floor, PRECISION * Math.abs(f - reference)), evaluations);
  }

  /** Variables that have grown cancel each other with fewer digits left. Only the profile's own is sure to be in the valley. */
  private growth(): number {
    const { around } = this.tools;
    const { variable: i, kind } = this.valley;
    const { x } = around.walk;
    const own = kind === 'valley' ? Math.abs(x[i] - this.base.x[i]) / around.size[i] : 0;
    return Math.max(1, own, Math.min(around.relativeLength(x, this.base.x), CLEAR));
  }

  /** Whether a variable that follows the valley has sunk so far below its size that a minimisation cannot place it. */
  private hasLostVariable(): boolean {
    const { walk, run, size, free } = this.tools.around;
    const { variable: i, kind } = this.valley;
    const isLost = (k: number): boolean =>
      k !== i &&
      Math.abs(walk.x[k]) < FINEST_MOVE * Math.min(size[k], Math.abs(this.base.x[k]), Math.abs(run.x0[k]));
    return kind === 'valley' && free.some(isLost);
  }

  private isCredible(rise: number): boolean {
    const { around, isSimple } = this.tools;
    const { walk, sensitivity, size } = around;
    const own = walk.x.reduce(
      (most, value, k) => Math.max(most, (sensitivity[k] / size[k]) * (value - this.last.x[k]) ** 2),
      0,
    );
    return rise > NARROWEST[isSimple && this.straightRise < CLEAR * rise ? 'straight' : 'curved'] * own;
  }

  private slopesUp(): boolean {
    const { x, fullGradient } = this.tools.around.walk;
    const { variable: i, curvature, kind } = this.valley;
    return (
      kind === 'valley' &&
      this.side * fullGradient[i] > CLEAR_SLOPE * curvature * Math.abs(x[i] - this.base.x[i])
    );
  }

  private shorten(): void {
    this.step /= 3;
    this.mayGrow = false;
  }

  private accept(state: Branch['state']): Branch['state'] {
    this.last = this.tools.around.point;
    this.predictor.add(this.last.x);
    this.position += this.step;
    if (this.mayGrow) this.step = Math.min(3 * this.step, Math.max(1, this.range / 5));
    this.mayGrow = true;
    return (this.state = state);
  }
}
