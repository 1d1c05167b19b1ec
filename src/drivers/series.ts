import type { ResolvedOptions } from '../base/resolve-options';
import type { OwnMethod } from '../methods/own-method';
import { solve } from '../solve/solve';
import { Budget } from '../solver/budget';
import type { GradientSource, IterationRecord, Minimum, Observer, Problem } from '../solver/types';
import { solveConstrained } from './constraints/solve-constrained';

export interface SolveSettings {
  /** Puts the solve in the trace, with f and its gradient times this. A sample's f stands for that of more points. */
  chartScale?: number;
  /** A limit for this solve alone. */
  maxEvaluations?: number;
}

/** The solves of one run. They share its options and its budget, and their records join into one trace. */
export class SolveSeries {
  readonly budget: Budget;
  /** Of the trace. */
  iterations = -1;
  /** f in the trace's first record. */
  firstValue = NaN;
  /** That of the trace's last record. */
  gradientSource: GradientSource = 'supplied';
  private last?: IterationRecord;

  constructor(
    readonly options: ResolvedOptions,
    private readonly observer: Observer = {},
    readonly method?: OwnMethod,
  ) {
    this.budget = new Budget(options, observer);
  }

  solve(problem: Problem, x0: Float64Array, { chartScale, maxEvaluations }: SolveSettings = {}): Minimum {
    const { budget } = this;
    if (problem.constraints) this.method?.meetConstraints();
    const { evaluations, gradientEvaluations, seconds } = budget;
    const isFirst = evaluations === 0 && this.iterations < 0 && chartScale === 1 && !problem.constraints;
    const chart = (own: Readonly<IterationRecord>, x: Float64Array): void => {
      this.gradientSource = problem.gradientSource ?? 'supplied';
      // Copying a record takes as long as an iteration on a cheap f, and the first solve's need no change.
      if (isFirst) return this.publish(own, x);
      const record = { ...own };
      record.evaluations += evaluations;
      record.gradientEvaluations += gradientEvaluations;
      record.seconds += seconds;
      record.f *= chartScale!;
      record.gradientNorm *= chartScale!;
      record.gradientNorm2 *= chartScale!;
      this.publish(record, x);
    };
    return (problem.constraints ? solveConstrained : solve)(
      problem,
      x0,
      { ...this.options, maxEvaluations },
      budget,
      chartScale ? chart : undefined,
      this.method,
    );
  }

  /** Ends the trace with a record of the end of a solve that was not charted. */
  chartEnd({ f, x, gradientNorm, gradientSource, constraints }: Minimum): void {
    if (!this.last) return;
    this.gradientSource = gradientSource;
    const { evaluations, gradientEvaluations, seconds } = this.budget;
    const unknown = { gradientNorm2: NaN, step: NaN, pair: NaN, dependence: NaN };
    const violation = constraints?.reduce((most, each) => Math.max(most, each.violation), 0) ?? NaN;
    const known = { f, gradientNorm, violation, evaluations, gradientEvaluations, seconds };
    this.publish({ ...this.last, ...unknown, ...known, pairs: 0, action: 'restarted' }, Float64Array.from(x));
  }

  private publish(record: IterationRecord, x: Float64Array): void {
    record.iteration = ++this.iterations;
    if (record.iteration === 0) this.firstValue = record.f;
    this.last = record;
    this.observer.onIteration?.(record, x);
  }
}
