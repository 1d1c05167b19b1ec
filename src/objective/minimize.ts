// The one road from an objective to its result, for files, CUTEst problems and library calls.
import type { Options } from '../base/options';
import {
  effectiveOptions,
  resolveOptions,
  unusedOptionWarnings,
  withDefaults,
} from '../base/resolve-options';
import { idleOptionWarnings, optionsInUse } from '../drivers/constraints/options';
import { Search } from '../drivers/restarts/search';
import { plainStrategy } from '../drivers/restarts/strategy';
import { SolveSeries } from '../drivers/series';
import { deriveQuantities } from '../fit/derived';
import { idleFitOptions } from '../fit/options';
import { describeLikelihood } from '../fit/likelihood';
import type { OwnMethod } from '../methods/own-method';
import type { Minimum, Observer } from '../solver/types';
import type { LoadedObjective } from './define';
import type { MinimizeResult } from './types';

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

/** The same with a method file, which may be async. */
export async function solveWithMethod(
  objective: LoadedObjective,
  method: OwnMethod,
  overrides?: Options,
  observer?: Observer,
): Promise<MinimizeResult> {
  const run = new Minimization(objective, { overrides, method }, observer);
  await run.step(() => run.search.runFirst(objective.x0));
  await run.runPending();
  return run.step(() => run.finish());
}

/** One run of an objective, for a caller that takes its search step by step. */
export class Minimization {
  /** Every option that has an effect, with its value. */
  readonly options: Options;
  readonly search: Search;
  readonly series: SolveSeries;
  private readonly warnings: string[];

  /** Later wins: `settings`, the objective's own options, the method file's, `overrides`. */
  constructor(
    readonly objective: LoadedObjective,
    { settings, overrides, method }: { settings?: Options; overrides?: Options; method?: OwnMethod },
    observer?: Observer,
  ) {
    const layers = [method?.defaults, settings, objective.options, method?.options, overrides];
    const options = resolveOptions(withDefaults(...layers), objective.x0.length);
    const series = (this.series = new SolveSeries(options, observer, method));
    const strategy = objective.strategy?.(series) ?? {
      ...plainStrategy(objective, series),
      describe: (answer: Minimum) =>
        options.likelihood ? describeLikelihood(objective, answer, series) : answer,
    };
    if (!objective.strategy) options.restarts ??= 0;
    this.search = new Search(strategy, series);
    const inUse = (given: Options): Options => {
      const left = method?.inUse(given) ?? given;
      return objective.hasConstraints ? optionsInUse(left) : left;
    };
    this.options = effectiveOptions(inUse(options), 'objective');
    const chosen = { ...objective.options, ...method?.options, ...overrides };
    this.warnings = [
      ...unusedOptionWarnings(inUse(chosen), options, 'objective'),
      ...(objective.hasConstraints ? idleOptionWarnings(chosen) : []),
      ...(method?.idleOptions(overrides) ?? []),
      ...idleFitOptions(chosen, options, objective.strategy !== undefined),
    ];
  }

  /** Takes a step of the search, and waits wherever the method is async. */
  async step<T>(step: () => T): Promise<T> {
    const { method } = this.series;
    return method ? method.journal.complete(step) : step();
  }

  /** The further starts that are left, one after another. `onBest` hears of each that is the best so far. */
  async runPending(onBest?: () => void): Promise<void> {
    const { search } = this;
    for (const k of search.pending)
      if (search.canGoOn && (await this.step(() => search.runFurther(k)))) onBest?.();
  }

  finish(): MinimizeResult {
    const answer: MinimizeResult = this.search.finish();
    // Each group has its own.
    if (answer.groups) return this.resultOf(answer);
    const { warnings, ...derived } = deriveQuantities(this.objective, answer);
    return this.resultOf({ ...answer, ...derived, warnings: [...answer.warnings, ...warnings] });
  }

  /** An answer of the search in the user's terms, with the costs of the whole run so far. */
  resultOf({ activeNormals: _, ...answer }: Minimum): MinimizeResult {
    const { names, bounds, shape, log, warnings } = this.objective;
    const { budget } = this.series;
    return {
      ...answer,
      ...budget.counts,
      warnings: [...warnings, ...this.warnings, ...(this.series.method?.warnings ?? []), ...answer.warnings],
      calls: log.calls,
      seconds: budget.seconds,
      parameters: shape.parameters(answer.x),
      ...(names && { names }),
      ...(bounds && { bounds: { lower: Array.from(bounds.lower), upper: Array.from(bounds.upper) } }),
      ...(log.faultPoint && { faultPoint: log.faultPoint }),
    };
  }
}
