// Runs a whole method: a generator, an async generator, or a plain or async function that returns its answer.
import { isList } from '../base/describe';
import type { MatrixOptions } from '../base/resolve-options';
import { Workspace } from '../linalg/workspace';
import type { Ending } from '../solver/loop';
import type { RunSummary } from '../solver/types';
import { after } from './journal';
import { copyVector, type OwnMethod } from './own-method';
import { Points, type Point } from './points';
import { searchFor } from './search';
import type { MethodInput } from './types';
import { Watch, type WatchedRun } from './watch';

type Steps = Iterator<unknown> | AsyncIterator<unknown>;

/** Thrown through the method's own code, which has no other way to be ended. */
class Ended extends Error {
  constructor() {
    super('The run has ended.');
  }
}

let kept: { space: Workspace; bottom: number } | undefined;

/** An empty workspace for a whole method's solve. That may have to wait, so it cannot borrow one. */
export function wholeWorkspace(): Workspace {
  const space = kept?.space ?? new Workspace();
  kept ??= { space, bottom: space.bytesInUse };
  space.release(kept.bottom);
  return space;
}

/** The walk is left at the answer. A promise only where the method is async. */
export function runWhole(
  method: OwnMethod,
  options: MatrixOptions,
  run: WatchedRun,
): RunSummary | Promise<RunSummary> {
  const whole = new WholeRun(method, options, run);
  return after(whole.drive(), (ending) => ({
    ...ending,
    warnings: [],
    method: options.method,
    recipe: options.recipe,
    iterations: Math.max(0, whole.watch.record.iteration),
    evaluations: run.budget.evaluations,
    aggregations: 0,
    seconds: run.budget.seconds,
  }));
}

class WholeRun {
  readonly watch: Watch;
  private readonly points: Points;
  private steps?: Steps;
  /** The first cause to end the run, which holds even if the method catches it. */
  private end?: { ending: Ending } | { error: unknown };
  private onEnd?: () => void;

  constructor(
    private readonly method: OwnMethod,
    private readonly options: MatrixOptions,
    private readonly run: WatchedRun,
  ) {
    this.points = new Points(run.walk.problem, run.walk.x.length, run.budget);
    this.watch = new Watch(run, this.points);
  }

  drive(): Ending | Promise<Ending> {
    try {
      this.arrive(this.watch.start(), 'starts at');
      const given = this.method.call('method', this.input());
      if (hasMember(given, 'then') || hasMember(given, Symbol.asyncIterator))
        return this.wait(given).then(() => this.conclude());
      if (hasMember(given, 'next')) {
        const steps = (this.steps = given as Iterator<unknown>);
        while (this.take(steps.next()));
      } else this.answer(given);
    } catch (thrown) {
      this.fail(thrown);
    }
    return this.conclude();
  }

  /** An error in one of the method's timers or callbacks is its own too. */
  private async wait(given: unknown): Promise<void> {
    const { method } = this;
    const follow = async (): Promise<void> => {
      const result: unknown = await given;
      if (!hasMember(result, 'next')) return this.answer(result);
      const steps = (this.steps = result as Steps);
      while (this.take(await steps.next()));
    };
    const ended = new Promise<void>((resolve) => {
      this.onEnd = resolve;
      if (this.end) resolve();
      follow().catch((thrown) => this.fail(thrown));
    });
    process.setUncaughtExceptionCaptureCallback((thrown) => thrown instanceof Ended || this.fail(thrown));
    await method.source
      .settled(ended, () => method.fault('method', 'awaits a promise that nothing will settle.', this.steps))
      .catch((thrown) => this.fail(thrown));
    process.setUncaughtExceptionCaptureCallback(null);
  }

  /** True if the generator is to go on. */
  private take({ done, value }: IteratorResult<unknown>): boolean {
    const began = performance.now();
    if (done) this.answer(isList(value) ? value : undefined);
    else this.arrive(this.pointOf(value, 'yielded', this.steps), 'yielded', began);
    this.method.source.resume();
    return !done;
  }

  private answer(given: unknown): void {
    const point = given === undefined ? this.points.iterate! : this.pointOf(given, 'returned');
    if (point !== this.points.iterate) this.arrive(point, 'returned');
    if (!this.end) this.endOn(this.watch.finish(this.method.source.name));
  }

  /** The method's clock stands still from `began`. */
  private arrive(point: Point, verb: string, began = performance.now()): void {
    try {
      this.points.watch(point, began);
      if (!(point.f < Infinity))
        throw this.method.fault('method', `${verb} a point where f is ${point.f}.`, this.steps);
      this.endOn(this.watch.arrive(point, began));
    } finally {
      this.run.budget.excuse((performance.now() - began) / 1000);
    }
  }

  private pointOf(given: unknown, verb: string, clue?: unknown): Point {
    if (this.end) throw new Ended();
    const point = this.points.at(given);
    if (typeof point === 'string') throw this.method.fault('method', `${verb} ${point}.`, clue);
    return point;
  }

  private input(): MethodInput {
    const { method, points } = this;
    const { walk } = this.run;
    const { bounds } = walk.problem;
    const along = new Float64Array(walk.x.length);
    let search: ReturnType<typeof searchFor> | undefined;
    return {
      x0: walk.x.slice(),
      f: this.offered('f', (point) => points.askValue(point)),
      gradient: this.offered('gradient', (point) => points.askGradient(point).slice()),
      search: this.offered('search', (point, d) => {
        const fault = copyVector(along, d);
        if (fault) throw method.fault('method', `gave search as its direction ${fault}.`);
        return (search ??= searchFor(method, this.options, walk, points))(point, along);
      }),
      lower: bounds?.lower.slice() ?? along.slice().fill(-Infinity),
      upper: bounds?.upper.slice() ?? along.slice().fill(Infinity),
    };
  }

  /** A function for the method to call. Unless the method yields, each new lowest point is an iterate. */
  private offered<T>(
    name: string,
    work: (point: Point, more: unknown) => T,
  ): (x: unknown, more?: unknown) => T {
    const verb = `called ${name} with`;
    return (x, more) => {
      try {
        const point = this.pointOf(x, verb);
        const result = work(point, more);
        if (!this.steps && this.isProgress(point)) this.arrive(point, verb);
        this.method.source.resume();
        return result;
      } catch (error) {
        this.fail(error);
        throw new Ended();
      }
    };
  }

  /** Where rounding hides the fall in f, a smaller gradient shows it. */
  private isProgress({ f, g, gradient }: Point): boolean {
    const lowest = this.points.lowest!.f;
    if (f < lowest) return true;
    const { gradientNorm } = this.watch.record;
    const isLevel = gradient.isDone && f <= lowest + this.run.walk.rounding;
    return isLevel && g.every((slope) => Math.abs(slope) < gradientNorm);
  }

  private endOn(ending: Ending | undefined): void {
    if (!ending) return;
    this.end ??= { ending };
    throw new Ended();
  }

  private fail(thrown: unknown): void {
    this.end ??= { error: this.method.blame('method', thrown) };
    this.onEnd?.();
  }

  private conclude(): Ending {
    const end = this.end!;
    // The generator's `finally` blocks run now. Whatever they throw comes too late to matter.
    new Promise((resolve) => resolve(this.steps?.return?.())).catch(() => undefined);
    return 'ending' in end ? end.ending : this.watch.interrupted(end.error);
  }
}

function hasMember(value: unknown, name: PropertyKey): boolean {
  return typeof value === 'object' && value !== null && typeof Reflect.get(value, name) === 'function';
}
