import type { Options } from '../base/options';
import type { Derive } from '../fit/derived';
import type { DataSource, FitDescription, FitPlot, FitSummary } from '../fit/types';
import type { GradientSource, Minimum, StartResult } from '../solver/types';
import type { Layout } from './layout';
import type { Restartable, Strategy } from '../drivers/restarts/strategy';
import type { SolveSeries } from '../drivers/series';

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

export type { CompiledFile as CompiledObjective, FileSource as ObjectiveSource } from '../loader/types';

/** A function to minimise: `f`, with `gradient` if you have it, or `valueAndGradient` in place of both. */
export interface ObjectiveFunctions {
  /** `x` is a fresh array, which the function may keep or change. */
  f?: (x: number[]) => number;
  gradient?: (x: number[]) => ArrayLike<number>;
  /** Fills `g`, which starts as zeros, and returns f. Both arrays are reused between calls. */
  valueAndGradient?: (x: Float64Array, g: Float64Array) => number;
}

/** What has happened in the calls of one objective, over all its solves. */
export interface CallLog {
  /** Of the function that gives values. */
  calls: number;
  /** Of the points on the way from the user's start: the one at which a function threw, or else the first NaN. */
  faultPoint?: number[];
}

export interface LoadedObjective extends Layout, Restartable {
  /** The file's own options. */
  options: Options;
  exportName: string;
  /** What reading the objective gave cause for. */
  warnings: string[];
  log: CallLog;
  data?: DataSource;
  /** f alone, with its console output dropped. */
  value(x: Float64Array): number;
  /** f and any supplied gradient, with their console output and no other call. */
  callOnce(x: Float64Array): number;
  /** A model's f, with `before` called just before the model is for each point. For a debugger. */
  callEach?(x: Float64Array, before: (row: number) => void): number;
  derive?: Derive;
  /** Where it has a way of its own to be solved, as a fit does. */
  strategy?(series: SolveSeries): Strategy;
}
