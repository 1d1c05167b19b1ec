import type { EigenResult } from '../eigen/types';
import { complexInFull, inFull } from './numbers';

const DIGITS = { ofDouble: 17, derived: 7, unconverged: 3 };

export interface Eigenvalue {
  real: number;
  imaginary: number;
  /** Of a complex value. */
  modulus?: number;
  residual: number;
  relativeResidual?: number;
  errorBound?: number;
  converged: boolean;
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
      errorBound: result.errorBounds?.[index],
      converged: result.status === 'converged',
      frequency: result.frequencies?.[index],
    };
  });
}

/** To the digits that its error bound leaves, and at most so many. */
export function valueText(
  { real, imaginary, errorBound, converged }: Eigenvalue,
  most = DIGITS.ofDouble,
): string {
  return complexInFull(
    settled(real, errorBound, most, converged),
    settled(imaginary, errorBound, most, converged),
  );
}

export function derivedText(value: Eigenvalue, name: 'modulus' | 'frequency'): string | undefined {
  const { real, errorBound = 0, converged, [name]: derived } = value;
  if (derived === undefined) return undefined;
  // √λ has half of λ's relative error, and is 0 where λ may be.
  const bound =
    name === 'modulus' ? errorBound : real <= errorBound ? derived : (derived * errorBound) / real / 2;
  return inFull(settled(derived, bound, DIGITS.derived, converged));
}

/** The last digit kept is worth at least the bound. Only a converged value is shown as 0 for lying within that of 0. */
function settled(value: number, bound = 0, most: number, converged: boolean): number {
  if (converged && Math.abs(value) <= bound) return 0;
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.ceil(Math.log10(bound)) + 1;
  return Number(
    value.toPrecision(Math.max(converged ? 1 : DIGITS.unconverged, digits < most ? digits : most)),
  );
}

export type Eigenvector = NonNullable<EigenResult['vector']>;

export function vectorsOf({ vector, vectors }: EigenResult): Eigenvector[] {
  return vectors ?? (vector ? [vector] : []);
}

export function symbolOf({ quantity }: EigenResult): string {
  return quantity === 'largest-singular' ? 'σ' : 'λ';
}
