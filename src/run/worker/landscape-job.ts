import type { Landscape } from '../../experiment/types';
import { clamped, isOutside } from '../../objective/layout';
import type { LandscapeJob } from '../job';
import { excessesAt, feasibilityOf } from './feasible-region';
import { objectiveOf } from './minimize-job';

/** Points along a side, at most and at least. A slow f gets fewer, to fit the time. */
const POINTS = { most: 101, least: 11 };
const MILLISECONDS = 1000;
/** A slice runs from this far beyond the solution to a little beyond the start. */
const SLICE: [number, number] = [-0.5, 1.1];

export async function sampleLandscape({ of, region }: LandscapeJob): Promise<Landscape> {
  const objective = await objectiveOf(of);
  const { bounds } = objective;
  const x = clamped(objective.x0, bounds);
  const { constraints } = objective.problem({}, true);
  const inDomain = <Value>(of: () => Value): Value | undefined => {
    try {
      return isOutside(x, bounds) ? undefined : of();
    } catch {
      // Outside its domain f may throw; the picture has a gap there.
      return undefined;
    }
  };
  const sample = (): number => inDomain(() => objective.value(x)) ?? NaN;
  const excesses = (): Float64Array | undefined => constraints && inDomain(() => excessesAt(constraints, x));
  /** `moveTo` puts x at each of the points. */
  const sampleAll = (
    count: number,
    moveTo: (index: number) => void,
  ): Pick<Landscape, 'values' | 'feasibility'> => {
    const at =
      <Value>(take: () => Value) =>
      (index: number): Value => {
        moveTo(index);
        return take();
      };
    return {
      values: Float64Array.from({ length: count }, (_, index) => at(sample)(index)),
      ...(constraints && {
        feasibility: feasibilityOf(constraints, at(excesses), count, region.kind === 'grid'),
      }),
    };
  };

  sample();
  excesses();
  const began = performance.now();
  sample();
  excesses();
  const affordable = MILLISECONDS / (performance.now() - began);
  const size = Math.max(
    POINTS.least,
    Math.min(POINTS.most, Math.floor(region.kind === 'grid' ? Math.sqrt(affordable) : affordable)),
  );
  const along = ([from, to]: [number, number], i: number): number =>
    i === size - 1 ? to : from + ((to - from) * i) / (size - 1);

  if (region.kind === 'grid') {
    const sampled = sampleAll(size * size, (at) =>
      x.set([along(region.x1, at % size), along(region.x2, Math.floor(at / size))]),
    );
    return { ...region, size, ...sampled };
  }
  const t = Float64Array.from([0, ...Array.from({ length: size }, (_, i) => along(SLICE, i))]).sort();
  const { solution, start } = region;
  return {
    kind: 'slice',
    t,
    ...sampleAll(t.length, (at) => x.set(solution.map((entry, i) => entry + t[at] * (start[i] - entry)))),
  };
}
