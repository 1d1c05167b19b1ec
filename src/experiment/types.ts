// Runs as plain data: what is asked, what the host keeps, the panel draws and an experiment file stores.
import type { FaultDetails } from '../base/errors';
import type { Options } from '../base/options';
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
  { kind: 'minimum'; result: MinimizeResult } | { kind: 'eigenvalue'; result: MatrixResult } | NoAnswer;

/** The input was refused, or the run was stopped or died before its first iteration. */
export interface NoAnswer extends FaultDetails {
  kind: 'none';
  reason: 'refused' | 'cancelled' | 'budget' | 'failed';
  message: string;
  /** A problem of a suite whose measurements are not at hand. It counts neither as solved nor as lost. */
  skipped?: boolean;
}

/** Of an option or a constant. */
export type Value = number | boolean | string;

/** Where an objective's run starts. */
export interface Start {
  /** In place of the file's x0. */
  x0?: number[];
  /** In place of the file's values of these variables; where the file has no x0, the variables themselves. */
  named?: Record<string, number>;
  /** A random point around the usual start, from the seed option. */
  scattered?: boolean;
  /** The paper's random point of length about 1, from the seed option. */
  random?: boolean;
}

/** What a run reads. Paths are absolute. */
export interface Input {
  /** The objective or the matrix. Empty for a CUTEst problem. */
  path: string;
  /** The name of a CUTEst problem. */
  cutest?: string;
  /** The folder with the DMN problems' measurements. */
  dataFolder?: string;
  exportName?: string;
  /** M of K x = λ M x. */
  mass?: string;
  /** G of K x = λ G x, for buckling. */
  geometric?: string;
  methodFile?: string;
  /** In place of top-level constants of the objective or the method file. For a CUTEst problem, `n`. */
  constants?: Record<string, Value>;
}

/** Where a run stands among problems × methods × values. A run on its own has none of this. */
export interface Place {
  /** The problem's name. */
  name?: string;
  /** As much of the method file's path as tells it from the others. */
  methodName?: string;
  /** The options that were listed, and the constants that were set. */
  varied?: Record<string, Value>;
  inSuite?: boolean;
}

/** One run, as it is asked for. The editor's history stores these. */
export interface RunRequest extends Input, Place {
  kind: 'minimize' | 'eig';
  start?: Start;
  /** They win over the settings and over a file's own options. */
  overrides: Options;
}

/** Samples of f, for the picture under the charts. */
/** Beside a landscape's values. */
export interface Feasibility {
  /** Positive where a constraint is broken. In a grid, only the inequalities count. */
  excess: Float64Array;
  /** In a grid: left − right, whose zeros are the curve on which the equality holds. */
  equalities: { name: string; values: Float64Array }[];
}

export type Landscape = { values: Float64Array; feasibility?: Feasibility } &
  /** Two variables: `values` row by row, x1 running fastest. */
  (
    | { kind: 'grid'; x1: [number, number]; x2: [number, number]; size: number }
    /** Otherwise: f(solution + t (start − solution)), so t = 0 is the solution and t = 1 the start. */
    | { kind: 'slice'; t: Float64Array }
  );

export interface StoredRun extends Place {
  /** What sets it apart from the experiment's other runs. */
  label: string;
  /** Its number in the plan, from 0, where the experiment has one. */
  index?: number;
  /** A digest of its request, by which a resumed experiment knows it. */
  key?: string;
  /** With the SHA-256 of the problem as it was read and of the method file, and which of the constants are the method's. */
  input: Input & { hash?: string; methodHash?: string; methodConstants?: string[] };
  /** All that the run had, defaults included. Before version 3, only those that were set. */
  options: Options;
  start?: Start;
  /** Where a scattered run began. It tells the variables' units, by which minima are told apart. */
  scatteredTo?: number[];
  /** The number of variables. A suite keeps that of a CUTEst problem, and not x. */
  n?: number;
  /** It had the paper's recipe, options and kind of start, so that its counts compare with those printed there. */
  asInPaper?: boolean;
  matrix?: MatrixSummary;
  trace: Trace;
  outcome: Outcome;
}

/** What was to be run. A shard, or an experiment that was stopped, holds only some of it. */
export interface PlanSummary {
  /** The same for the same request, in whatever folder it is made. */
  id: string;
  runs: number;
  problems: number;
  /** This file holds part I of N, from 1. */
  shard?: [part: number, parts: number];
  /** The SHA-256 of each file of code or data, by its path from the experiment's folder. */
  inputs?: Record<string, string>;
}

/** Runs that are shown together. */
export interface StoredExperiment {
  title: string;
  /** ISO 8601. */
  created: string;
  /** Where the file was written, so that its inputs can be found after a move. */
  folder?: string;
  plan?: PlanSummary;
  runs: StoredRun[];
  landscape?: Landscape;
}
