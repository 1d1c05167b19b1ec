// A corner is a minimum if the gradients around it cancel, and descents from either side lead back to it.
import { weakWolfe } from '../solver/line-search/weak-wolfe';
import { DenseMemory } from '../solver/memory/dense-memory';
import { DiagonalMatrix } from '../solver/memory/initial-matrix';
import {
  gradientsCancel,
  isAtCorner,
  isPiecewiseQuadratic,
  measureCorner,
  MOST_AT_CORNER,
  SHARP_STEP,
  type CornerScale,
} from './corner';
import { descentOn, type Descent } from './descent';
import type { Finding } from './finding';
import { NEARBY, type Neighbourhood, type Point } from './neighbourhood';

/** The relative distances within which a corner counts: one that a line search has landed on, and one that BFGS closes in on. */
const WITHIN = { landed: 1e-9, near: 1e-6 };
/** A descent begins at the first of these distances that works, and is back when this share of it is left. */
const RETURN = { distances: [1e-2, 1e-3, 1e-4], share: 1e-3 };
/** It has nothing left to do when a step promises this share of a slight gain. */
const SPENT = 1e-6;
/** A descent's evaluations for each variable, counting five more variables than there are. */
const EFFORT = 500;

export class CornerReview {
  /** Once f has shown a corner, the method goes on as suits those. */
  wereSeen = false;
  private bfgs?: { memory: DenseMemory; descent: Descent };

  constructor(
    private readonly around: Neighbourhood,
    private readonly path: { readonly looksConvex: boolean },
  ) {}

  /** At f's first corner, a lower point from which to go on. */
  leaveFirst(): Finding | undefined {
    return this.isAtCorner(WITHIN.landed) ? this.leave() : undefined;
  }

  /** Undefined where there is no corner. */
  reviewIfAny(): Finding | undefined {
    const { wereSeen, around } = this;
    const isOnFloor = wereSeen && this.path.looksConvex && !around.walk.gradient.some(Boolean);
    if (!isOnFloor && !this.isAtCorner(WITHIN.near) && !(wereSeen && this.isAtCorner(WITHIN.landed)))
      return undefined;
    return (wereSeen ? undefined : this.leave()) ?? this.review();
  }

  private isAtCorner(distance: number): boolean {
    const { around } = this;
    if (around.size.length > MOST_AT_CORNER) return false;
    if (!this.wereSeen) around.run.problem.sharpen?.(around.size.map((unit) => SHARP_STEP * unit));
    const isCorner = isAtCorner(around, around.run.problem.gradientIsEstimated ? WITHIN.near : distance);
    this.wereSeen ||= isCorner;
    if (!this.wereSeen) around.run.problem.sharpen?.(undefined);
    return isCorner;
  }

  /** A lower point on no corner, since BFGS cannot start from one. */
  private leave(): Finding | undefined {
    const { around } = this;
    const scale = measureCorner(around);
    const goal = around.walk.f - scale.slight;
    const end = this.descend(scale, around.randomDirection(scale.active), NEARBY, () => around.walk.f < goal);
    return end && end.f < goal ? this.better(scale, end) : undefined;
  }

  /** Other points as low may be a plateau or a runaway, but a convex f of quadratic pieces has neither. */
  review(): Finding | undefined {
    const { around } = this;
    const { walk, size, movable } = around;
    if (size.length > MOST_AT_CORNER) return undefined;
    this.wereSeen = true;
    const scale = measureCorner(around);
    const isStationary = gradientsCancel(around, scale);
    const { point } = around;
    const hasMoved =
      point.f < around.run.f - scale.slight && around.relativeLength(point.x, around.run.x) > NEARBY;
    const offset = around.randomDirection(scale.active);
    const level = new Set(movable.filter((i) => !scale.active.includes(i)));
    for (const side of [1, -1]) {
      let hasReturned = false;
      for (const distance of RETURN.distances) {
        const isBack = (x: Float64Array): boolean =>
          isStationary && around.relativeLength(x, point.x) < RETURN.share * distance;
        const end = this.descend(scale, offset, side * distance, () => isBack(walk.x));
        if (!end) continue;
        if (end.f < point.f - scale.slight) return this.better(scale, end);
        if (end.f <= point.f + scale.slight)
          for (const i of movable)
            if (Math.abs(end.x[i] - point.x[i]) > (distance * size[i]) / 30) level.add(i);
        hasReturned = isBack(end.x) || end.f <= point.f + scale.slight;
        if (hasReturned || !isStationary) break;
      }
      if (hasMoved) return this.better(scale, point);
      if (!hasReturned || !isStationary) return { kind: 'kink', point };
    }
    const variables = movable.filter((i) => level.has(i));
    const hasMattered = variables.some((i) => scale.active.includes(i) || point.x[i] !== around.run.x0[i]);
    if (hasMattered && !(this.path.looksConvex && isPiecewiseQuadratic(around)))
      return { kind: 'unconfirmed', variables, point };
    return { kind: 'minimum', isCorner: true, symmetric: [], flat: variables, point };
  }

  private better(scale: CornerScale, point: Point): Finding {
    return { kind: 'better', point, curvatures: this.curvatures(scale, 1) };
  }

  /** Those for which a first step goes about this relative distance. BFGS shrinks W quickly, and grows it slowly. */
  private curvatures({ slopes }: CornerScale, distance: number): Float64Array {
    return slopes.map((slope) => (slope / (distance * this.around.variation)) * slope);
  }

  /** Where full BFGS ends from x + step × offset. Leaves the walk where it found it. */
  private descend(
    scale: CornerScale,
    offset: Float64Array,
    step: number,
    isDone: () => boolean,
  ): Point | undefined {
    const { around } = this;
    const { budget } = around.walk;
    const base = around.point;
    if (!around.sample(offset, step)) return undefined;
    around.point = around.trial;
    const { memory, descent } = (this.bfgs ??= fullBfgs(around));
    memory.reset(this.curvatures(scale, Math.abs(step)));
    const last = budget.evaluations + EFFORT * (offset.length + 5);
    descent(({ slope }) => isDone() || -slope < SPENT * scale.slight || budget.evaluations >= last);
    const end = around.point;
    around.point = base;
    return end;
  }
}

function fullBfgs({ walk }: Neighbourhood): { memory: DenseMemory; descent: Descent } {
  const initial = Object.assign(new DiagonalMatrix(walk.vectors), { isFixed: true });
  const memory = new DenseMemory(walk.vectors, initial);
  return { memory, descent: descentOn(walk, { initial, memory, search: weakWolfe }) };
}
