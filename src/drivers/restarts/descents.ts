import type { Options } from '../../base/options';
import type { Linearization } from '../../fit/linearization';
import { minimizeProblem } from '../../solve/solve';
import type { IterationRecord, Minimum, Observer } from '../../solver/types';
import type { GradientSource, ObjectiveProblem } from '../../objective/types';

/** One run of the solver, from one start. */
export interface Descent extends Minimum {
  gradientSource: GradientSource;
  /** Of a fit: the residuals at its end, and their first-order model. No part of the result. */
  examined?: { residuals: Float64Array; at?: Linearization };
}

/** How far a run has come, besides its latest record. */
export interface Progress {
  gradientSource: GradientSource;
  gradientEvaluations: number;
}

export interface SearchObserver extends Pick<Observer, 'cancelled'> {
  /** As the solver's own, with counts that go on rising over all the descents of a run. */
  onIteration?(record: Readonly<IterationRecord>, x: Float64Array, progress: Readonly<Progress>): void;
}

export interface DescentSettings {
  /** Charts the descent, with f and its gradient times this. A sample's f stands for that of more points. */
  chartScale?: number;
  /** A limit for this descent alone. */
  maxEvaluations?: number;
}

/** Runs the solver any number of times within one run's limits, and joins the records into one trace. */
export class Descents {
  evaluations = 0;
  gradientEvaluations = 0;
  /** Of the trace. */
  iterations = -1;
  /** f in the trace's first record. */
  firstValue = NaN;
  private readonly began = performance.now();
  private last?: IterationRecord;

  constructor(
    readonly options: Options,
    private readonly observer: SearchObserver,
  ) {}

  get seconds(): number {
    return (performance.now() - this.began) / 1000;
  }

  get isCancelled(): boolean {
    return this.observer.cancelled?.() ?? false;
  }

  get canGoOn(): boolean {
    return !this.isCancelled && !this.limitReached;
  }

  /** The limit that leaves no room for another descent. */
  get limitReached(): 'maxEvaluations' | 'timeLimit' | undefined {
    const { maxEvaluations = Infinity, timeLimit = Infinity } = this.options;
    if (this.evaluations >= maxEvaluations) return 'maxEvaluations';
    return this.seconds >= timeLimit ? 'timeLimit' : undefined;
  }

  run(problem: ObjectiveProblem, x0: Float64Array, settings: DescentSettings = {}): Descent {
    const { chartScale = NaN } = settings;
    const { evaluations, seconds } = this;
    const gradient = problem.gradient.bind(problem);
    problem.gradient = (x, g) => {
      this.gradientEvaluations++;
      gradient(x, g);
    };
    const chart = (own: Readonly<IterationRecord>, x: Float64Array): void => {
      const record = Object.assign(this.last ?? { ...own }, own);
      record.evaluations += evaluations;
      record.seconds += seconds;
      record.f *= chartScale;
      record.gradientNorm *= chartScale;
      record.gradientNorm2 *= chartScale;
      this.publish(record, x, problem.gradientSource);
    };
    const minimum = minimizeProblem(problem, x0, this.remaining(settings), {
      cancelled: this.observer.cancelled?.bind(this.observer),
      onIteration: chartScale ? chart : undefined,
    });
    this.evaluations += minimum.evaluations;
    const warnings = [...problem.warnings, ...minimum.warnings];
    return { ...minimum, warnings, gradientSource: problem.gradientSource };
  }

  /** Ends the trace with a leap to the end of a descent that was not charted. */
  leapTo({ f, x, gradientNorm, gradientSource }: Descent): void {
    if (!this.last) return;
    const { evaluations, seconds } = this;
    const unknown = { gradientNorm2: NaN, step: NaN, pair: NaN, dependence: NaN };
    const record = { ...this.last, ...unknown, f, gradientNorm, evaluations, seconds, pairs: 0 };
    this.publish({ ...record, action: 'restarted' }, Float64Array.from(x), gradientSource);
  }

  private publish(record: IterationRecord, x: Float64Array, gradientSource: GradientSource): void {
    record.iteration = ++this.iterations;
    if (record.iteration === 0) this.firstValue = record.f;
    this.last = record;
    this.observer.onIteration?.(record, x, { gradientSource, gradientEvaluations: this.gradientEvaluations });
  }

  /** The first descent has the limits as they were given, so that its message names them. */
  private remaining(settings: DescentSettings): Options {
    const { options } = this;
    const { maxEvaluations = Infinity, timeLimit } = options;
    const most = Math.min(settings.maxEvaluations ?? Infinity, maxEvaluations - this.evaluations);
    return {
      ...options,
      maxEvaluations: most < Infinity ? most : undefined,
      timeLimit: timeLimit && this.evaluations > 0 ? Math.max(0, timeLimit - this.seconds) : timeLimit,
    };
  }
}
