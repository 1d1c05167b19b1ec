import { performanceProfiles } from '../../report/profiles';
import { STATUS_LABELS } from '../../experiment/status';
import { bySolver, suiteTable } from '../../report/suite-table';
import type { SuiteRow } from '../../experiment/types';
import type { SuiteView } from '../../shared/messages';

const SKIPPED = 'Skipped. It needs measurements: name their folder in the setting aggmbfgs.suiteDataFolder.';

export function suiteView(rows: SuiteRow[]): SuiteView {
  const scores: string[] = [];
  const notes = new Set<string>();
  for (const [solver, results] of bySolver(rows)) {
    const all = [...results.values()];
    const unsolved = all.filter((row) => row.status !== 'converged');
    scores.push(
      `${solver} solved ${all.length - unsolved.length} of ${all.filter((row) => !row.skipped).length}`,
    );
    for (const { name, skipped, status, message } of unsolved) {
      notes.add(skipped ? `${name}: ${SKIPPED}` : `${name}, ${solver}: ${STATUS_LABELS[status]}. ${message}`);
    }
  }
  return {
    table: suiteTable(rows),
    profiles: {
      evaluations: performanceProfiles(rows, 'evaluations'),
      iterations: performanceProfiles(rows, 'iterations'),
      seconds: performanceProfiles(rows, 'seconds'),
    },
    scores,
    notes: [...notes].sort(),
  };
}
