// What the views of all kinds of result have in common.
import { basename } from 'node:path';
import type { FaultDetails, Remedy } from '../../base/errors';
import { METHOD_LABELS } from '../../base/options';
import type { RunView } from '../../shared/messages';
import { duration, grouped } from '../../shared/numbers';
import type { RunSummary } from '../../solver/types';

export type Details = Partial<RunView> & Pick<RunView, 'state'>;

const REMEDIES: Record<Remedy['kind'], string> = {
  'choose-export': 'Choose the function…',
  'give-start': 'Give a start…',
  'automatic-gradient': 'Run with the automatic gradient',
  restarts: 'Try other starts',
  'singular-value': 'Compute the largest singular value',
};

export function summaryView(result: RunSummary): Details {
  return {
    state: result.status,
    message: result.message,
    warnings: result.warnings,
    ...faultView(result),
    cells: {
      iterations: grouped(result.iterations),
      evaluations: grouped(result.evaluations),
      aggregations: grouped(result.aggregations),
      time: duration(result.seconds),
    },
  };
}

export function faultView({ location, remedy }: FaultDetails): Pick<RunView, 'location' | 'remedy'> {
  return {
    location: location && `${basename(location.file)}:${location.line}`,
    remedy: remedy && REMEDIES[remedy.kind],
  };
}

export function solverOf({ method, recipe }: RunSummary): string[] {
  return [METHOD_LABELS[method], ...(recipe === 'paper' && method !== 'krylov' ? ['paper recipe'] : [])];
}
