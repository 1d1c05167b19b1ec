// An experiment in each format of --format and of the editor's exports.
import { STATUS_LABELS } from '../experiment/status';
import type { StoredExperiment, StoredRun } from '../experiment/types';
import { compareRuns } from './comparison/compare';
import { curvesTable } from './comparison/curves';
import { suiteCsvTable } from './comparison/suite-csv';
import { summaryTable } from './comparison/summary';
import { comparisonTable } from './comparison/tables';
import { toLatex } from './latex';
import { presentResult } from './present';
import { listOf } from './presentation';
import { resultsTable } from './run-tables';
import { toCsv, toMarkdown, withoutEmptyColumns, type Table } from './table';
import { experimentText } from './terminal';

export const FORMATS = ['text', 'csv', 'markdown', 'latex'] as const;
export type Format = (typeof FORMATS)[number];

const ROOM = { rows: 200, digits: 8 };

export function formatExperiment(
  experiment: Pick<StoredExperiment, 'runs' | 'plan'>,
  format: Format,
): string {
  const { runs, plan } = experiment;
  if (format === 'text') return experimentText(experiment);
  const isSuite = runs.some(({ inSuite }) => inSuite);
  if (format === 'csv') return toCsv(isSuite ? suiteCsvTable(compareRuns(runs)) : resultsTable(runs));
  const comparison = isSuite || runs.length !== 1 ? compareRuns(runs, plan) : undefined;
  const tables = comparison
    ? listOf(curvesTable(comparison), comparisonTable(comparison, true), summaryTable(comparison))
    : answerTables(runs[0]);
  return tables
    .map(format === 'latex' ? toLatex : toMarkdown)
    .join(format === 'latex' ? '\\medskip\n' : '\n');
}

/** One run: a row for each variable, the presenter's tables, and the facts. */
function answerTables({ outcome, options }: StoredRun): Table[] {
  if (outcome.kind === 'none')
    return [{ columns: ['Status', 'Message'], rows: [[outcome.reason, outcome.message]] }];
  const { status, message, warnings, iterations, evaluations } = outcome.result;
  const { headline, variables, unlisted, facts, tables, notes } = presentResult(outcome, options, ROOM);
  const parameters = withoutEmptyColumns({
    columns: [
      variables.some(({ error }) => error) ? 'Parameter' : 'Variable',
      'Value',
      'Standard error',
      'Note',
    ],
    rows: variables.map(({ name, value, error, note }) => [name, value, error, note]),
    notes: listOf(unlisted > 0 && `${unlisted} more are not listed.`),
  });
  return listOf<Table>(
    variables.length > 0 && parameters,
    ...tables
      .filter(({ only }) => only !== 'panel')
      .map((table) => ({ ...table, notes: listOf(table.hint) })),
    {
      columns: ['Quantity', 'Value'],
      rows: [
        ['status', STATUS_LABELS[status]],
        [headline.symbol, headline.value],
        ...facts.filter(({ only }) => only !== 'panel').map(({ name, text }) => [name, text]),
        ['iterations', iterations],
        ['evaluations', evaluations],
      ],
      notes: listOf(
        status !== 'converged' && message,
        ...notes.filter((note) => note !== '± is one standard error.'),
        ...warnings.map((warning) => `Warning: ${warning}`),
      ),
    },
  );
}
