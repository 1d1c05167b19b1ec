import type { FaultDetails } from '../base/errors';
import type { Method, Recipe } from '../base/options';
import type { ConstraintResult, Constraints } from './constraints';

export type Status = 'converged' | 'stalled' | 'unbounded' | 'infeasible' | 'budget' | 'cancelled' | 'failed';

export type GradientSource = 'supplied' | 'automatic' | 'differences';

/** The box lower ≤ x ≤ upper. ±Infinity means no bound, and equal bounds fix a variable. */
export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/**
 * A function to minimise, or with the option `maximize` to maximise. The arrays belong to the solver: do not keep them, and do not change x.
 * Any member may throw an EvaluationError, which ends the run as `failed` with its best point.
 */
export interface Problem {
  /** No member is called outside them. */
  readonly bounds?: Bounds;
  /** `solve` ignores them: `SolveSeries.solve` hands such a problem to the driver for constraints. */
  readonly constraints?: Constraints;
  /** What messages call the variables, in place of x[0], x[1], … */
  readonly names?: readonly string[];
  /** The gradient comes from values of f, so it sees no more than they do. */
  readonly gradientIsEstimated?: boolean;
  /** The gradient reuses no work of `value`. */
  readonly gradientStandsAlone?: boolean;
  /** For the result. Both can change during a solve. */
  readonly gradientSource?: GradientSource;
  readonly warnings?: readonly string[];
  /**
   * f(x). NaN or Infinity rejects the trial point. `exploring`: the point is not on the way to the minimum but
   * one that a review chose, where a fault only shows that f's domain has ended.
   */
  value(x: Float64Array, exploring?: boolean): number;
  /** Fills g. Always follows a `value` call at the same x, whose work it may reuse. */
  gradient(x: Float64Array, g: Float64Array): void;
  /**
   * Checks g at the start, and again before `converged` or `stalled` is reported. `replaced` says that
   * gradients now come from another source, so the solver asks again and carries on.
   */
  audit?(x: Float64Array, f: number, g: Float64Array): 'sound' | 'replaced';
  /** Told that f has many jumps of this height. True if its gradients will from now on be slopes across them. */
  coarsen?(jump: number): boolean;
  /** Near a corner: has any differences take these short steps from now on, or with none their own again. */
  sharpen?(steps: Float64Array | undefined): void;
}

export const MEMORY_ACTIONS = [
  'none',
  'added',
  'replaced',
  'aggregated',
  'rejected',
  'dropped',
  'restarted',
] as const;

/**
 * What the memory did with an iteration's pair. `replaced`: it took the place of a parallel pair.
 * `rejected`: an aggregation failed its check, and the oldest pair went if the memory was full.
 */
export type MemoryAction = (typeof MEMORY_ACTIONS)[number];

export function isAggregation(action: MemoryAction): boolean {
  return action === 'aggregated' || action === 'replaced';
}

/** One iteration; number 0 is the start. A field that does not apply is NaN. */
export interface IterationRecord {
  iteration: number;
  f: number;
  /** ‖g‖∞ */
  gradientNorm: number;
  /** ‖g‖₂ */
  gradientNorm2: number;
  /** The line search's α. */
  step: number;
  /** So far. */
  evaluations: number;
  gradientEvaluations: number;
  /** Since the start of the solve. */
  seconds: number;
  /** Pairs stored after this iteration. */
  pairs: number;
  action: MemoryAction;
  /** The pair that was dependent, counting from 0 for the oldest. */
  pair: number;
  /** Its step's distance from the span of the later steps, relative to its length. */
  dependence: number;
  /** Matrices: the eigenvalue so far (its modulus where it is complex). */
  estimate: number;
  /** Matrices: ‖Ax − λx‖/‖x‖ so far. */
  residual: number;
  /** With constraints: the largest violation, in that constraint's units. */
  violation: number;
}

export interface Observer {
  /** The solver reuses both arguments: copy what you keep. */
  onIteration?: (record: Readonly<IterationRecord>, x: Float64Array) => void;
  /** Asked before each evaluation. True ends the run as `cancelled`. */
  cancelled?(): boolean;
}

/** What every run reports. */
export interface RunSummary extends FaultDetails {
  status: Status;
  /** The measured value against its threshold, and what to try next if it went wrong. */
  message: string;
  warnings: string[];
  method: Method;
  /** The name of the file that took the place of that method, or of parts of it. */
  methodFile?: string;
  recipe: Recipe;
  iterations: number;
  /** The points at which the solver asked for f. */
  evaluations: number;
  aggregations: number;
  seconds: number;
}

/** One start of a search with `restarts`, and where it ended. */
export interface StartResult {
  x0: number[];
  status: Status;
  f: number;
  x: number[];
  evaluations: number;
  /** As in a `Minimum`. */
  violation?: number;
}

/** The result of a solve, and of any driver. Results that earlier versions stored may lack the optional fields. */
export interface Minimum extends RunSummary {
  f: number;
  x: number[];
  /** ‖g‖∞ at x; with bounds, of the projected gradient. */
  gradientNorm: number;
  gradientEvaluations: number;
  gradientSource: GradientSource;
  /** Those of the evaluations that went into confirming the minimum, or finding out why there is none. */
  reviewEvaluations?: number;
  /** With bounds: the variables that end on one. Fixed variables are not listed. */
  activeBounds?: { index: number; side: 'lower' | 'upper' }[];
  /** With constraints: each of them at x, depth first. */
  constraints?: ConstraintResult[];
  /** Only where x is not feasible: the largest violation of a constraint, in that constraint's units. */
  violation?: number;
  /** The gradients of the active constraints, each beside x, for standard errors. They may be dependent. */
  activeNormals?: number[][];
  /** Beside x, where a review measured it: about how far each variable may be from the exact minimum. */
  accuracy?: number[];
  /** With restarts: every start, x0 first, and the index of the one that gave the answer. */
  starts?: StartResult[];
  bestStart?: number;
}
