// The library's public types. They import no driver, so that they stand alone.
import type { FitDescription, FitPlot, FitSummary } from '../fit/types';
import type { GradientSource, Minimum, StartResult } from '../solver/types';

export type { FitPlot, FitSummary, GradientSource, StartResult };

/** Variables as the user writes them: a number, or arrays and objects nested to any depth. */
export type Variables = number | ArrayLike<Variables> | { readonly [name: string]: Variables };

/** A minimum in the user's terms. Results that were stored by version 0.1 have none of the optional fields. */
export interface MinimizeResult extends Omit<Minimum, 'activeNormals'>, FitDescription {
  /** Every call of the user's function, checks included. */
  calls?: number;
  /** The solution in the shape of x0. */
  parameters?: Variables;
  /** Beside x, where the variables have names. */
  names?: string[];
  /** Beside x, where there are bounds or fixed variables. ±Infinity, which is null in JSON, means none. */
  bounds?: { lower: number[]; upper: number[] };
  /** The first x that the solver asked for at which f threw or was NaN. */
  faultPoint?: number[];
}

/** A function to minimise: `f`, with `gradient` if you have it, or `valueAndGradient` in place of both. */
export interface ObjectiveFunctions {
  /** `x` is a fresh array, which the function may keep or change. */
  f?: (x: number[]) => number;
  gradient?: (x: number[]) => ArrayLike<number>;
  /** Fills `g`, which starts as zeros, and returns f. Both arrays are reused between calls. */
  valueAndGradient?: (x: Float64Array, g: Float64Array) => number;
}
