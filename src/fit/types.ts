/** The points of a fit. All arrays have one length. */
export interface FitData {
  /** A column for each predictor. */
  x: Float64Array[];
  y: Float64Array;
  /** The standard deviation of each y. */
  sigma?: Float64Array;
  xLabel: string;
  yLabel: string;
}

/**
 * Takes some rows of a Jacobian: a column for each variable, and last the residuals, each filled up to `count`.
 * It may overwrite them.
 */
export type TakeRows = (columns: Float64Array[], count: number) => void;

/** Hands over all rows of the Jacobian at x, in blocks. */
export type Jacobian = (x: Float64Array, take: TakeRows) => void;

/** A Jacobian with its relative error. */
export interface Slopes {
  jacobian: Jacobian;
  error: number;
}

/** The residuals at x, in a fresh array. NaN where they cannot be had. */
export type Residuals = (x: Float64Array) => Float64Array;

export interface FitSummary {
  points?: number;
  degreesOfFreedom?: number;
  rSquared?: number;
  aic?: number;
  /** Where the data have a sigma. */
  reducedChiSquared?: number;
  /** Indices into x of the parameters that the data do not determine. */
  undetermined?: number[];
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
  /** By rising x, with the 95% confidence band where there is one. */
  curve?: { x: Float64Array; y: Float64Array; lower?: Float64Array; upper?: Float64Array };
  /** On the same x: the curve that x0 led to, where another start did better. */
  firstCurve?: Float64Array;
}

/** What a fit or a likelihood adds to its minimum. */
export interface FitDescription {
  /** Beside x; null where a variable is fixed, on a bound or not determined. */
  standardErrors?: (number | null)[];
  covariance?: (number | null)[][];
  correlations?: (number | null)[][];
  fit?: FitSummary;
  /** Left out of the JSON of the command line, as an eigenvector is. */
  plot?: FitPlot;
}

/** A fit's data file. `hashWith` joins its hash to that of the code. */
export interface DataSource {
  path: string;
  hashWith(codeHash: string): string;
}
