import type { Observer, RunSummary } from '../solver/types';

export type Quantity =
  | 'largest-algebraic'
  | 'smallest-algebraic'
  | 'largest-magnitude'
  | 'largest-singular'
  | 'largest-real'
  | 'nearest'
  | 'load-factor';

export const QUANTITY_NAMES: Record<Quantity, string> = {
  'largest-algebraic': 'Largest algebraic eigenvalue',
  'smallest-algebraic': 'Smallest algebraic eigenvalue',
  'largest-magnitude': 'Eigenvalue of largest magnitude',
  'largest-singular': 'Largest singular value',
  'largest-real': 'Eigenvalue of largest real part',
  nearest: 'Nearest eigenvalue',
  'load-factor': 'Buckling load factor',
};

export interface EigenResult extends RunSummary {
  quantity: Quantity;
  eigenvalue: number;
  imaginary: number;
  /** ‖Ax − λx‖/‖x‖, from a fresh product. */
  residual: number;
  matvecs: number;
  /** With `check`: the Krylov value from a different start, and the answer's error relative to it. */
  reference?: {
    eigenvalue: number;
    imaginary: number;
    relativeError: number;
    matvecs: number;
    seconds: number;
  };
  /** Of unit length; with a mass, in its norm. */
  vector?: { real: Float64Array; imaginary?: Float64Array };
  /** From the end asked for, with each copy of a repeated value. The fields above describe the first. */
  eigenvalues?: number[];
  imaginaries?: number[];
  residuals?: number[];
  /** Beside `residuals`: each relative to the size of its λx, or λMx. */
  relativeResiduals?: number[];
  /** Beside `eigenvalues`: how far the exact value may be. Without symmetry it is an estimate to first order. */
  errorBounds?: number[];
  /** With `near`: the target, as an eigenvalue. */
  target?: number;
  /** With a mass: √λ/2π. */
  frequencies?: number[];
  /** Beside `eigenvalues`. Left out of the JSON of the command line, as `vector` and `convergence` are. */
  vectors?: { real: Float64Array; imaginary?: Float64Array }[];
  /** Beside `eigenvalues`, where there are several: the iteration's own estimate of the relative error, against the products so far. */
  convergence?: { products: Float64Array; residuals: Float64Array }[];
  /** The inertia of a factor proves that no eigenvalue was missed, or all were found. */
  countProved?: boolean;
}

export interface EigenObserver extends Observer {
  /** With `check`: the answer as it stands before the check starts. */
  onUnchecked?(result: EigenResult): void;
}
