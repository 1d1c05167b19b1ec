// Follows a whole method from iterate to iterate: it records each, and asks the stopping rule. It never steers.
import { EvaluationError } from '../base/errors';
import type { Norms } from '../linalg/vectors';
import { Halt } from '../solver/budget';
import { recordPoint, startRecord, type Ending, type Run } from '../solver/loop';
import type { ProblemWalk } from '../solver/problem-walk';
import type { Verdict } from '../solver/stopping/stopping-rule';
import type { Point, Points } from './points';

/** A rule may ask to be asked again at the same point, after it has mended the gradient or measured some noise. */
const MOST_RETRIES = 3;

export interface WatchedRun extends Pick<Run, 'rule' | 'budget' | 'observer'> {
  walk: ProblemWalk;
}

/** The rule sees its public fields. The method's next step is not known, so its last stands in for it. */
export class Watch {
  readonly record = startRecord();
  readonly direction: Float64Array;
  slope = NaN;
  private readonly norms: Norms = { max: NaN, euclidean: NaN };
  /** f where the rule last found no way on. */
  private stalledAt = Infinity;

  constructor(
    private readonly run: WatchedRun,
    private readonly points: Points,
  ) {
    this.direction = run.walk.vectors.create();
  }

  /** Checks the start and its gradient, as for any method. */
  start(): Point {
    const { walk, budget } = this.run;
    const [began, { evaluations, gradientEvaluations }] = [performance.now(), budget];
    try {
      walk.start();
    } finally {
      Object.assign(budget, { evaluations, gradientEvaluations });
      budget.excuse((performance.now() - began) / 1000);
    }
    this.record.iteration = -1;
    return this.points.at(walk.x) as Point;
  }

  /** Takes the next iterate, which was reached at the time `when`. Returns how the run ends, if it does. */
  arrive(point: Point, when: number): Ending | undefined {
    const { points, record, direction } = this;
    const { walk, budget } = this.run;
    points.iterate = point;
    if (!(points.lowest && points.lowest.f < point.f)) points.lowest = point;
    walk.standAt(point, direction);
    if (record.iteration < 0) walk.vectors.scale(direction, -1, walk.gradient);
    this.slope = -Math.abs(walk.vectors.dot(walk.gradient, direction));
    record.seconds = budget.secondsAt(when);
    this.publish();
    const ending = this.consult(false);
    // The rule counts on its advice being taken. So it may call a stall only where the method gains nothing either.
    if (ending?.status === 'stalled' && point.f < this.stalledAt) this.stalledAt = point.f;
    else if (ending) return ending;
    budget.allowIteration(record.iteration);
    const halt = budget.exhausted;
    if (halt) throw halt;
    return undefined;
  }

  /** The method has no more iterates. */
  finish(name: string): Ending {
    const { rule, budget } = this.run;
    const began = performance.now();
    const ending = this.consult(true);
    budget.excuse((performance.now() - began) / 1000);
    if (ending && ending.status !== 'stalled') return ending;
    return {
      status: 'stalled',
      message: `${name} ended before the stopping rule held, with ${rule.progress(this.record)}.`,
    };
  }

  /** How the run ends on an error. It goes back to its lowest iterate. */
  interrupted(error: unknown): Ending {
    if (!(error instanceof Halt || error instanceof EvaluationError)) throw error;
    const { lowest } = this.points;
    if (lowest) {
      this.run.walk.standAt(lowest, this.direction);
      this.measure();
    }
    if (error instanceof Halt) return error.ending(this.run.rule.progress(this.record));
    return { status: 'failed', message: error.message, location: error.location, remedy: error.remedy };
  }

  private consult(isLast: boolean): Ending | undefined {
    const { walk, rule } = this.run;
    const { points } = this;
    const ask = (): Verdict | undefined => (isLast ? rule.stuck(this, true) : rule.judge(this));
    let verdict = ask();
    points.disturb(verdict !== undefined);
    for (let retry = 0; verdict?.kind === 'restart' && retry < MOST_RETRIES; retry++) {
      this.measure();
      verdict = ask();
    }
    // A review that confirms a minimum ends on its last digits. Any other point that it finds is not the method's.
    if (verdict?.kind === 'move' && verdict.isLast) {
      walk.accept(this.direction, this.direction);
      this.measure();
      verdict = rule.judge(this);
      if (verdict?.kind === 'end' && verdict.status === 'converged') this.publish();
      else {
        walk.standAt(points.iterate!, this.direction);
        this.measure();
      }
    }
    return verdict?.kind === 'end' ? { status: verdict.status, message: verdict.message } : undefined;
  }

  private measure(): void {
    const { walk } = this.run;
    recordPoint(this.record, walk, walk.vectors, this.norms);
  }

  private publish(): void {
    const { record } = this;
    const { walk, budget, observer } = this.run;
    this.measure();
    record.iteration++;
    record.evaluations = budget.evaluations;
    record.gradientEvaluations = budget.gradientEvaluations;
    observer.onIteration?.(record, walk.x);
  }
}
