// Sequential quadratic programming. Each step minimises a quadratic model of the Lagrangian, whose curvature is the
// method's memory, within the linearised constraints.
import { Random } from '../../base/random';
import type { ResolvedOptions } from '../../base/resolve-options';
import { startRecord } from '../../solver/loop';
import { isAggregation, type Observer } from '../../solver/types';
import { combined, dot, maxNorm, norm } from './arrays';
import type { DampedMemory } from './damped-memory';
import { isFeasible, violations } from './feasibility';
import { Linearization } from './linearization';
import { MeritSearch } from './merit-search';
import { FEW_VARIABLES, type Program, type SlopedPoint } from './program';
import type { Step } from './quadratic/quadratic';
import { restore } from './restoration';
import { Review, type Finding } from './review/review';

export type Ending =
  | Exclude<Finding, { to: unknown }>
  | { kind: 'feasible' | 'infeasible' | 'no feasible point' | 'unbounded' | 'pole' | 'runs away' };

/**
 * The review is asked once the step is this many times the tolerance. With few variables, its Newton steps give the last
 * digits. With many, it sees only some directions, and the memory's steps understate the way that is left.
 */
const REVIEW_FROM = { few: 10, many: 0.1 };
/** After a review that came too soon, the step must be this many times shorter for the next. */
const STRICTER_REVIEW = 100;
/** The variables are scaled anew, and the memory forgotten, when one has grown by this factor. */
const DRIFT = 20;
/** A variable that has grown by this factor has no limit in sight. */
const RUNAWAY = 1e30;
/** Constraints whose linearisation is met only this many sizes away tell nothing of the way there. */
const FAR = 100;
/** Setbacks in a row with no better feasible point between them, after which the run gives up. */
const MOST_SETBACKS = 6;
/** A run is stuck if this many steps, and two for each variable, move none by this share of its size. */
const [PATIENCE, NOWHERE] = [30, 1e-4];
/** The stream of the seed that probes and retries draw from. */
const STREAM = 211;

export class Sqp {
  readonly record = startRecord();
  aggregations = 0;
  model: Linearization;
  /** The lowest feasible point so far. */
  best?: SlopedPoint;
  private readonly search = new MeritSearch();
  private readonly random: Random;
  private readonly review: Review;
  private readonly firstSizes: Float64Array;
  /** Of the last step, in the user's units. */
  private multipliers?: Float64Array;
  private reviewAt: number;
  private setbacks = 0;
  /** f at the best point when the last setback came. */
  private level = Infinity;
  /** Steps since the merit last fell clearly or the step was the shortest yet, and that length. */
  private idle = { steps: 0, shortest: Infinity };
  private milestone: { steps: number; x: Float64Array };
  private isRestarted = false;

  constructor(
    private readonly program: Program,
    private readonly start: SlopedPoint,
    private readonly memory: DampedMemory,
    options: ResolvedOptions,
    private readonly onIteration: Observer['onIteration'],
  ) {
    this.model = new Linearization(program, start);
    this.firstSizes = this.model.scale;
    this.milestone = { steps: 0, x: start.x };
    this.random = new Random(options.seed, STREAM);
    this.review = new Review(program, start.f, this.random);
    this.reviewAt = REVIEW_FROM[program.free.length > FEW_VARIABLES ? 'many' : 'few'] * options.tolerance;
  }

  run(): Ending {
    this.restart();
    this.isRestarted = false;
    this.publish();
    for (;;) {
      const ending = this.iterate();
      if (ending) return ending;
    }
  }

  private iterate(): Ending | undefined {
    const { program, model, memory } = this;
    const { point } = model;
    if (point.x.some((value, j) => Math.abs(value) > RUNAWAY * this.firstSizes[j])) return this.ranAway();
    const guess = this.multipliers?.map((each, i) => each * model.lengths[i]);
    const step = program.solveQuadratic(model, memory, guess);
    const feasible = isFeasible(program, point);
    if (feasible && program.constraints.areTheGoal) return { kind: 'feasible' };
    if (!step) return feasible ? this.stuck() : this.restore();
    const length = model.relativeLength(step.d);
    if (!feasible && length > FAR && (memory.count === 0 || model.distance() > FAR)) return this.restore();
    this.multipliers = step.multipliers.map((each, i) => each / model.lengths[i]);

    if (feasible && length <= this.reviewAt) {
      const finding = this.examine();
      if (finding?.kind !== 'unsettled') return finding;
      this.reviewAt = Math.min(this.reviewAt, length) / STRICTER_REVIEW - Number.MIN_VALUE;
      if (this.model !== model) return undefined;
    }
    program.budget.allowIteration(this.record.iteration);
    return this.advance(step, length) ? undefined : this.stuck();
  }

  /** False if the step gains nothing. */
  private advance(step: Step, length: number): boolean {
    const { model, memory, record, idle } = this;
    const advance = this.search.search(model, step, memory);
    if (!advance) return false;
    if (advance.isClear || length < idle.shortest / 2) this.idle = { steps: 0, shortest: length };
    else if (++idle.steps > 5 + model.g.length) return false;

    if (this.isCircling()) return false;

    const next = new Linearization(model.program, advance.point, model.scale);
    const gradient = next.lagrangianGradient(step.multipliers, model);
    const y = combined(1, gradient, -1, model.lagrangianGradient(step.multipliers));
    this.moveTo(next, advance.length, () =>
      memory.learn(model.stepTo(next.point.x), y, advance.expected, record),
    );
    if (this.hasDrifted) this.restart();
    return true;
  }

  private get hasDrifted(): boolean {
    const { point, scale } = this.model;
    return point.x.some((value, j) => Math.abs(value) > DRIFT * scale[j]);
  }

  /** Whether many steps have together led next to nowhere. The merit does not show that, as its weights change. */
  private isCircling(): boolean {
    const { model, milestone } = this;
    if (++milestone.steps < PATIENCE + 2 * model.g.length) return false;
    this.milestone = { steps: 0, x: model.point.x };
    return model.relativeLength(model.stepTo(milestone.x)) < NOWHERE;
  }

  /** Reviews the point, and those to which Newton's steps lead. Undefined if the run is to go on from another. */
  private examine(): Exclude<Finding, { to: unknown }> | undefined {
    const { program, review } = this;
    for (;;) {
      const { point, scale } = this.model;
      const finding = program.budget.review(() => review.examine(point, this.multipliers));
      if ('to' in finding) {
        if (finding.kind === 'lower' && this.countSetback()) return { kind: 'unsettled', cause: 'slope' };
        program.budget.allowIteration(this.record.iteration);
        this.moveTo(new Linearization(program, finding.to, scale));
        if (finding.kind === 'nearer') continue;
        // The memory did not know of that way down. It needs longer steps, or more of them, to learn it.
        this.reviewAt /= STRICTER_REVIEW;
        if (this.hasDrifted) this.restart();
        return undefined;
      }
      return finding.kind === 'unsettled' || this.hasSoundSlopes() ? finding : undefined;
    }
  }

  /** No step is found. A fresh memory comes first, then feasibility, then the review. */
  private stuck(): Ending | undefined {
    const hadMemory = this.memory.count > 0;
    const isLast = this.countSetback();
    if (!isFeasible(this.program, this.model.point)) return this.restore(true);
    const finding = this.examine();
    if (finding?.kind !== 'unsettled') return finding;
    if (!this.hasSoundSlopes()) return undefined;
    if (this.program.metMinusInfinity) return { kind: 'pole' };
    if (isLast || (!hadMemory && this.setbacks > 1)) return finding;
    this.program.sizes.shrink(this.model.point.x);
    this.review.forget();
    this.restart();
    return undefined;
  }

  private restore(isCounted = false): Ending | undefined {
    const { program } = this;
    this.multipliers = undefined;
    const isLast = isCounted ? this.setbacks > MOST_SETBACKS : this.countSetback();
    const { point, ending } = restore(
      program,
      this.model.point,
      this.setbacks > 2 ? 0 : 0.1,
      this.random,
      (to) => {
        program.budget.allowIteration(this.record.iteration);
        this.moveTo(new Linearization(program, to, this.model.scale));
      },
    );
    if (ending !== 'reduced') {
      if (!this.hasSoundSlopes()) return undefined;
      if (!this.best) return { kind: ending === 'least' ? 'infeasible' : 'no feasible point' };
      this.moveTo(new Linearization(program, this.best));
      this.search.reach = 0.1 ** this.setbacks;
    } else this.model = new Linearization(program, point);
    this.restart();
    if (!isLast) return undefined;
    if (this.best !== this.model.point && this.best) this.moveTo(new Linearization(program, this.best));
    return this.examine();
  }

  /** True if there have been too many. */
  private countSetback(): boolean {
    const f = this.best?.f ?? Infinity;
    if (this.level - f > 1e-9 * Math.abs(f)) [this.level, this.setbacks] = [f, 0];
    return ++this.setbacks > MOST_SETBACKS;
  }

  /** f is unbounded only if it falls where the constraints hold, and its slope has not died away. */
  private ranAway(): Ending | undefined {
    const { program, start } = this;
    if (!isFeasible(program, this.model.point)) {
      const { point, ending } = restore(program, this.model.point, 0, this.random);
      if (ending !== 'reduced') return { kind: 'no feasible point' };
      this.moveTo(new Linearization(program, point));
    }
    const { point } = this.model;
    const isSteep = Math.abs(dot(point.gradient, point.x)) > 1e-6 * Math.abs(start.f - point.f);
    return { kind: point.f < Math.min(0, start.f) && isSteep ? 'unbounded' : 'runs away' };
  }

  /** If not, they now have another source, and the run starts afresh from the same point. */
  private hasSoundSlopes(): boolean {
    const mended = this.program.audit(this.model.point);
    if (!mended) return true;
    this.model = new Linearization(this.program, mended, this.model.scale);
    this.review.forget();
    return false;
  }

  /** With no curvature to go by, the next step is about as long as the variables' sizes. */
  private restart(): void {
    this.model = new Linearization(this.program, this.model.point);
    this.memory.reset(norm(this.model.g) || Math.abs(this.model.point.f) || 1);
    this.search.reset();
    this.idle = { steps: 0, shortest: Infinity };
    this.isRestarted = true;
  }

  private moveTo(model: Linearization, length = 1, learn?: () => void): void {
    const { record } = this;
    this.model = model;
    Object.assign(record, { step: length, action: 'none', pair: NaN, dependence: NaN });
    record.iteration++;
    learn?.();
    if (isAggregation(record.action)) this.aggregations++;
    if (this.isRestarted) record.action = 'restarted';
    this.isRestarted = false;
    this.publish();
  }

  private publish(): void {
    const { program, model, record } = this;
    const { point, scale, lengths } = model;
    const { budget, free } = program;
    if (!(this.best && this.best.f <= point.f) && isFeasible(program, point)) this.best = point;
    const gradient = model
      .lagrangianGradient(lengths.map((length, i) => length * (this.multipliers?.[i] ?? 0)))
      .map((slope, place) => slope / scale[free[place]]);
    record.f = point.f;
    record.violation = maxNorm(violations(program, point));
    record.gradientNorm = maxNorm(gradient);
    record.gradientNorm2 = norm(gradient);
    record.evaluations = budget.evaluations;
    record.gradientEvaluations = budget.gradientEvaluations;
    record.seconds = budget.seconds;
    record.pairs = this.memory.count;
    this.onIteration?.(record, point.x);
  }
}
