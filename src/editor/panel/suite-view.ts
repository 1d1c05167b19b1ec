import type { StoredExperiment } from '../../experiment/types';
import { compareRuns } from '../../report/comparison/compare';
import { performanceProfiles } from '../../report/comparison/profiles';
import { suiteCsvTable } from '../../report/comparison/suite-csv';
import { remarksOf } from '../../report/comparison/tables';
import type { SuiteView } from '../../shared/messages';

export function suiteView({ runs, plan }: StoredExperiment, running: boolean): SuiteView {
  const comparison = compareRuns(runs, plan);
  const { contenders, counted, entries, notes } = comparison;
  const solved = (k: number): number => counted.filter((each) => each.entries[k]?.isSolved).length;
  return {
    table: suiteCsvTable(comparison),
    profiles: {
      evaluations: performanceProfiles(comparison, 'evaluations'),
      iterations: performanceProfiles(comparison, 'iterations'),
      seconds: performanceProfiles(comparison, 'seconds'),
    },
    scores: [
      ...contenders.map((label, k) => `${label} solved ${solved(k)} of ${counted.length}`),
      ...(running ? [] : notes),
    ],
    notes: remarksOf(entries),
  };
}
