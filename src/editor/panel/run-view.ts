// A run as the panel shows it.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../../base/errors';
import { STATUS_LABELS } from '../../experiment/status';
import type { Outcome } from '../../experiment/types';
import { rateText } from '../../report/comparison/tables';
import { planeOf } from '../../report/figures/plane';
import { F_DIGITS } from '../../report/minimum';
import { duration, grouped, measured, toDigits } from '../../report/numbers';
import { presentResult, type Result } from '../../report/present';
import { pointText } from '../../report/starts';
import type { RunState, RunView } from '../../shared/messages';
import type { Run } from '../../run/run';
import { UNTRUSTED_MESSAGE } from '../experiments/trust';

type Details = Partial<RunView> & Pick<RunView, 'state'>;

/** Copy and the exports have every row and digit. */
const ROOM = { rows: 200, digits: 10 };

const STATE_LABELS: Record<RunState, string> = { ...STATUS_LABELS, running: 'Running', refused: 'Not run' };

const REMEDIES: Record<Remedy['kind'], string> = {
  'choose-export': 'Choose the function…',
  'give-start': 'Give a start…',
  'automatic-gradient': 'Run with the automatic gradient',
  restarts: 'Try other starts',
  'singular-value': 'Compute the largest singular value',
};

export function runView(run: Run): RunView {
  const { label, options, matrix, progress } = run;
  const details = run.outcome ? ended(run, run.outcome) : underWay(run);
  return {
    label,
    kind: run.kind,
    path: run.input.cutest ?? run.input.path,
    isCutest: run.input.cutest !== undefined,
    options,
    matrix,
    partner: run.input.mass ? 'mass' : run.input.geometric ? 'geometric' : undefined,
    progress,
    stateLabel: STATE_LABELS[details.state],
    warnings: [],
    ...details,
    cells: { order: matrix && orderOf(matrix.rows, matrix.columns), ...details.cells },
  };
}

export function faultOf({ outcome }: Run): (FaultDetails & { message: string }) | undefined {
  return outcome?.kind === 'none' ? outcome : outcome?.result;
}

function underWay(run: Run): Details {
  const { interim } = run;
  if (!interim) return { state: 'running', ...soFar(run) };
  const stateLabel = interim.kind === 'eigenvalue' ? 'Checking' : 'Trying other starts';
  // These two buttons are for a run that has ended.
  return { ...ended(run, interim), state: 'running', stateLabel, remedy: undefined, faultPoint: undefined };
}

function ended(run: Run, outcome: Outcome): Details {
  const { message, location, remedy } = outcome.kind === 'none' ? outcome : outcome.result;
  return {
    message,
    location: location && `${basename(location.file)}:${location.line}`,
    remedy: message === UNTRUSTED_MESSAGE ? 'Manage Workspace Trust' : remedy && REMEDIES[remedy.kind],
    ...(outcome.kind === 'none' ? { state: outcome.reason, cells: soFar(run).cells } : found(run, outcome)),
  };
}

function found({ options, records }: Run, outcome: Result): Details {
  const { status, warnings, iterations, evaluations, aggregations, seconds } = outcome.result;
  const answer = presentResult(outcome, options, ROOM);
  const cells = {
    value: answer.headline.value,
    iterations: grouped(iterations),
    evaluations: grouped(evaluations),
    aggregations: grouped(aggregations),
    time: duration(seconds),
    rate: rateText(records.trace),
  };
  if (outcome.kind === 'eigenvalue') {
    const { eigenvalue, residual, reference, matvecs } = outcome.result;
    const error = reference && measured(reference.relativeError);
    return {
      state: status,
      warnings,
      answer: Number.isNaN(eigenvalue) ? undefined : answer,
      cells: { ...cells, residual: measured(residual), error, evaluations: grouped(matvecs) },
    };
  }
  const { result } = outcome;
  const { reviewEvaluations = 0 } = result;
  const counts = {
    evaluations: grouped(evaluations - reviewEvaluations),
    review: reviewEvaluations > 0 ? grouped(reviewEvaluations) : undefined,
    calls: result.calls === undefined ? undefined : grouped(result.calls),
  };
  return {
    state: status,
    warnings,
    answer: Number.isFinite(result.f) ? answer : undefined,
    plane: planeOf(result, options),
    faultPoint: result.faultPoint && pointText({ x: result.faultPoint, names: result.names }),
    cells: {
      ...cells,
      ...counts,
      residual: measured(result.gradientNorm),
      x: result.x.length > 0 ? pointText(result) : undefined,
    },
  };
}

/** The latest record of the trace. */
function soFar(run: Run): Pick<Details, 'answer' | 'cells'> {
  const { trace } = run.records;
  const last = trace.iteration.length - 1;
  if (last < 0) return {};
  const isMatrix = run.kind === 'eig';
  const value = toDigits((isMatrix ? trace.estimate : trace.f)[last], F_DIGITS);
  const residual = measured((isMatrix ? trace.residual : trace.gradientNorm)[last]);
  const iterations = grouped(trace.iteration[last]);
  const symbol = !isMatrix ? 'f' : run.options.which === 'singular' ? 'σ' : 'λ';
  const facts = [
    { name: 'iteration', text: iterations },
    { name: isMatrix ? 'residual' : 'gradient', text: `norm ${residual}` },
  ];
  const [evaluations, time] = [grouped(trace.evaluations[last]), duration(trace.seconds[last])];
  return {
    answer: {
      headline: { symbol, value, full: value },
      variables: [],
      unlisted: 0,
      facts,
      tables: [],
      notes: [],
    },
    cells: { value, residual, iterations, evaluations, aggregations: grouped(run.aggregations), time },
  };
}

function orderOf(rows: number, columns: number): string {
  return rows === columns ? grouped(rows) : `${grouped(rows)} × ${grouped(columns)}`;
}
