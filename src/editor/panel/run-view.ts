// Puts a run into words for the panel.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../../base/errors';
import { brief } from '../../base/format';
import { METHOD_LABELS } from '../../base/options';
import type { Quantity } from '../../eigen/types';
import { STATUS_LABELS } from '../../experiment/status';
import type { MatrixResult } from '../../experiment/types';
import type { GradientSource, MinimizeResult } from '../../objective/types';
import { isAggregation, MEMORY_ACTIONS, type RunSummary } from '../../solver/types';
import type { Run } from '../experiments/run';
import { UNTRUSTED_MESSAGE } from '../experiments/trusted-runner';
import type { RunState, RunView } from '../../shared/messages';
import { complexInFull, duration, grouped, inFull, measured, toDigits } from '../../shared/numbers';
import { suiteView } from './suite-view';

const COMPONENTS_LISTED = 200;
const COMPONENTS_IN_TABLE = 3;

const STATE_LABELS: Record<RunState, string> = { ...STATUS_LABELS, running: 'Running', refused: 'Not run' };

const QUANTITIES: Record<Quantity, string> = {
  'largest-algebraic': 'largest eigenvalue',
  'smallest-algebraic': 'smallest eigenvalue',
  'largest-magnitude': 'eigenvalue of largest modulus',
  'largest-singular': 'largest singular value',
  'largest-real': 'eigenvalue of largest real part',
};

const GRADIENTS: Record<GradientSource, string> = {
  supplied: 'supplied gradient',
  automatic: 'automatic gradient',
  differences: 'gradient by differences',
};

const REMEDIES: Record<Remedy['kind'], string> = {
  'choose-export': 'Choose the function…',
  'give-start': 'Give a start…',
  'automatic-gradient': 'Run with the automatic gradient',
  restarts: 'Try other starts',
  'singular-value': 'Compute the largest singular value',
};

type Details = Partial<RunView> & Pick<RunView, 'state'>;

export function runView(run: Run): RunView {
  const { label, options, matrix, progress } = run;
  const details = detailsOf(run);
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

function detailsOf(run: Run): Details {
  const { outcome } = run;
  switch (outcome?.kind) {
    case undefined:
      if (run.kind === 'suite') return { state: 'running', suite: suiteView(run.rows) };
      return run.unchecked ? whileChecking(run.unchecked) : { state: 'running', ...soFar(run) };
    case 'minimum':
      return minimum(outcome.result);
    case 'eigenvalue':
      return eigenvalue(outcome.result);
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
        ...fault(outcome),
        ...(outcome.message === UNTRUSTED_MESSAGE && { remedy: 'Manage Workspace Trust' }),
      };
  }
}

function minimum(result: MinimizeResult): Details {
  const { f, x, status, gradientSource } = result;
  const common = summary(result);
  const shown = x.slice(0, COMPONENTS_IN_TABLE).map((component) => toDigits(component, 7));
  const caption = [
    ...(status === 'converged' ? [] : ['Best point so far']),
    ...solverOf(result),
    GRADIENTS[gradientSource],
  ];
  return {
    ...common,
    answer: Number.isFinite(f)
      ? { symbol: 'f', value: inFull(f), caption, settled: status === 'converged' }
      : undefined,
    solution: { size: x.length, head: x.slice(0, COMPONENTS_LISTED).map(inFull) },
    cells: {
      ...common.cells,
      value: inFull(f),
      residual: measured(result.gradientNorm),
      x: `x = (${shown.join(', ')}${x.length > shown.length ? ', …' : ''})`,
    },
  };
}

function eigenvalue(result: MatrixResult): Details {
  const { reference, quantity, status } = result;
  const common = summary(result);
  const settled = status === 'converged';
  const value = complexInFull(result.eigenvalue, result.imaginary);
  // The message names the quantity and the method.
  const caption = settled ? [] : [`Only an estimate of the ${QUANTITIES[quantity]}`, ...solverOf(result)];
  const symbol = quantity === 'largest-singular' ? 'σ' : 'λ';
  return {
    ...common,
    answer: Number.isNaN(result.eigenvalue) ? undefined : { symbol, value, caption, settled },
    hasVector: result.vector !== undefined,
    reference:
      reference &&
      `Krylov reference, from a different start: ${complexInFull(reference.eigenvalue, reference.imaginary)} ` +
        `(relative error ${brief(reference.relativeError)}).`,
    cells: {
      ...common.cells,
      value,
      residual: measured(result.residual),
      error: reference && measured(reference.relativeError),
      evaluations: grouped(result.matvecs),
    },
  };
}

function whileChecking(result: MatrixResult): Details {
  return { ...eigenvalue(result), state: 'running', stateLabel: 'Checking', hasVector: false };
}

function summary(result: RunSummary): Details {
  return {
    state: result.status,
    message: result.message,
    warnings: result.warnings,
    ...fault(result),
    cells: {
      iterations: grouped(result.iterations),
      evaluations: grouped(result.evaluations),
      aggregations: grouped(result.aggregations),
      time: duration(result.seconds),
    },
  };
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
  const aggregations = trace.action.filter((action) => isAggregation(MEMORY_ACTIONS[action])).length;
  const symbol = !isMatrix ? 'f' : run.options.which === 'singular' ? 'σ' : 'λ';
  const [evaluations, time] = [grouped(trace.evaluations[last]), duration(trace.seconds[last])];
  return {
    answer: { symbol, value, caption, settled: false },
    cells: { value, residual, iterations, evaluations, aggregations: grouped(aggregations), time },
  };
}

function fault({ location, remedy }: FaultDetails): Pick<RunView, 'location' | 'remedy'> {
  return {
    location: location && `${basename(location.file)}:${location.line}`,
    remedy: remedy && REMEDIES[remedy.kind],
  };
}

function solverOf({ method, recipe }: RunSummary): string[] {
  return [METHOD_LABELS[method], ...(recipe === 'paper' && method !== 'krylov' ? ['paper recipe'] : [])];
}

function orderOf(rows: number, columns: number): string {
  return rows === columns ? grouped(rows) : `${grouped(rows)} × ${grouped(columns)}`;
}
