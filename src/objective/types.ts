import type { Options } from '../base/options';
import type { FitPlot, FitSummary } from '../fit/types';
import type { GradientSource, Minimum, StartResult } from '../solver/types';
import type { Layout } from './layout';
import type { Restartable, Strategy } from '../drivers/restarts/strategy';
import type { SolveSeries } from '../drivers/series';

export type { FitPlot, FitSummary, GradientSource, StartResult };

/** Variables as the user writes them: a number, or arrays and objects nested to any depth. */
export type Variables = number | ArrayLike<Variables> | { readonly [name: string]: Variables };

/** A minimum in the user's terms. Results that were stored by version 0.1 have none of the optional fields. */
export interface MinimizeResult extends Minimum {
  /** Every call of the user's function, checks included. */
  calls?: number;
  /** The solution in the shape of x0. */
  parameters?: Variables;
  /** Beside x, where the variables have names. */
  names?: string[];
  /** Beside x, where there are bounds or fixed variables. ±Infinity, which is null in JSON, means none. */
  bounds?: { lower: number[]; upper: number[] };
  /** Beside x; null where a variable is fixed, on a bound or not determined. */
  standardErrors?: (number | null)[];
  covariance?: (number | null)[][];
  correlations?: (number | null)[][];
  fit?: FitSummary;
  /** Left out of the JSON of the command line, as an eigenvector is. */
  plot?: FitPlot;
  /** The first x that the solver asked for at which f threw or was NaN. */
  faultPoint?: number[];
}

/** An objective file, as the user has it now. */
export interface ObjectiveSource {
  /** Absolute. Imports resolve from its folder. An untitled file gets a name in the workspace folder. */
  path: string;
  /** Unsaved text by absolute path, for this file and its imports. It wins over the disk. */
  unsaved?: Record<string, string>;
}

/** An objective file with its imports, as JavaScript. Plain data, so it can pass between threads. */
export interface CompiledObjective {
  path: string;
  /** The file's text as it was compiled. */
  text: string;
  /** SHA-256, in hex, of the file and then its imports outside node_modules. */
  hash: string;
  /** A script that defines each module through the variable `__host` (see module/registry.ts). */
  code: string;
  /** From `code` to the user's files, whose paths are absolute. JSON. */
  sourceMap: string;
  /** The text of large JSON imports, which `code` asks for by number. */
  data: string[];
  /** CommonJS files that `code` requires, by path, ready for tracing. It need not have them all. */
  rewritten: Record<string, string | undefined>;
  /** The file and its imports outside node_modules, by absolute path. */
  files?: string[];
  /** The source's unsaved text, for a data file. */
  unsaved?: Record<string, string>;
  /** The file has no exports, so all its top-level declarations stand in for them. */
  exportsNothing?: boolean;
  /** The exports that the file's own code reads. */
  usedExports?: string[];
  /** The built compiler, for an ES module that a package requires while it runs. */
  compilerPath?: string;
}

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
  /** A fit's data file. `hashWith` joins its hash to that of the code. */
  data?: { path: string; hashWith(codeHash: string): string };
  /** f alone, with its console output dropped. */
  value(x: Float64Array): number;
  /** f and any supplied gradient, with their console output and no other call. */
  callOnce(x: Float64Array): number;
  /** Where it has a way of its own to be solved, as a fit does. */
  strategy?(series: SolveSeries): Strategy;
}
