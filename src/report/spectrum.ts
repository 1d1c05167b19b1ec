import type { EigenResult } from '../eigen/types';

export interface Eigenvalue {
  real: number;
  imaginary: number;
  /** Of a complex value. */
  modulus?: number;
  residual: number;
  relativeResidual?: number;
  frequency?: number;
}

/** A result's values one by one. One that was stored without the lists has its first. */
export function spectrumOf(result: EigenResult): Eigenvalue[] {
  const values = result.eigenvalues?.length ? result.eigenvalues : [result.eigenvalue];
  return values.map((real, index) => {
    const imaginary = result.imaginaries?.[index] ?? (index === 0 ? result.imaginary : 0);
    return {
      real,
      imaginary,
      modulus: imaginary ? Math.hypot(real, imaginary) : undefined,
      residual: result.residuals?.[index] ?? result.residual,
      relativeResidual: result.relativeResiduals?.[index],
      frequency: result.frequencies?.[index],
    };
  });
}

export type Eigenvector = NonNullable<EigenResult['vector']>;

export function vectorsOf({ vector, vectors }: EigenResult): Eigenvector[] {
  return vectors ?? (vector ? [vector] : []);
}

export function symbolOf({ quantity }: EigenResult): string {
  return quantity === 'largest-singular' ? 'σ' : 'λ';
}
