// What the page draws from a result. These are large, so the host sends them once for each result.
import type { EigenResult } from '../eigen/types';
import type { FitPlot } from '../objective/types';

export interface Pictures {
  fit?: FitPicture;
  spectrum?: Spectrum;
}

export interface FitPicture extends FitPlot {
  /** How many points the data have. The arrays may hold a sample of them. */
  total: number;
}

export interface Spectrum {
  /** λ or σ. */
  symbol: string;
  real: Float64Array;
  /** Left out where every value is real. */
  imaginary?: Float64Array;
  convergence?: EigenResult['convergence'];
  /** Beside the values. A saved experiment may have none. */
  vectors: VectorPicture[];
}

/** A vector's entries, or their moduli if it is complex, thinned to what a chart can show. */
export interface VectorPicture {
  complex: boolean;
  /** Counting from 1, as in the matrix's file. */
  rows: Float64Array;
  entries: Float64Array;
  largest: { row: number; text: string }[];
}
