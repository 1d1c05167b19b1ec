import { EvaluationError } from '../base/errors';
import type { Norms, Vectors } from '../linalg/vectors';
import { Halt, type Budget } from './budget';
import { adaptToCorners, type Plan } from './plan';
import { refinePair } from './refinement';
import type { StoppingRule, Verdict } from './stopping/stopping-rule';
import { isAggregation, type IterationRecord, type Observer, type RunSummary } from './types';
import type { Walk } from './walk';

export interface Run {
  vectors: Vectors;
  walk: Walk;
  plan: Plan;
  rule: StoppingRule;
  budget: Budget;
  observer: Observer;
}

export type Ending = Pick<RunSummary, 'status' | 'message' | 'location' | 'remedy'>;

/** Runs a quasi-Newton method to its end. The walk is left at the last accepted point. */
export function runLoop(run: Run): RunSummary {
  return new Loop(run).finish();
}

export function startRecord(): IterationRecord {
  return {
    iteration: 0,
    f: NaN,
    gradientNorm: NaN,
    gradientNorm2: NaN,
    step: NaN,
    evaluations: 0,
    gradientEvaluations: 0,
    seconds: 0,
    pairs: 0,
    action: 'none',
    pair: NaN,
    dependence: NaN,
    estimate: NaN,
    residual: NaN,
    violation: NaN,
  };
}

/** Fills the fields that describe the walk's point, and `norms` with those of its gradient. */
export function recordPoint(record: IterationRecord, walk: Walk, vectors: Vectors, norms: Norms): void {
  if (walk.measureProjectedGradient) walk.measureProjectedGradient(norms);
  else vectors.measure(walk.gradient, norms);
  record.f = walk.f;
  record.gradientNorm = norms.max;
  record.gradientNorm2 = norms.euclidean;
  record.estimate = walk.estimate ?? NaN;
  record.residual = walk.residual ?? NaN;
}

/** One loop for every method. The rule and the line search see its public fields. */
export class Loop {
  readonly record = startRecord();
  readonly direction: Float64Array;
  slope = NaN;
  curvature = NaN;
  private aggregations = 0;
  private restarted = false;
  private readonly norms: Norms = { max: NaN, euclidean: NaN };
  private readonly measures = { sy: NaN, ss: NaN, gs: NaN, gradientNorm: NaN, decrease: NaN, noise: NaN };

  constructor(private readonly run: Run) {
    this.direction = run.vectors.create();
  }

  get x(): Float64Array {
    return this.run.walk.x;
  }

  finish(): RunSummary {
    const { plan, budget } = this.run;
    let ending: Ending;
    try {
      this.run.walk.start();
      this.publish();
      ending = this.proceed();
    } catch (error) {
      ending = this.interrupted(error);
    }
    return {
      ...ending,
      warnings: [],
      method: plan.method,
      recipe: plan.recipe,
      iterations: this.record.iteration,
      evaluations: budget.evaluations,
      aggregations: this.aggregations,
      seconds: budget.seconds,
    };
  }

  /** Iterates from where the walk stands, until the rule ends the run. */
  proceed(): Ending {
    const { rule, budget } = this.run;
    for (;;) {
      this.chooseDirection();
      const verdict = rule.judge(this) ?? this.searchAndMove();
      if (verdict?.kind === 'end') {
        const { status, message, remedy } = verdict;
        return { status, message, ...(remedy && { remedy }) };
      }
      if (verdict?.kind === 'restart') this.restart();
      if (verdict?.kind === 'move') {
        budget.allowIteration(this.record.iteration);
        if (verdict.hasCorners) adaptToCorners(this.run.plan);
        if (!verdict.isLast) this.restart(verdict.curvatures);
        this.move(1, false);
      }
    }
  }

  /** d = −W g */
  private chooseDirection(): void {
    const { vectors, walk, plan } = this.run;
    const { direction } = this;
    this.slope = plan.memory.descend(walk.gradient, direction);
    this.slope = walk.restrict?.(direction) ?? this.slope;
    if (plan.memory.count === 0 && plan.initial.unscaled && this.norms.max > 0) {
      // With no curvature to go by, try a step of length 1, or one that a large x still notices.
      const length = Math.max(1, 1e-3 * vectors.maxNorm(walk.x));
      vectors.scale(direction, length / vectors.norm(direction), direction);
      this.slope = vectors.dot(walk.gradient, direction);
    }
  }

  /** x += α d, or the rule's verdict if there is no α. */
  private searchAndMove(): Verdict | undefined {
    const { walk, plan, rule, budget } = this.run;
    budget.allowIteration(this.record.iteration);
    walk.aim(this.direction);
    const step = this.slope < 0 && this.slope > -Infinity ? plan.search(walk, this) : 0;
    if (step === 0) return rule.stuck(this, this.restarted || this.record.iteration === 0);
    this.move(step, true);
    return undefined;
  }

  private move(step: number, learn: boolean): void {
    const { walk, plan } = this.run;
    const { record } = this;
    const predictedChange = learn ? (walk.path?.predictedChange() ?? step * this.slope) : NaN;
    const rewrite = learn ? plan.secant?.(walk, record.f) : undefined;
    walk.accept(plan.memory.incoming.s, plan.memory.incoming.y);
    rewrite?.(plan.memory.incoming);
    record.iteration++;
    record.step = step;
    record.action = 'none';
    record.pair = record.dependence = NaN;
    if (learn) this.learn(predictedChange);
    if (this.restarted) record.action = 'restarted';
    this.restarted = false;
    this.publish();
  }

  /** ȳ = y + θ s; the memory takes (s, ȳ). */
  private learn(predictedChange: number): void {
    const { vectors, walk, plan } = this.run;
    const { measures, record } = this;
    const pair = plan.memory.incoming;
    measures.sy = vectors.dot(pair.s, pair.y);
    measures.ss = vectors.dot(pair.s, pair.s);
    measures.gs = predictedChange;
    measures.decrease = record.f - walk.f;
    measures.noise = walk.noise;
    measures.gradientNorm = this.norms.euclidean;
    const theta = plan.modification(measures);
    pair.sy = theta === 0 ? measures.sy : vectors.addThenDot(pair.y, theta, pair.s, pair.s);
    this.curvature = pair.sy / measures.ss;
    if (plan.refined && theta === 0) {
      const { newest } = plan.memory;
      refinePair(vectors, pair, newest && walk.leftFaceOf?.(newest.s) ? undefined : newest, measures);
    }
    if (!(pair.sy > 0 && pair.sy < Infinity)) return;
    plan.memory.add(record);
    if (isAggregation(record.action)) this.aggregations++;
  }

  private restart(curvatures?: Float64Array): void {
    this.run.plan.memory.reset(curvatures);
    this.curvature = NaN;
    this.restarted = true;
    this.measure();
  }

  private measure(): void {
    const { vectors, walk, plan, budget } = this.run;
    const { record } = this;
    recordPoint(record, walk, vectors, this.norms);
    record.evaluations = budget.evaluations;
    record.gradientEvaluations = budget.gradientEvaluations;
    record.seconds = budget.seconds;
    record.pairs = plan.memory.count;
  }

  private publish(): void {
    this.measure();
    this.run.observer.onIteration?.(this.record, this.run.walk.x);
  }

  private interrupted(error: unknown): Ending {
    if (error instanceof Halt) return error.ending(this.run.rule.progress(this.record));
    if (!(error instanceof EvaluationError)) throw error;
    return { status: 'failed', message: error.message, location: error.location, remedy: error.remedy };
  }
}
