import { brief, counted } from '../base/format';
import type { Options } from '../base/options';
import type { Observer } from './types';

/** Ends a run from wherever it is. The loop catches it, and reports the last accepted point. */
export class Halt extends Error {
  constructor(
    readonly status: 'budget' | 'cancelled',
    message: string,
    /** The option whose limit was reached. */
    readonly limit?: keyof Options,
  ) {
    super(message);
  }

  /** How the run ends. `progress` is the measured value against its threshold. */
  ending(progress: string): { status: Halt['status']; message: string } {
    const advice = this.limit ? ` Raise ${this.limit} to go further.` : '';
    return { status: this.status, message: `${this.message} with ${progress}.${advice}` };
  }
}

export type Counts = Pick<Budget, 'evaluations' | 'gradientEvaluations' | 'reviewEvaluations'>;

/** Counts a run's evaluations and time, and halts it at a limit or on request. Each solve spends a part of it. */
export class Budget {
  evaluations = 0;
  gradientEvaluations = 0;
  /** Those of the evaluations that went into judging a point. */
  reviewEvaluations = 0;
  private isReviewing = false;
  private readonly started = performance.now();
  private excused = 0;
  private readonly maxIterations: number;
  private readonly maxEvaluations: number;
  private readonly timeLimit: number;

  constructor(
    limits: Options,
    private readonly observer: Observer = {},
    private readonly whole?: Budget,
  ) {
    this.maxIterations = limits.maxIterations ?? Infinity;
    this.maxEvaluations = limits.maxEvaluations ?? Infinity;
    this.timeLimit = limits.timeLimit ?? Infinity;
  }

  get seconds(): number {
    return this.secondsAt(performance.now());
  }

  secondsAt(now: number): number {
    return (now - this.started) / 1000 - this.excused;
  }

  /** Leaves out of `seconds` the time spent in watching a method. The time limit still goes by the clock. */
  excuse(seconds: number): void {
    this.excused += seconds;
    this.whole?.excuse(seconds);
  }

  get counts(): Counts {
    const { evaluations, gradientEvaluations, reviewEvaluations } = this;
    return { evaluations, gradientEvaluations, reviewEvaluations };
  }

  /** What forbids another evaluation, if anything does. */
  get exhausted(): Halt | undefined {
    return this.haltAfter(0);
  }

  /** Lends `work` a budget that counts from 0, and keeps both its own limits and these. */
  part<T>(limits: Options, work: (part: Budget) => T): T {
    const part = this.lend(limits);
    try {
      return work(part);
    } finally {
      this.add(part);
    }
  }

  /** A part for work that has to wait. `add` it afterwards. */
  lend(limits: Options): Budget {
    const part = new Budget(limits, {}, this);
    part.isReviewing = this.isReviewing;
    return part;
  }

  add(spent: Counts): void {
    this.evaluations += spent.evaluations;
    this.gradientEvaluations += spent.gradientEvaluations;
    this.reviewEvaluations += spent.reviewEvaluations;
  }

  /** Counts what `work` spends as the review's. */
  review<T>(work: () => T): T {
    const { isReviewing } = this;
    this.isReviewing = true;
    try {
      return work();
    } finally {
      this.isReviewing = isReviewing;
    }
  }

  /** Call before each evaluation. The first is always allowed, so that there is a point to report. */
  spend(): void {
    const halt = this.evaluations > 0 && this.exhausted;
    if (halt) throw halt;
    this.evaluations++;
    if (this.isReviewing) this.reviewEvaluations++;
  }

  /** Call before each iteration, with the number done. */
  allowIteration(done: number): void {
    if (done >= this.maxIterations) throw limitReached(counted(done, 'iteration'), 'maxIterations');
  }

  /** `lent` evaluations have been spent by a part, and not yet added. */
  private haltAfter(lent: number): Halt | undefined {
    const spent = this.evaluations + lent;
    const halt = this.whole?.haltAfter(spent);
    if (halt) return halt;
    if (this.observer.cancelled?.()) return new Halt('cancelled', 'Stopped on request');
    if (spent >= this.maxEvaluations)
      return limitReached(counted(this.maxEvaluations, 'evaluation'), 'maxEvaluations');
    const isLate = this.timeLimit < Infinity && this.seconds + this.excused >= this.timeLimit;
    return isLate ? limitReached(`${brief(this.timeLimit)} s`, 'timeLimit') : undefined;
  }
}

function limitReached(limit: string, option: keyof Options): Halt {
  return new Halt('budget', `Reached the limit of ${limit}`, option);
}
