import { METHOD_LABELS } from '../base/options';
import { methodLabel, sweptValues } from '../experiment/labels';
import type { MinimizeResult } from '../objective/types';
import { variableName } from '../objective/variable-names';
import { MEMORY_ACTIONS } from '../solver/types';
import { spectrumOf } from './spectrum';
import { csvLine, toCsv, withoutEmptyColumns, type Cell, type Table } from './table';
import { TRACE_COLUMNS, type TraceColumn } from '../experiment/trace';
import type { MatrixResult, StoredRun } from '../experiment/types';
import { variableNotes } from './variables';

/** A spreadsheet's cell holds 32,767 characters, and its row 16,384 cells. */
const MOST_VARIABLES = 1000;

type Cells = Record<string, Cell>;

/** One row per run, or per eigenvalue of a run. Columns that no run fills are left out. */
export function resultsTable(runs: StoredRun[]): Table {
  const records = runs.flatMap((run) => resultCells(run).map((cells) => ({ cells, run })));
  const fields = new Set(records.flatMap(({ cells }) => Object.keys(cells)));
  const rows = records.map(({ cells, run }) => {
    const variables = run.outcome.kind === 'minimum' ? variableCells(run.outcome.result, fields) : [];
    return new Map([
      ...Object.entries(cells),
      ...variables,
      ...constraintCells(run),
      ...sweptCells(run, fields),
    ]);
  });
  const titles = new Set([...fields, ...rows.flatMap((row) => [...row.keys()])]);
  const columns = [...[...titles].filter((name) => name !== 'message'), 'message'];
  return withoutEmptyColumns({ columns, rows: rows.map((row) => columns.map((name) => row.get(name))) });
}

/** A listed option that has no column yet, and each constant that was set. */
function sweptCells(run: StoredRun, taken: Set<string>): [string, Cell][] {
  return Object.entries(sweptValues(run)).flatMap(([name, value]): [string, Cell][] => {
    const isConstant = run.input.constants?.[name] !== undefined;
    if (!isConstant && taken.has(name)) return [];
    const isTaken =
      taken.has(name) || (run.outcome.kind === 'minimum' && run.outcome.result.names?.includes(name));
    return [[isTaken ? `${name} (set)` : name, typeof value === 'boolean' ? String(value) : value]];
  });
}

const fileName = (path?: string): Cell => path?.split(/[\\/]/).pop();

function resultCells(run: StoredRun): Cells[] {
  const { label, input, options, matrix, outcome } = run;
  const common = { run: label, file: input.cutest ?? fileName(input.path), mass: fileName(input.mass) };
  if (outcome.kind === 'none') return [{ ...common, status: outcome.reason, message: outcome.message }];
  const { status, method, recipe, iterations, evaluations, aggregations, seconds, message, warnings } =
    outcome.result;
  const answers =
    outcome.kind === 'minimum'
      ? [minimumCells(outcome.result)]
      : eigenvalueCells(outcome.result, matrix?.rows);
  return answers.map(([answer, details]) => ({
    ...common,
    status,
    method: input.methodFile ? methodLabel(run) : METHOD_LABELS[method],
    recipe,
    memory: options.memory,
    seed: options.seed,
    ...answer,
    iterations,
    evaluations,
    aggregations,
    seconds,
    ...details,
    message: [message, ...warnings].join(' '),
  }));
}

/** The cells before the counts of work, and those after them. */
type Answer = [answer: Cells, details: Cells];

function minimumCells({
  f,
  gradientNorm,
  gradientSource,
  x,
  calls,
  starts,
  fit = {},
}: MinimizeResult): Answer {
  const { points, degreesOfFreedom, rSquared, reducedChiSquared, aic } = fit;
  return [
    { f, gradientNorm, gradientSource, x: x.length <= MOST_VARIABLES ? `[${x.join(', ')}]` : undefined },
    { calls, starts: starts?.length, points, degreesOfFreedom, rSquared, reducedChiSquared, aic },
  ];
}

/** A column for each variable that has a name or an error. `taken` holds the other columns' titles. */
function variableCells(result: MinimizeResult, taken: Set<string>): [string, Cell][] {
  const { x, names, standardErrors } = result;
  if ((!names && !standardErrors) || x.length > MOST_VARIABLES) return [];
  const notes = variableNotes(result);
  return x.flatMap((value, index): [string, Cell][] => {
    const name = variableName(names, index);
    return [
      [taken.has(name) ? `${name} (variable)` : name, value],
      [`${name} standard error`, standardErrors?.[index] ?? undefined],
      [`${name} note`, notes(index)],
    ];
  });
}

function constraintCells({ outcome }: StoredRun): [string, Cell][] {
  const constraints = (outcome.kind === 'minimum' && outcome.result.constraints) || [];
  if (constraints.length > MOST_VARIABLES) return [];
  return constraints.flatMap((constraint) =>
    (['left', 'right', 'violation', 'sensitivity'] as const).map((field): [string, Cell] => [
      `${constraint.name} ${field}`,
      constraint[field] ?? undefined,
    ]),
  );
}

function eigenvalueCells(result: MatrixResult, order?: number): Answer[] {
  const { quantity, reference, matvecs } = result;
  const spectrum = spectrumOf(result);
  return spectrum.map(
    ({ real, imaginary, modulus, residual, relativeResidual, frequency, errorBound }, index) => [
      {
        order,
        quantity,
        eigenvalue: real,
        imaginary: imaginary || undefined,
        residual,
        reference: index === 0 ? reference?.eigenvalue : undefined,
        relativeError: index === 0 ? reference?.relativeError : undefined,
        matvecs,
      },
      {
        number: spectrum.length > 1 ? index + 1 : undefined,
        modulus,
        relativeResidual,
        frequency,
        errorBound,
      },
    ],
  );
}

/** One line per iteration of each run, in pieces, since there may be millions. */
export function* traceCsv(runs: StoredRun[]): Generator<string> {
  const columns = TRACE_COLUMNS.filter((name) => runs.some(({ trace }) => !trace[name].every(Number.isNaN)));
  yield toCsv({ columns: ['run', ...columns], rows: [] });
  for (const { label, trace } of runs) {
    const cell = (name: TraceColumn, i: number): Cell =>
      name === 'action' ? MEMORY_ACTIONS[trace.action[i]] : trace[name][i];
    yield Array.from(trace.iteration, (_, i) =>
      csvLine([label, ...columns.map((name) => cell(name, i))]),
    ).join('');
  }
}
