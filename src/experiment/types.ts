// Runs as plain data: what the host keeps, the panel draws and an experiment file stores.
import type { FaultDetails } from '../base/errors';
import type { Method, Options, Recipe } from '../base/options';
import type { EigenResult } from '../eigen/types';
import type { MatrixSummary } from '../matrix/summary';
import type { MinimizeResult } from '../objective/types';
import type { IterationRecord } from '../solver/types';

/**
 * Iteration records by column, all of one length. `action` holds indices into MEMORY_ACTIONS.
 * `x1` and `x2` are the path of a two-variable objective, and NaN otherwise.
 */
export type Trace = Record<keyof IterationRecord | 'x1' | 'x2', Float64Array>;

export type MatrixResult = EigenResult & { readSeconds: number };

export type Outcome =
  | { kind: 'minimum'; result: MinimizeResult }
  | { kind: 'eigenvalue'; result: MatrixResult }
  | { kind: 'suite'; rows: SuiteRow[]; cancelled: boolean }
  /** No result: the input was refused, or the run was stopped or died before its first iteration. */
  | ({ kind: 'none'; reason: 'refused' | 'cancelled' | 'budget' | 'failed'; message: string } & FaultDetails);

export interface SuiteRow extends Omit<MinimizeResult, 'x'> {
  name: string;
  n: number;
  /** Not run, for the reason in `message`. Its status is `failed`. */
  skipped?: boolean;
  /** The paper's printed counts for this problem and method. */
  paper?: { iterations: number; evaluations: number; aggregations?: number };
  /** The run had the paper's recipe, options and kind of start, so that its counts compare with `paper`. */
  asInPaper?: boolean;
}

/** One column group of a suite's table. */
export interface SuiteSolver {
  method: Method;
  recipe: Recipe;
}

/** Where an objective's run starts. `scattered` is a random point around the usual start, from the seed option. */
export interface Start {
  /** In place of the file's x0. */
  x0?: number[];
  /** In place of the file's values of these variables; where the file has no x0, the variables themselves. */
  named?: Record<string, number>;
  scattered?: boolean;
}

/** Samples of f, for the picture under the charts. */
export type Landscape =
  /** Two variables: `values` row by row, x1 running fastest. */
  | { kind: 'grid'; x1: [number, number]; x2: [number, number]; size: number; values: Float64Array }
  /** Otherwise: f(solution + t (start − solution)), so t = 0 is the solution and t = 1 the start. */
  | { kind: 'slice'; t: Float64Array; values: Float64Array };

export interface StoredRun {
  label: string;
  /** The file's path, and the SHA-256 of what was read. */
  input: { path: string; hash?: string; exportName?: string; mass?: string };
  /** After all layers are merged, with the seed. */
  options: Options;
  start?: Start;
  /** Where a scattered run began. It tells the variables' units, by which minima are told apart. */
  scatteredTo?: number[];
  matrix?: MatrixSummary;
  trace: Trace;
  outcome: Outcome;
}

/** Runs that are shown together. */
export interface StoredExperiment {
  title: string;
  /** ISO 8601. */
  created: string;
  runs: StoredRun[];
  landscape?: Landscape;
}
