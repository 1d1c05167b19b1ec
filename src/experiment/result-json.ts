// The one form of a result that programs get: the command line prints it, and the editor's commands resolve to it.
import { OPTIONS, type Options } from '../base/options';
import type { MinimizeResult } from '../objective/types';
import type { RunSummary } from '../solver/types';
import type { MatrixResult, Outcome, SuiteRow } from './types';

/** There is no answer. `refused` tells bad input from a run that was stopped or died. */
export interface NoResult extends RunSummary {
  refused: boolean;
}

/** Long arrays, which the experiment file and the exports hold. */
const BULK = ['plot', 'vector', 'vectors', 'convergence'] as const;
type Brief<Result> = Omit<Result, (typeof BULK)[number]>;

export type ResultJson = Brief<MinimizeResult> | Brief<MatrixResult> | Brief<SuiteRow>[] | NoResult;

const NOTHING: Outcome = { kind: 'none', reason: 'cancelled', message: 'Nothing was run.' };

/** A run with no answer still has the fields that every run has; `options` supplies its method and recipe. */
export function resultJson(outcome: Outcome = NOTHING, options: Options = {}): ResultJson {
  if (outcome.kind === 'suite') return outcome.rows.map(withoutBulk);
  if (outcome.kind === 'minimum') return withoutBulk(outcome.result);
  if (outcome.kind === 'eigenvalue') return withoutBulk(outcome.result);
  const { reason, message, location, remedy } = outcome;
  return {
    status: reason === 'refused' ? 'failed' : reason,
    refused: reason === 'refused',
    message,
    warnings: [],
    method: options.method ?? OPTIONS.method.default,
    recipe: options.recipe ?? OPTIONS.recipe.default,
    iterations: 0,
    evaluations: 0,
    aggregations: 0,
    seconds: 0,
    location,
    remedy,
  };
}

function withoutBulk<Result extends object>(result: Result): Brief<Result> {
  const brief: Result & { [field in (typeof BULK)[number]]?: unknown } = { ...result };
  for (const field of BULK) delete brief[field];
  return brief;
}
