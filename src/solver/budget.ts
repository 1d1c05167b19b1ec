import { brief, counted } from '../base/format';
import { OPTIONS, type Options } from '../base/options';
import type { Observer } from './types';

/** Ends a run from wherever it is. The loop catches it, and reports the last accepted point. */
export class Halt extends Error {
  constructor(
    readonly status: 'budget' | 'cancelled',
    message: string,
    /** What to try next. */
    private readonly advice = '',
  ) {
    super(message);
  }

  /** How the run ends. `progress` is the measured value against its threshold. */
  ending(progress: string): { status: Halt['status']; message: string } {
    return { status: this.status, message: `${this.message} with ${progress}. ${this.advice}`.trim() };
  }
}

/** Counts a run's evaluations and time, and halts it at a limit or on request. */
export class Budget {
  evaluations = 0;
  gradientEvaluations = 0;
  private readonly started = performance.now();
  private readonly maxIterations: number;
  private readonly maxEvaluations: number;
  private readonly timeLimit: number;

  constructor(
    options: Options,
    private readonly observer: Observer = {},
  ) {
    this.maxIterations = options.maxIterations ?? OPTIONS.maxIterations.default;
    this.maxEvaluations = options.maxEvaluations ?? Infinity;
    this.timeLimit = options.timeLimit ?? Infinity;
  }

  get seconds(): number {
    return (performance.now() - this.started) / 1000;
  }

  /** Call before each evaluation. The first is always allowed, so that there is a point to report. */
  spend(): void {
    if (this.evaluations > 0) {
      if (this.observer.cancelled?.()) throw new Halt('cancelled', 'Stopped on request');
      if (this.evaluations >= this.maxEvaluations) {
        throw limitReached(counted(this.maxEvaluations, 'evaluation'), 'maxEvaluations');
      }
      if (this.timeLimit < Infinity && this.seconds >= this.timeLimit) {
        throw limitReached(`${brief(this.timeLimit)} s`, 'timeLimit');
      }
    }
    this.evaluations++;
  }

  /** Call before each iteration, with the number done. */
  allowIteration(done: number): void {
    if (done >= this.maxIterations) throw limitReached(counted(done, 'iteration'), 'maxIterations');
  }
}

function limitReached(limit: string, option: keyof Options): Halt {
  return new Halt('budget', `Reached the limit of ${limit}`, `Raise ${option} to go further.`);
}
