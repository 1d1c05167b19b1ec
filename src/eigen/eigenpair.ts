import { QuarticKernels } from '../linalg/quartic';
import type { Vectors } from '../linalg/vectors';
import type { Halt } from '../solver/budget';
import type { Status } from '../solver/types';
import type { EigenResult } from './types';

export interface Ending {
  status: Status;
  /** The measured value against its threshold. */
  message: string;
}

export type Eigenvector = NonNullable<EigenResult['vector']>;
export type Convergence = NonNullable<EigenResult['convergence']>[number];

/** In the matrix's own units. */
export interface Eigenpair extends Pick<EigenResult, 'eigenvalue' | 'imaginary' | 'residual' | 'vector'> {
  relativeResidual: number;
  /** The matrix has an eigenvalue this close, rounding included. Without symmetry it is an estimate to first order. */
  errorBound: number;
  convergence?: Convergence;
}

/** What a search of the matrix found, from the end asked for. It has at least one pair. */
export interface Spectrum extends Ending {
  pairs: Eigenpair[];
  warnings: string[];
  countProved?: boolean;
  /** Krylov–Schur found it, whichever method was chosen. */
  byKrylov?: boolean;
}

/** Against the eigenvalue's size, or against the matrix's norm where the eigenvalue is within `rounding` of 0. */
export function relativeTo(residual: number, size: number, rounding: number, norm: number): number {
  return residual && residual / (size > rounding ? size : norm);
}

/** Divides x by `length`, makes its largest entry positive, and returns a copy outside the workspace. */
export function exportVector(
  vectors: Vectors,
  x: Float64Array,
  complex: boolean,
  length = vectors.norm(x),
): Eigenvector {
  if (!complex) {
    const { least, greatest } = new QuarticKernels(vectors).survey(1, x);
    vectors.scale(x, (greatest < -least ? -1 : 1) / length, x);
    return { real: x.slice() };
  }
  turnPeakPositive(x, 1 / length);
  const real = new Float64Array(x.length / 2);
  const imaginary = new Float64Array(real.length);
  for (let i = 0; i < real.length; i++) {
    real[i] = x[2 * i];
    imaginary[i] = x[2 * i + 1];
  }
  return { real, imaginary };
}

/** Multiplies a complex vector by `factor`, and by the phase that makes its largest entry positive. */
export function turnPeakPositive(x: Float64Array, factor: number): void {
  let peak = 0;
  for (let i = 2; i < x.length; i += 2) {
    if (x[i] ** 2 + x[i + 1] ** 2 > x[peak] ** 2 + x[peak + 1] ** 2) peak = i;
  }
  const size = Math.hypot(x[peak], x[peak + 1]);
  const cosine = (factor * x[peak]) / size;
  const sine = (factor * x[peak + 1]) / size;
  for (let i = 0; i < x.length; i += 2) {
    const real = x[i];
    x[i] = cosine * real + sine * x[i + 1];
    x[i + 1] = cosine * x[i + 1] - sine * real;
  }
}

export function importVector(x: Float64Array, { real, imaginary }: Eigenvector): Float64Array {
  if (!imaginary) x.set(real);
  else {
    for (let i = 0; i < real.length; i++) {
      x[2 * i] = real[i];
      x[2 * i + 1] = imaginary[i];
    }
  }
  return x;
}

export function isCutShort({ status }: Ending): boolean {
  return status === 'budget' || status === 'cancelled';
}

/** How a run that has not converged ends. `progress` is the measured value against its threshold. */
export function cutShort(halt: Halt | undefined, progress: string, advice: string): Ending {
  if (!halt) return { status: 'stalled', message: `No more progress is made, with ${progress}. ${advice}` };
  return halt.ending(progress);
}
