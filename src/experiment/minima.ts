import type { StoredRun } from './types';

export interface MinimumGroup {
  f: number;
  x: number[];
  /** Indices of the runs that converged here. */
  runs: number[];
}

/** Two runs found the same minimum if each variable agrees to this share of its size. */
const SAME = 1e-3;

/** The distinct points at which the runs converged, lowest f first. */
export function groupMinima(runs: StoredRun[]): MinimumGroup[] {
  const found = runs
    .flatMap(({ outcome }, index) =>
      outcome.kind === 'minimum' && outcome.result.status === 'converged'
        ? [{ ...outcome.result, index }]
        : [],
    )
    .sort((a, b) => a.f - b.f);
  // A variable that ends at 0 has no size of its own, so its start, up to 1, lends it one.
  const startSize = (i: number): number =>
    Math.min(1, Math.max(...runs.map((run) => Math.abs(run.start?.x0?.[i] ?? 0))) || 1);
  const same = (a: number[], b: number[]): boolean =>
    a.length === b.length &&
    a.every((entry, i) => Math.abs(entry - b[i]) <= SAME * Math.max(Math.abs(entry), 0.1 * startSize(i)));

  const groups: MinimumGroup[] = [];
  for (const { f, x, index } of found) {
    const group = groups.find((each) => same(each.x, x));
    if (group) group.runs.push(index);
    else groups.push({ f, x, runs: [index] });
  }
  for (const group of groups) group.runs.sort((a, b) => a - b);
  return groups;
}
