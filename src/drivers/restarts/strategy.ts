import type { Options } from '../../base/options';
import type { Random } from '../../base/random';
import { clamp } from '../../solver/bounded-walk';
import type { Bounds, Minimum, Problem, StartResult } from '../../solver/types';
import type { SolveSeries } from '../series';
import { scatter } from './scatter';

/** How a search chooses its starts, solves from them, and compares what they find. */
export interface Strategy {
  /** The default of the option, once the first start has run. */
  readonly restarts: number;
  /** Further starts are only tried briefly, and `better` confirms the one that it chooses. */
  readonly confirmsLater: boolean;
  /** `first` does all the searching that the option asks for. */
  readonly searchesByItself?: boolean;
  /** The solve from the user's own start, which is charted. */
  first(x0: Float64Array): Minimum;
  /** `number` counts from 1. */
  furtherStart(random: Random, number: number): Float64Array;
  further(x0: Float64Array): Minimum;
  /** The start that does better than the first, if one does. */
  better(found: Findings): Choice | undefined;
  /** The answer, with whatever else is reported of it. */
  describe?(answer: Minimum, first: Minimum): Minimum;
  /** Whether the difference between two values of f is more than their accuracy. */
  isClearlyBetter(f: number, than: number): boolean;
}

export interface Choice {
  index: number;
  minimum: Minimum;
}

export interface Findings {
  first: Minimum;
  /** By number, with the first as 0. A start that has not run leaves a gap. */
  starts: (StartResult | undefined)[];
  /** The best of the further starts that converged, or if none did, the best of all. */
  best?: Choice;
}

/** A problem that can be solved many times, with nothing carried from one solve to the next. */
export interface Restartable {
  x0: Float64Array;
  bounds?: Bounds;
  /** A fresh problem for one solve. A quiet one drops all console output. */
  problem(options: Options, isQuiet?: boolean): Problem;
  /** A fresh way to sample f, with NaN for any fault. */
  probe(options: Options): (x: Float64Array) => number;
}

/** A start is drawn again, up to this many times, while f has no value there. */
const MOST_DRAWS = 20;
/** Two runs to one minimum agree in f to this share of its size, or of its fall where that is less. */
const AGREEMENT = 1e-8;
const ROUNDING = 1e-14;
/** Where no start is feasible, one is better if it leaves this share of the violation. */
const CLEARLY_NEARER = 0.9;

/** Every start is a whole solve. The answer is the best confirmed minimum, or if there is none, the best point. */
export function plainStrategy(objective: Restartable, series: SolveSeries): Strategy {
  const { options } = series;
  const { x0, bounds } = objective;
  const sign = options.maximize ? -1 : 1;
  const isClearlyBetter = (f: number, than: number): boolean => {
    if (!Number.isFinite(than)) return Number.isNaN(than) || sign * than > 0;
    const fall = Math.abs(series.firstValue - than);
    const size = Math.abs(than);
    return sign * (than - f) > AGREEMENT * Math.min(size, fall) + ROUNDING * (size + Math.min(1, fall));
  };
  return {
    restarts: 0,
    confirmsLater: false,
    first: (start) => series.solve(objective.problem(options), start, { chartScale: 1 }),
    furtherStart(random) {
      const probe = objective.probe(options);
      const draw = (): Float64Array => scatter(bounds ? clamp(x0.slice(), bounds) : x0, bounds, random);
      let start = draw();
      for (let count = 1; count < MOST_DRAWS && !Number.isFinite(probe(start)); count++) start = draw();
      return start;
    },
    further: (start) => series.solve(objective.problem(options, true), start),
    better({ first, best }) {
      if (!best) return undefined;
      const { status, f } = best.minimum;
      if (status === 'converged')
        return first.status !== status || isClearlyBetter(f, first.f) ? best : undefined;
      const [before, now] = [first.violation ?? 0, best.minimum.violation ?? 0];
      if (before > 0 || now > 0) return now < CLEARLY_NEARER * before ? best : undefined;
      const isSettled = first.status === 'converged' || first.status === 'unbounded';
      return !isSettled && isClearlyBetter(f, first.f) ? best : undefined;
    },
    isClearlyBetter,
  };
}
