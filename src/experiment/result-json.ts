// The one form of a result that programs get: the command line prints it, and the library and the editor's commands resolve to it.
import type { Options } from '../base/options';
import type { MinimizeResult } from '../objective/types';
import { paperCounts, type PaperCounts } from '../problems/paper-counts';
import type { RunSummary } from '../solver/types';
import { methodLabel } from './labels';
import { observedRate, type Rate } from './rate';
import type { MatrixResult, Outcome, StoredRun, Value } from './types';

/** There is no answer. `refused` tells bad input from a run that was stopped or died. */
export interface NoResult extends RunSummary {
  refused: boolean;
  skipped?: boolean;
}

/** Long arrays, which the experiment file and the exports hold. */
const BULK = ['plot', 'vector', 'vectors', 'convergence'] as const;
type Brief<Result> = Omit<Result, (typeof BULK)[number]>;

export type ResultJson = Brief<MinimizeResult> | Brief<MatrixResult> | NoResult;

/** One of several runs. */
export type RunJson = ResultJson & {
  /** The problem's name and size. */
  name?: string;
  n?: number;
  /** The method's name. */
  label?: string;
  /** The options that were listed, and the constants that were set. */
  varied?: Record<string, Value>;
  rate?: Rate;
  /** The paper's printed counts for this problem and method, and whether this run's compare with them. */
  paper?: PaperCounts;
  asInPaper?: boolean;
};

const NOTHING: Outcome = { kind: 'none', reason: 'cancelled', message: 'Nothing was run.' };
/** In a suite, a problem with no answer has the fields of one. */
const NO_MINIMUM = { f: NaN, gradientNorm: NaN, gradientEvaluations: 0, gradientSource: 'supplied' };

/** A run with no answer still has the fields that every run has; `options` supplies its method and recipe. */
export function resultJson(outcome: Outcome = NOTHING, options: Options = {}): ResultJson {
  if (outcome.kind === 'minimum') return withoutBulk(outcome.result);
  if (outcome.kind === 'eigenvalue') return withoutBulk(outcome.result);
  const { reason, message, location, remedy, skipped } = outcome;
  const { method = 'aggmbfgs', recipe = 'tuned' } = options;
  return {
    status: reason === 'refused' ? 'failed' : reason,
    refused: reason === 'refused',
    message,
    warnings: [],
    method,
    recipe,
    iterations: 0,
    evaluations: 0,
    aggregations: 0,
    seconds: 0,
    location,
    remedy,
    ...(skipped && { skipped }),
  };
}

/** The result, with its place among the other runs if there are any. */
export function runJson(run: StoredRun): RunJson {
  const { name, n = 0, varied, inSuite, asInPaper, input, outcome, options } = run;
  const result = resultJson(outcome, options);
  if (!varied) return result;
  const rate = observedRate(run.trace);
  const paper = input.cutest && !input.methodFile ? paperCounts(input.cutest, result.method) : undefined;
  return {
    name,
    n,
    label: methodLabel(run),
    varied,
    ...(inSuite && outcome.kind === 'none' && NO_MINIMUM),
    ...result,
    ...('x' in result && result.x.length === 0 && { x: undefined }),
    ...(rate && { rate }),
    ...(paper && { paper }),
    ...(asInPaper && { asInPaper }),
  };
}

function withoutBulk<Result extends object>(result: Result): Brief<Result> {
  const brief: Result & { [field in (typeof BULK)[number]]?: unknown } = { ...result };
  for (const field of BULK) delete brief[field];
  return brief;
}
