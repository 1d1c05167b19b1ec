import { METHOD_LABELS } from '../base/options';
import type { Cell, Table } from './table';
import type { SuiteRow } from '../experiment/types';

/** A suite's rows by solver, then by problem, in the order they ran. Labels name the recipe only where several ran. */
export function bySolver(rows: SuiteRow[]): Map<string, Map<string, SuiteRow>> {
  const severalRecipes = new Set(rows.map((row) => row.recipe)).size > 1;
  const solvers = new Map<string, Map<string, SuiteRow>>();
  for (const row of rows) {
    const label = METHOD_LABELS[row.method] + (severalRecipes ? ` (${row.recipe})` : '');
    solvers.set(label, (solvers.get(label) ?? new Map<string, SuiteRow>()).set(row.name, row));
  }
  return solvers;
}

/** Beside a run with another recipe, start or stopping rule, the paper's counts would mislead. */
export function comparablePaperCounts(row: SuiteRow): SuiteRow['paper'] {
  return row.asInPaper ? row.paper : undefined;
}

/** A row per problem, with each solver's counts, then the paper's where they compare, then any failures. */
export function suiteTable(rows: SuiteRow[]): Table {
  const solvers = bySolver(rows);
  const columns: [title: string, cell: (name: string) => Cell][] = [
    ['Problem', (name) => name],
    ['n', (name) => rows.find((row) => row.name === name && row.n > 0)?.n],
  ];
  const addCounts = (
    label: string,
    aggregates: boolean,
    counts: (name: string) => SuiteRow['paper'],
  ): void => {
    columns.push([`${label} iterations`, (name) => counts(name)?.iterations]);
    columns.push([`${label} evaluations`, (name) => counts(name)?.evaluations]);
    if (aggregates) columns.push([`${label} aggregations`, (name) => counts(name)?.aggregations]);
  };
  for (const [label, results] of solvers) {
    const aggregates = [...results.values()][0].method === 'aggmbfgs';
    addCounts(label, aggregates, (name) => (results.get(name)?.skipped ? undefined : results.get(name)));
  }
  for (const method of new Set(rows.filter(comparablePaperCounts).map((row) => row.method))) {
    const printed = (name: string): SuiteRow['paper'] =>
      rows.find((row) => row.name === name && row.method === method && row.asInPaper)?.paper;
    addCounts(`Paper's ${METHOD_LABELS[method]}`, method === 'aggmbfgs', printed);
  }
  columns.push(['Status', (name) => statusOf(name, solvers)]);
  const names = [...new Set(rows.map((row) => row.name))];
  return {
    columns: columns.map(([title]) => title),
    rows: names.map((name) => columns.map(([, cell]) => cell(name))),
  };
}

/** One word where the solvers agree; otherwise those that did not converge. */
function statusOf(name: string, solvers: ReturnType<typeof bySolver>): string {
  const statuses = [...solvers].flatMap(([label, results]) => {
    const row = results.get(name);
    return row ? [{ label, status: row.skipped ? 'skipped' : row.status }] : [];
  });
  if (statuses.every(({ status }) => status === statuses[0].status)) return statuses[0].status;
  return statuses
    .flatMap(({ label, status }) => (status === 'converged' ? [] : [`${label}: ${status}`]))
    .join('; ');
}
