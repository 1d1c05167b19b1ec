// The points that a whole method visits. Each is evaluated once, and is charged to the method only when it asks.
import { isList } from '../base/describe';
import type { Budget } from '../solver/budget';
import type { Problem } from '../solver/types';
import { copyVector } from './own-method';

/** The iterate, the lowest iterate, and the last few trials. */
const KEPT = 5;

/** f or the gradient at a point. */
interface Work {
  isDone: boolean;
  isAsked: boolean;
  /** The seconds that it took, while the method has not paid for them. */
  owed: number;
}

export class Point {
  readonly x: Float64Array;
  readonly g: Float64Array;
  f = NaN;
  readonly value: Work = { isDone: false, isAsked: false, owed: 0 };
  readonly gradient: Work = { ...this.value };

  constructor(size: number) {
    this.x = new Float64Array(size);
    this.g = new Float64Array(size);
  }

  isAt(given: ArrayLike<unknown>): boolean {
    const { x } = this;
    for (let i = 0; i < x.length; i++) if (x[i] !== given[i]) return false;
    return true;
  }

  forget(): void {
    const { value, gradient } = this;
    value.isDone = value.isAsked = gradient.isDone = gradient.isAsked = false;
    value.owed = gradient.owed = 0;
  }
}

export class Points {
  /** These two are never forgotten. */
  iterate?: Point;
  lowest?: Point;
  /** The newest first. */
  private readonly kept: Point[] = [];
  /** A problem gives a gradient only at the point of its last value. */
  private lastValued?: Point;

  constructor(
    private readonly problem: Problem,
    private readonly size: number,
    private readonly budget: Budget,
  ) {}

  /** The point that the user's code gave, or what is wrong with it. */
  at(given: unknown): Point | string {
    const { kept, size } = this;
    if (isList(given) && given.length === size) for (const point of kept) if (point.isAt(given)) return point;
    let oldest = kept.length < KEPT ? kept.push(new Point(size)) - 1 : KEPT - 1;
    while (kept[oldest] === this.iterate || kept[oldest] === this.lowest) oldest--;
    const point = kept[oldest];
    for (let k = oldest; k > 0; k--) kept[k] = kept[k - 1];
    kept[0] = point;
    point.forget();
    const fault = copyVector(point.x, given) ?? this.outside(point.x);
    if (fault) point.x.fill(NaN);
    return fault ?? point;
  }

  /** The method asks for f. */
  askValue(point: Point): number {
    this.count(point);
    this.findValue(point);
    this.charge(point.value);
    return point.f;
  }

  /** The method asks for the gradient. */
  askGradient(point: Point): Float64Array {
    const { budget } = this;
    if (!this.problem.gradientStandsAlone) this.askValue(point);
    this.count(point);
    if (!point.value.isDone) {
      const began = performance.now();
      this.findValue(point);
      budget.excuse((point.value.owed = (performance.now() - began) / 1000));
    }
    if (!point.gradient.isAsked) budget.gradientEvaluations++;
    this.findGradient(point);
    this.charge(point.gradient);
    return point.g;
  }

  /** We look at a point, from the time `began`. The caller excuses the method that time. */
  watch(point: Point, began: number): void {
    let time = began;
    if (!point.value.isDone) {
      this.findValue(point);
      time = performance.now();
      point.value.owed = (time - began) / 1000;
    }
    if (point.gradient.isDone) return;
    this.findGradient(point);
    point.gradient.owed = (performance.now() - time) / 1000;
  }

  /** Someone else has evaluated the problem. It may have changed the source of its gradients. */
  disturb(isReplaced = false): void {
    this.lastValued = undefined;
    if (isReplaced) for (const { gradient } of this.kept) gradient.isDone = false;
  }

  private count({ value }: Point): void {
    if (!value.isAsked) this.budget.spend();
    value.isAsked = true;
  }

  private charge(work: Work): void {
    if (work.owed > 0) this.budget.excuse(-work.owed);
    work.owed = 0;
    work.isAsked = true;
  }

  private findValue(point: Point): void {
    if (point.value.isDone) return;
    point.f = this.problem.value(point.x);
    point.value.isDone = true;
    this.lastValued = point;
  }

  private findGradient(point: Point): void {
    if (point.gradient.isDone) return;
    const { x, g, f } = point;
    const { problem } = this;
    if (Number.isFinite(f)) {
      if (this.lastValued !== point) problem.value(x);
      this.lastValued = point;
      problem.gradient(x, g);
    } else g.fill(NaN);
    point.gradient.isDone = true;
    // So that a method which knows nothing of bounds leaves fixed variables alone.
    const { bounds } = problem;
    if (bounds) for (let i = 0; i < g.length; i++) if (bounds.lower[i] === bounds.upper[i]) g[i] = 0;
  }

  private outside(x: Float64Array): string | undefined {
    const { bounds, names } = this.problem;
    if (!bounds) return undefined;
    const { lower, upper } = bounds;
    for (let i = 0; i < x.length; i++) {
      if (x[i] >= lower[i] && x[i] <= upper[i]) continue;
      const bound = x[i] < lower[i] ? `below ${lower[i]}` : `above ${upper[i]}`;
      return `a point outside the bounds: ${names?.[i] ?? `x[${i}]`} = ${x[i]} is ${bound}. Keep it between lower and upper`;
    }
    return undefined;
  }
}
