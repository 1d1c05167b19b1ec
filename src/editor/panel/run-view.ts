// Puts a run into words for the panel.
import type { FaultDetails } from '../../base/errors';
import { STATUS_LABELS } from '../../experiment/status';
import type { Outcome } from '../../experiment/types';
import type { RunState, RunView } from '../../shared/messages';
import { duration, grouped, inFull, measured } from '../../shared/numbers';
import type { Run } from '../experiments/run';
import { UNTRUSTED_MESSAGE } from '../experiments/trusted-runner';
import { eigenvalueView } from './eigenvalue-view';
import { minimumView } from './minimum-view';
import { suiteView } from './suite-view';
import { faultView, type Details } from './summary-view';

const STATE_LABELS: Record<RunState, string> = { ...STATUS_LABELS, running: 'Running', refused: 'Not run' };

export function runView(run: Run): RunView {
  const { label, options, matrix, progress } = run;
  const details = run.outcome ? ended(run, run.outcome) : underWay(run);
  return {
    label,
    path: run.input.path,
    options,
    matrix,
    progress,
    stateLabel: STATE_LABELS[details.state],
    warnings: [],
    ...details,
    cells: { order: matrix && orderOf(matrix.rows, matrix.columns), ...details.cells },
  };
}

export function faultOf({ outcome }: Run): (FaultDetails & { message: string }) | undefined {
  if (!outcome || outcome.kind === 'suite') return undefined;
  return outcome.kind === 'none' ? outcome : outcome.result;
}

function underWay(run: Run): Details {
  const { interim, kind, rows } = run;
  if (kind === 'suite') return { state: 'running', suite: suiteView(rows) };
  if (!interim) return { state: 'running', ...soFar(run) };
  const stateLabel = interim.kind === 'eigenvalue' ? 'Checking' : 'Trying other starts';
  // These two buttons are for a run that has ended.
  return { ...ended(run, interim), state: 'running', stateLabel, remedy: undefined, faultPoint: undefined };
}

function ended(run: Run, outcome: Outcome): Details {
  switch (outcome.kind) {
    case 'minimum':
      return minimumView(outcome.result, run.options);
    case 'eigenvalue':
      return eigenvalueView(outcome.result);
    case 'suite':
      return {
        state: outcome.cancelled ? 'cancelled' : 'converged',
        stateLabel: outcome.cancelled ? STATE_LABELS.cancelled : 'Finished',
        suite: suiteView(outcome.rows),
      };
    case 'none':
      return {
        state: outcome.reason,
        message: outcome.message,
        cells: soFar(run).cells,
        ...faultView(outcome),
        ...(outcome.message === UNTRUSTED_MESSAGE && { remedy: 'Manage Workspace Trust' }),
      };
  }
}

/** The latest record of the trace. */
function soFar(run: Run): Pick<Details, 'answer' | 'cells'> {
  const { trace } = run.records;
  const last = trace.iteration.length - 1;
  if (last < 0) return {};
  const isMatrix = run.kind === 'eig';
  const value = inFull((isMatrix ? trace.estimate : trace.f)[last]);
  const residual = measured((isMatrix ? trace.residual : trace.gradientNorm)[last]);
  const iterations = grouped(trace.iteration[last]);
  const caption = [`Iteration ${iterations}`, `${isMatrix ? 'residual' : '‖g‖∞'} ${residual}`];
  const symbol = !isMatrix ? 'f' : run.options.which === 'singular' ? 'σ' : 'λ';
  const [evaluations, time] = [grouped(trace.evaluations[last]), duration(trace.seconds[last])];
  return {
    answer: { symbol, value, caption, settled: false },
    cells: { value, residual, iterations, evaluations, aggregations: grouped(run.aggregations), time },
  };
}

function orderOf(rows: number, columns: number): string {
  return rows === columns ? grouped(rows) : `${grouped(rows)} × ${grouped(columns)}`;
}
