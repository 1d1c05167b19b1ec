import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import { clamped } from '../../objective/layout';
import { describeLikelihood } from '../../objective/likelihood';
import type { LoadedObjective, MinimizeResult, StartResult } from '../../objective/types';
import type { Descent, Descents } from './descents';
import { scatter } from './scatter';

/** What differs between the search for a plain f's best minimum and that for a fit's. */
export interface Strategy {
  /** The default of the option, once the first start has run. */
  readonly restarts: number;
  /** Further starts are only scouted, and `better` confirms the one that it chooses. */
  readonly confirmsLater: boolean;
  /** The run from the user's own start, which is charted. */
  first(x0: Float64Array, descents: Descents): Descent;
  furtherStart(x0: Float64Array, random: Random): Float64Array;
  further(x0: Float64Array, descents: Descents): Descent;
  /** The start that does better than the first, if one does. */
  better(found: Findings, descents: Descents): Choice | undefined;
  /** What is reported besides the minimum. */
  describe(answer: Descent, first: Descent): Partial<MinimizeResult>;
  /** Whether the difference between two values of f is more than their accuracy. */
  isClearlyBetter(f: number, than: number, descents: Descents): boolean;
}

export interface Choice {
  index: number;
  descent: Descent;
}

export interface Findings {
  first: Descent;
  /** By number, with the first as 0. A start that has not run leaves a gap. */
  starts: (StartResult | undefined)[];
  /** The best of the further starts that converged. */
  best?: Choice;
}

/** A start is drawn again, up to this many times, while f has no value there. */
const MOST_DRAWS = 20;
/** Two runs to one minimum agree in f to this share of its size, or of its fall where that is less. */
const AGREEMENT = 1e-8;
const ROUNDING = 1e-14;

/** Every start is a whole run, and the best confirmed minimum is the answer. */
export function plainStrategy(objective: LoadedObjective, options: Options): Strategy {
  const sign = options.maximize ? -1 : 1;
  const isClearlyBetter = (f: number, than: number, { firstValue }: Descents): boolean => {
    if (!Number.isFinite(than)) return Number.isNaN(than) || sign * than > 0;
    const fall = Math.abs(firstValue - than);
    const size = Math.abs(than);
    return sign * (than - f) > AGREEMENT * Math.min(size, fall) + ROUNDING * (size + Math.min(1, fall));
  };
  return {
    restarts: 0,
    confirmsLater: false,
    first: (x0, descents) => descents.run(objective.problem(options), x0, { chartScale: 1 }),
    furtherStart(x0, random) {
      const probe = objective.probe(options);
      const draw = (): Float64Array => scatter(clamped(x0, objective.bounds), objective.bounds, random);
      let start = draw();
      for (let count = 1; count < MOST_DRAWS && !Number.isFinite(probe(start)); count++) start = draw();
      return start;
    },
    further: (x0, descents) => descents.run(objective.problem(options, true), x0),
    better: ({ first, best }, descents) =>
      best && (first.status !== 'converged' || isClearlyBetter(best.descent.f, first.f, descents))
        ? best
        : undefined,
    describe: (answer) => (options.likelihood ? describeLikelihood(objective, answer, options) : {}),
    isClearlyBetter,
  };
}
