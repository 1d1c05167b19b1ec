import type { Loss as LossName } from '../base/options';
import type { Status } from '../solver/types';

/** The points of a fit. All arrays have one length. */
export interface FitData {
  /** A column for each predictor. */
  x: Float64Array[];
  y: Float64Array;
  /** The standard deviation of each y. */
  sigma?: Float64Array;
  /** Sigma comes from weights, and is known only up to a factor. */
  isRelative?: boolean;
  /** Of each point: its line in `file`, or else its index in the user's arrays. Without them, the points are those arrays. */
  places?: Uint32Array;
  /** The file's name. */
  file?: string;
  xLabel: string;
  yLabel: string;
  /** The points outside `data.range`. */
  leftOut?: FitData;
}

export interface Group {
  name: string;
  data: FitData;
}

/**
 * Takes some rows of a Jacobian: a column for each variable, and last the residuals, each filled up to `count`.
 * It may overwrite them. Under a loss the rows are weighted, and `loss` is their part of f.
 */
export type TakeRows = (columns: Float64Array[], count: number, loss?: number) => void;

/** Hands over all rows of the Jacobian at x, in blocks. */
export type Jacobian = (x: Float64Array, take: TakeRows) => void;

/** A Jacobian with its relative error. */
export interface Slopes {
  jacobian: Jacobian;
  error: number;
}

/** The residuals at x, in a fresh array. NaN where they cannot be had. */
export type Residuals = (x: Float64Array) => Float64Array;

/** How far a parameter can move each way before f rises as it should at one standard error. Null for no limit. */
export interface ProfileError {
  index: number;
  below: number | null;
  above: number | null;
}

export interface FitSummary {
  points?: number;
  degreesOfFreedom?: number;
  rSquared?: number;
  aic?: number;
  /** Where the data have a sigma, or are counts. */
  reducedChiSquared?: number;
  /** Indices into x of the parameters that the data do not determine. */
  undetermined?: number[];
  /** The model, where it is one short expression. */
  formula?: string;
  /** The data file's name, and the first and last line that gave a point. */
  file?: string;
  lines?: [number, number];
  /** How many points lie outside `data.range`, and how many a robust loss gives less than half their weight. */
  outsideRange?: number;
  discounted?: number;
  /** The lines, or else the indices, of the points of extreme residual or influence. */
  extremePoints?: number[];
  errors?: 'absolute' | 'scaled';
  /** Where the profile belies a standard error. */
  profileErrors?: ProfileError[];
  /** Where it is not `squares`. */
  loss?: LossName;
  lossScale?: number;
  /** That of `intervals`. */
  level?: number;
  /** The AICs of two fits can be compared if this is the same: it stands for the observations and their noise. */
  aicBasis?: string;
}

/** By rising x, with the 95% confidence band where there is one. */
export interface Curve {
  x: Float64Array;
  y: Float64Array;
  lower?: Float64Array;
  upper?: Float64Array;
}

/** What the picture of a fit shows. Drawing it runs no code. */
export interface FitPlot {
  /** With several predictors `x` holds the observed values and `y` the fitted ones; with `residuals`, indices. */
  kind: 'curve' | 'observed' | 'residuals';
  xLabel: string;
  yLabel: string;
  x: Float64Array;
  y: Float64Array;
  sigma?: Float64Array;
  /** Observed less fitted, not divided by sigma. */
  residuals: Float64Array;
  /** Of each point in the data file. */
  lines?: Float64Array;
  /** Indices of points. */
  extreme?: number[];
  discounted?: number[];
  leftOut?: { x: Float64Array; y: Float64Array; lines?: Float64Array };
  curve?: Curve;
  /** On the same x: the curve that x0 led to, where another start did better. */
  firstCurve?: Float64Array;
  /** Each has the next `points` of the points. */
  groups?: { name: string; points: number; curve?: Curve }[];
}

/** A value for each variable, in the shape of x0. */
export type Shaped<Value> = Value | ArrayLike<Shaped<Value>> | { readonly [name: string]: Shaped<Value> };

/** Null is an open end. */
export type Interval = [low: number | null, high: number | null];

export type DerivedValues = Record<string, { value: number; standardError: number | null }>;

/** What a fit or a likelihood adds to its minimum. */
export interface FitDescription {
  /** Beside x; null where a variable is fixed, on a bound or not determined. */
  standardErrors?: (number | null)[];
  covariance?: (number | null)[][];
  correlations?: (number | null)[][];
  /** Beside x, with the option `intervals`. */
  intervals?: Interval[];
  derived?: DerivedValues;
  fit?: FitSummary;
  /** In the order met. The result's own x then has each parameter's median, and errors only for those that are shared. */
  groups?: GroupResult[];
  /** Indices into x. */
  shared?: number[];
  /** Left out of the JSON of the command line, as an eigenvector is. */
  plot?: FitPlot;
  /** The index, among the points that were fitted, of the one at which the model threw or had no value. */
  faultRow?: number;
}

export type Described = FitDescription & { warnings: string[] };

export interface GroupResult extends Pick<
  FitDescription,
  'standardErrors' | 'intervals' | 'derived' | 'fit'
> {
  name: string;
  status: Status;
  message: string;
  f: number;
  x: number[];
  parameters: Shaped<number>;
  errors: Shaped<number | null>;
}

/** A fit's data file. `hashWith` joins its hash to that of the code. */
export interface DataSource {
  path: string;
  hashWith(codeHash: string): string;
}
