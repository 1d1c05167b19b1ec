import { bySolver } from './suite-table';
import type { SuiteRow } from '../experiment/types';

export type ProfileMeasure = 'evaluations' | 'iterations' | 'seconds';

/** A step function: from `ratio` on, the solver was within that factor of the best on `share` of the problems. */
export interface Profile {
  label: string;
  points: { ratio: number; share: number }[];
}

/** Costs below these count as these, so that a cost of 0 makes no infinite ratio. */
const LEAST: Record<ProfileMeasure, number> = { evaluations: 1, iterations: 1, seconds: 1e-4 };

/** Dolan and Moré's performance profiles, over the problems that every solver ran. All end at the same ratio. */
export function performanceProfiles(rows: SuiteRow[], measure: ProfileMeasure): Profile[] {
  const solvers = [...bySolver(rows)];
  const names = [...new Set(rows.map((row) => row.name))].filter((name) =>
    solvers.every(([, results]) => results.has(name) && !results.get(name)?.skipped),
  );
  const cost = (row?: SuiteRow): number =>
    row?.status === 'converged' ? Math.max(row[measure], LEAST[measure]) : Infinity;
  const best = names.map((name) => Math.min(...solvers.map(([, results]) => cost(results.get(name)))));
  const ratios = solvers.map(([, results]) =>
    names.map((name, i) => cost(results.get(name)) / best[i]).filter(Number.isFinite),
  );
  const end = Math.max(2, ...ratios.flat());
  return solvers.map(([label], k) => ({
    label,
    points: [...new Set([1, ...ratios[k], end])]
      .sort((a, b) => a - b)
      .map((ratio) => ({
        ratio,
        share: ratios[k].filter((each) => each <= ratio).length / (names.length || 1),
      })),
  }));
}
