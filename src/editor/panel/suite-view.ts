import { METHOD_LABELS } from '../../base/options';
import { performanceProfiles } from '../../experiment/profiles';
import { STATUS_LABELS } from '../../experiment/status';
import { suiteTable } from '../../experiment/suite-table';
import type { SuiteRow } from '../../experiment/types';
import type { SuiteView } from './messages';

export function suiteView(rows: SuiteRow[]): SuiteView {
  const severalRecipes = new Set(rows.map((row) => row.recipe)).size > 1;
  const solverOf = (row: SuiteRow): string =>
    METHOD_LABELS[row.method] + (severalRecipes ? ` (${row.recipe})` : '');
  const tried = rows.filter((row) => !row.skipped);

  const scores = [...new Set(tried.map(solverOf))].map((solver) => {
    const own = tried.filter((row) => solverOf(row) === solver);
    return `${solver} solved ${own.filter((row) => row.status === 'converged').length} of ${own.length}`;
  });
  const notes = rows
    .filter((row) => row.status !== 'converged')
    .map((row) =>
      row.skipped
        ? `${row.name}: Skipped. ${row.message}`
        : `${row.name}, ${solverOf(row)}: ${STATUS_LABELS[row.status]}. ${row.message}`,
    );
  return {
    table: suiteTable(rows),
    profiles: {
      evaluations: performanceProfiles(rows, 'evaluations'),
      iterations: performanceProfiles(rows, 'iterations'),
      seconds: performanceProfiles(rows, 'seconds'),
    },
    scores,
    notes: [...new Set(notes)],
  };
}
