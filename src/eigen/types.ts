import type { Observer, RunSummary } from '../solver/types';

export type Quantity = 'largest-algebraic' | 'smallest-algebraic' | 'largest-magnitude' | 'largest-singular';

export const QUANTITY_NAMES: Record<Quantity, string> = {
  'largest-algebraic': 'Largest algebraic eigenvalue',
  'smallest-algebraic': 'Smallest algebraic eigenvalue',
  'largest-magnitude': 'Eigenvalue of largest magnitude',
  'largest-singular': 'Largest singular value',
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
  /** Of unit length. */
  vector?: { real: Float64Array; imaginary?: Float64Array };
}

export interface EigenObserver extends Observer {
  /** With `check`: the answer as it stands before the check starts. */
  onUnchecked?(result: EigenResult): void;
}
