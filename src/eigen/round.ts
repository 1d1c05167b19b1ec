import type { Basis } from '../linalg/basis';
import type { Accuracy } from './accuracy';
import type { Convergence, Ending } from './eigenpair';
import type { Operator } from './operator';
import type { ProductCounter } from './product-counter';

/** One random start's share in a search for several eigenvalues. It sees at most one copy of each, but for rounding. */
export interface Round {
  operator: Operator;
  accuracy: Accuracy;
  /** The eigenvectors so far, which the round stays orthogonal to. */
  locked: Basis;
  /** How many more are known to be needed; at least 1. */
  needed: number;
  /** Where the wanted θ are not the largest: the more one is wanted, the higher. Only Lanczos's method can follow it. */
  rank?: (theta: number) => number;
  /** Takes an eigenvector, and may change it. */
  lock(z: Float64Array, theta: number, residual: number, convergence: Convergence): void;
  /** Says that the round is not slow, though it has locked nothing. */
  noteProgress(): void;
  /** Whether an eigenvalue of at least θ would be among those asked for, and this round can still resolve it. */
  wants(theta: number): boolean;
}

/** Starts from x. If it is cut short, it says how, and leaves in x the vector that it was working on. */
export type RoundMethod = (round: Round, x: Float64Array, counter: ProductCounter) => Ending | undefined;
