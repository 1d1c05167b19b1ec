import { METHOD_LABELS } from '../base/options';
import { MEMORY_ACTIONS } from '../solver/types';
import type { Cell, Table } from './table';
import { TRACE_COLUMNS, traceLength } from './trace';
import type { StoredRun } from './types';

/** One row per run. Columns that no run fills are left out. */
export function resultsTable(runs: StoredRun[]): Table {
  const records = runs.map(resultCells);
  const columns = [...new Set(records.flatMap(Object.keys))].filter((name) => name !== 'message');
  columns.push('message');
  return withoutEmptyColumns({ columns, rows: records.map((record) => columns.map((name) => record[name])) });
}

function resultCells({ label, input, options, matrix, outcome }: StoredRun): Record<string, Cell> {
  const common = { run: label, file: input.path.split(/[\\/]/).pop() };
  if (outcome.kind === 'none') return { ...common, status: outcome.reason, message: outcome.message };
  if (outcome.kind === 'suite') return { ...common, message: 'A suite, which has a table of its own.' };
  const { status, method, recipe, iterations, evaluations, aggregations, seconds, message, warnings } =
    outcome.result;
  const answer =
    outcome.kind === 'minimum'
      ? {
          f: outcome.result.f,
          gradientNorm: outcome.result.gradientNorm,
          gradientSource: outcome.result.gradientSource,
          // A spreadsheet's cell holds 32,767 characters.
          x: outcome.result.x.length <= 1000 ? `[${outcome.result.x.join(', ')}]` : undefined,
        }
      : {
          order: matrix?.rows,
          quantity: outcome.result.quantity,
          eigenvalue: outcome.result.eigenvalue,
          imaginary: outcome.result.imaginary || undefined,
          residual: outcome.result.residual,
          reference: outcome.result.reference?.eigenvalue,
          relativeError: outcome.result.reference?.relativeError,
          matvecs: outcome.result.matvecs,
        };
  return {
    ...common,
    status,
    method: METHOD_LABELS[method],
    recipe,
    memory: options.memory,
    seed: options.seed,
    ...answer,
    iterations,
    evaluations,
    aggregations,
    seconds,
    message: [message, ...warnings].join(' '),
  };
}

/** One row per iteration of each run. */
export function traceTable(runs: StoredRun[]): Table {
  const rows = runs.flatMap(({ label, trace }) =>
    Array.from({ length: traceLength(trace) }, (_, i) => [
      label,
      ...TRACE_COLUMNS.map((name) => (name === 'action' ? MEMORY_ACTIONS[trace.action[i]] : trace[name][i])),
    ]),
  );
  return withoutEmptyColumns({ columns: ['run', ...TRACE_COLUMNS], rows });
}

function withoutEmptyColumns({ columns, rows }: Table): Table {
  const filled = columns.map(
    (_, i) => i === 0 || rows.some((row) => row[i] !== undefined && !Number.isNaN(row[i])),
  );
  return {
    columns: columns.filter((_, i) => filled[i]),
    rows: rows.map((row) => row.filter((_, i) => filled[i])),
  };
}
