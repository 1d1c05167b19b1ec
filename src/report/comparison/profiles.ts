import type { StoredRun } from '../../experiment/types';
import { positiveCost, type Comparison, type Entry, type Measure } from './compare';
import { levelOf } from './higher';

/** A step function: from `ratio` on, the method had solved `share` of the cases. All of one figure end together. */
export interface Profile {
  label: string;
  points: { ratio: number; share: number }[];
}

/** Moré and Wild's τ: a run has solved a case once it has made all but this share of the best fall in f. */
export const DATA_TOLERANCE = 1e-5;

/** Dolan and Moré's profiles. `ratio` is the cost as a multiple of the least. */
export function performanceProfiles({ contenders, counted }: Comparison, measure: Measure): Profile[] {
  const ratios = counted.map(({ entries }) => {
    const costs = entries.map((entry) => (entry?.isSolved ? positiveCost(entry.run, measure) : Infinity));
    const least = Math.min(...costs);
    return costs.map((cost) => cost / least);
  });
  return steps(contenders, ratios);
}

/** Moré and Wild's profiles. `ratio` is the number of evaluations. */
export function dataProfiles({ contenders, counted }: Comparison): Profile[] {
  const needs = counted.map(({ entries }) => {
    const ran = entries as Entry[];
    const best = Math.min(...ran.map(({ run }) => levelOf(run)).filter(Number.isFinite));
    return ran.map((entry) => evaluationsToReach(entry, best));
  });
  return steps(contenders, needs);
}

function evaluationsToReach({ run, isSolved }: Entry, best: number): number {
  const levels = levelsOf(run);
  if (!Number.isFinite(levels[0])) return isSolved ? positiveCost(run, 'evaluations') : Infinity;
  const target = best + DATA_TOLERANCE * (levels[0] - best);
  const at = levels.findIndex((level) => level <= target);
  if (at >= 0) return Math.max(1, run.trace.evaluations[at]);
  // With restarts, the answer may come from beyond the trace.
  return levelOf(run) <= target ? positiveCost(run, 'evaluations') : Infinity;
}

const levelsOf = (run: StoredRun): Float64Array => run.trace.f.map((f) => levelOf(run, f));

/** `needs` has a row for each case, and in it a number for each label. */
function steps(labels: string[], needs: number[][]): Profile[] {
  const end = needs.flat().reduce((most, need) => (Number.isFinite(need) ? Math.max(most, need) : most), 2);
  return labels.map((label, k) => {
    const sorted = needs
      .map((row) => row[k])
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const shares = new Map([[1, 0]]);
    sorted.forEach((ratio, i) => shares.set(ratio, (i + 1) / needs.length));
    shares.set(end, sorted.length / (needs.length || 1));
    return { label, points: [...shares].map(([ratio, share]) => ({ ratio, share })) };
  });
}
