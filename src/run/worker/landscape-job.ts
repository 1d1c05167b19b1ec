import type { Landscape } from '../../experiment/types';
import { clamped, isOutside } from '../../objective/layout';
import type { LandscapeJob } from '../job';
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
  const sample = (): number => {
    if (isOutside(x, bounds)) return NaN;
    try {
      return objective.value(x);
    } catch {
      // Outside its domain f may throw; the picture has a gap there.
      return NaN;
    }
  };

  sample();
  const began = performance.now();
  sample();
  const affordable = MILLISECONDS / (performance.now() - began);
  const size = Math.max(
    POINTS.least,
    Math.min(POINTS.most, Math.floor(region.kind === 'grid' ? Math.sqrt(affordable) : affordable)),
  );
  const along = ([from, to]: [number, number], i: number): number =>
    i === size - 1 ? to : from + ((to - from) * i) / (size - 1);

  if (region.kind === 'grid') {
    const values = Float64Array.from({ length: size * size }, (_, at) => {
      x.set([along(region.x1, at % size), along(region.x2, Math.floor(at / size))]);
      return sample();
    });
    return { ...region, size, values };
  }
  const t = Float64Array.from([0, ...Array.from({ length: size }, (_, i) => along(SLICE, i))]).sort();
  const values = t.map((share) => {
    region.solution.forEach((entry, i) => (x[i] = entry + share * (region.start[i] - entry)));
    return sample();
  });
  return { kind: 'slice', t, values };
}
