import type { Remedy } from '../../base/errors';
import type { IterationRecord, Status } from '../types';

/** Where the run stands. */
export interface LoopState {
  /** Of the current point. */
  readonly record: Readonly<IterationRecord>;
  /** The next direction d, and gᵀd. */
  readonly direction: Float64Array;
  readonly slope: number;
}

export type Verdict =
  | { kind: 'end'; status: Status; message: string; remedy?: Remedy }
  /** Go on from the walk's point, which the rule may have changed, with an empty memory. */
  | { kind: 'restart' }
  /**
   * The rule found a better point: it is the walk's last trial. Move there and empty the memory;
   * `curvatures` estimates the Hessian's diagonal. After the last move of a run the memory is left as it is.
   * `hasCorners`: f has shown a corner, so the method should go on as suits those.
   */
  | { kind: 'move'; curvatures?: Float64Array; isLast?: boolean; hasCorners?: boolean };

export const RESTART: Verdict = { kind: 'restart' };

export interface StoppingRule {
  /** Asked at the start and after every iteration. Undefined lets the run go on. */
  judge(state: LoopState): Verdict | undefined;
  /** Asked when a line search has found no step. `retried`: with an empty memory too. */
  stuck(state: LoopState, retried: boolean): Verdict;
  /** The measured value against its threshold, as a phrase, for a run that is cut short. */
  progress(record: Readonly<IterationRecord>): string;
}
