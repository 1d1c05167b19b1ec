// A look both ways at a visible distance: along each axis, or with many variables along one random line.
import type { MeasuredHessian } from './curvature';
import { CLEAR, NEARBY, VISIBLE, type Neighbourhood, type Point } from './neighbourhood';
import type { Obstacle } from './finding';
import { clearOfNoise, findJump, roughness, sampleAt, type Sample, type Segment } from './roughness';

/** Among many variables, one whose effect is below this share of the largest has none. */
const NO_EFFECT = 1e-12;
/** Up to this many variables every axis is looked along. Beyond, those that bend f by less than `CURVED` of its variation. */
const [EVERY_AXIS, CURVED] = [20, 1e-4];
/** The roughest lines are searched for jumps, at up to 80 evaluations each. */
const MOST_SEARCHED = 3;
/** Without curvature in several variables, f may fall between their axes. So many random lines look there. */
const SLANTED_LINES = 8;

export interface Lines {
  /** A point clearly lower than this one. */
  lower?: Point;
  /** Variables along which f does not clearly rise both ways. */
  inert: number[];
  /** Variables along which it rises by a higher power alone, so that the Hessian says nothing of them. */
  degenerate: number[];
  obstacle?: Obstacle;
}

export function lookAlongLines(around: Neighbourhood, hessian: MeasuredHessian | undefined): Lines {
  const { walk, run, size, sensitivity, free } = around;
  const isEstimated = run.problem.gradientIsEstimated;
  const hasNoEffect = (i: number): boolean =>
    sensitivity[i] * size[i] <= Math.min((CLEAR * around.noise) / VISIBLE ** 2, NO_EFFECT * around.variation);
  const found: Lines = { inert: hessian ? [] : free.filter(hasNoEffect), degenerate: [] };
  const segments: { direction: Float64Array; segment: Segment; share: number }[] = [];
  const look = (direction: Float64Array, distance: number): (Sample | undefined)[] =>
    [-distance, distance].map((step) => {
      const sample = sampleAt(around, direction, step);
      if (sample && sample.f < (found.lower?.f ?? walk.f - clearOfNoise(around))) found.lower = around.trial;
      return sample;
    });

  // Among more than a few variables, one slanted line stands in for the axes that are clearly curved.
  const isCurved = (i: number, a: number): boolean =>
    !hessian || (hessian.smooth[a] && hessian.rows[a][a] * size[i] ** 2 > CURVED * around.variation);
  const axes = hessian && free.length <= EVERY_AXIS ? free : free.filter((i, a) => !isCurved(i, a));
  for (const i of hessian && axes.length === free.length ? axes : [...axes, -1]) {
    const isAxis = i >= 0;
    let direction = isAxis ? around.axis(i) : around.randomDirection();
    if (!isAxis)
      direction = direction.map((move, k) =>
        Math.min(around.room(k, -1), around.room(k, 1)) < VISIBLE * Math.abs(move) ? 0 : move,
      );
    let ends = look(direction, VISIBLE);
    for (const distance of [NEARBY, NEARBY ** 2, NEARBY ** 3])
      if (ends.includes(undefined)) ends = look(direction, distance);
    const [behind, ahead] = ends;
    if (!behind && !ahead) return { ...found, obstacle: { kind: 'isolated', variables: isAxis ? [i] : [] } };

    const rises = ({ step, f, slope }: Sample): boolean =>
      around.room(i, step) === 0 ||
      f - walk.f > clearOfNoise(around) ||
      (f >= walk.f - around.noise && step * slope > (isEstimated ? around.noise / 10 : 0));
    if (isAxis && !ends.every((end) => end && rises(end))) found.inert.push(i);
    const curvature = hessian?.rows[free.indexOf(i)]?.[free.indexOf(i)] ?? Infinity;
    if (ends.every((end) => end && end.f - walk.f > CLEAR * curvature * (end.step * size[i]) ** 2))
      found.degenerate.push(i);
    if (
      !behind ||
      !ahead ||
      (isAxis && Math.min(around.room(i, -1), around.room(i, 1)) < ahead.step * size[i])
    )
      continue;
    const segment: Segment = [behind, sampleAt(around, direction, 0)!, ahead];
    segments.push({ direction, segment, share: roughness(around, segment) });
  }

  const uncurved = new Set([...found.inert, ...found.degenerate]);
  for (let k = 0; uncurved.size > 1 && k < SLANTED_LINES; k++)
    look(
      around.randomDirection().map((move, i) => (uncurved.has(i) ? move : 0)),
      VISIBLE,
    );
  for (const { direction, segment } of segments.sort((p, q) => q.share - p.share).slice(0, MOST_SEARCHED)) {
    if (found.obstacle?.kind !== 'steps')
      found.obstacle = findJump(around, direction, segment) ?? found.obstacle;
  }
  return found;
}
