// The one road from an objective to its result, for files, CUTEst problems and library calls.
import type { Options } from '../base/options';
import {
  effectiveOptions,
  resolveOptions,
  unusedOptionWarnings,
  withDefaults,
} from '../base/resolve-options';
import { Search } from '../drivers/restarts/search';
import { plainStrategy } from '../drivers/restarts/strategy';
import { SolveSeries } from '../drivers/series';
import { describeLikelihood } from '../fit/likelihood';
import type { Minimum, Observer } from '../solver/types';
import type { LoadedObjective, MinimizeResult } from './types';

/** Runs every start on the calling thread. `overrides` win over the objective's own options. */
export function solveObjective(
  objective: LoadedObjective,
  overrides?: Options,
  observer?: Observer,
): MinimizeResult {
  const run = new Minimization(objective, { overrides }, observer);
  run.search.runFirst(objective.x0);
  run.search.runPending();
  return run.finish();
}

/** One run of an objective, for a caller that takes its search step by step. */
export class Minimization {
  /** Every option that has an effect, with its value. */
  readonly options: Options;
  readonly search: Search;
  readonly series: SolveSeries;
  private readonly warnings: string[];

  /** Later wins: `settings`, the objective's own options, `overrides`. */
  constructor(
    readonly objective: LoadedObjective,
    { settings, overrides }: { settings?: Options; overrides?: Options },
    observer?: Observer,
  ) {
    const options = resolveOptions(withDefaults(settings, objective.options, overrides), objective.x0.length);
    const series = (this.series = new SolveSeries(options, observer));
    const strategy = objective.strategy?.(series) ?? {
      ...plainStrategy(objective, series),
      describe: (answer: Minimum) =>
        options.likelihood ? describeLikelihood(objective, answer, options) : answer,
    };
    if (!objective.strategy) options.restarts ??= 0;
    this.search = new Search(strategy, series);
    this.options = effectiveOptions(options, 'objective');
    this.warnings = unusedOptionWarnings({ ...objective.options, ...overrides }, options, 'objective');
  }

  finish(): MinimizeResult {
    return this.resultOf(this.search.finish());
  }

  /** An answer of the search in the user's terms, with the costs of the whole run so far. */
  resultOf({ activeNormals: _, ...answer }: Minimum): MinimizeResult {
    const { names, bounds, shape, log, warnings } = this.objective;
    const { budget } = this.series;
    return {
      ...answer,
      ...budget.counts,
      warnings: [...warnings, ...this.warnings, ...answer.warnings],
      calls: log.calls,
      seconds: budget.seconds,
      parameters: shape.parameters(answer.x),
      ...(names && { names }),
      ...(bounds && { bounds: { lower: Array.from(bounds.lower), upper: Array.from(bounds.upper) } }),
      ...(log.faultPoint && { faultPoint: log.faultPoint }),
    };
  }
}
