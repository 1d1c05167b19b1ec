// A result's values, vectors and residuals, cut down to what a figure can show.
import type { EigenResult } from '../../eigen/types';
import { complexToDigits } from '../numbers';
import { type Eigenvector, spectrumOf, symbolOf, vectorsOf } from '../spectrum';
import { COLUMNS, take, thin } from './thin';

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

const LARGEST_ENTRIES = 5;

export function spectrumPicture(result: EigenResult): Spectrum {
  const values = spectrumOf(result);
  const imaginary = Float64Array.from(values, (value) => value.imaginary);
  const vectors = vectorsOf(result);
  const rows = new Float64Array(vectors[0]?.real.length ?? 0).map((_, i) => i + 1);
  return {
    symbol: symbolOf(result),
    real: Float64Array.from(values, (value) => value.real),
    imaginary: imaginary.some(Boolean) ? imaginary : undefined,
    convergence: result.convergence?.map(({ products, residuals }) => {
      const kept = thin(products, residuals, [0, products.at(-1) ?? 0], COLUMNS);
      return { products: take(products, kept), residuals: take(residuals, kept) };
    }),
    vectors: vectors.map((vector) => vectorPicture(vector, rows)),
  };
}

function vectorPicture({ real, imaginary }: Eigenvector, rows: Float64Array): VectorPicture {
  const entries = imaginary ? real.map((part, i) => Math.hypot(part, imaginary[i])) : real;
  const largest = largestIndices(entries);
  const kept = Uint32Array.from(
    new Set([...thin(rows, entries, [1, rows.length], COLUMNS), ...largest]),
  ).sort();
  return {
    complex: imaginary !== undefined,
    rows: take(rows, kept),
    entries: take(entries, kept),
    largest: largest.map((i) => ({ row: i + 1, text: complexToDigits(real[i], imaginary?.[i] ?? 0, 4) })),
  };
}

function largestIndices(entries: Float64Array): number[] {
  const largest: number[] = [];
  let threshold = 0;
  for (let i = 0; i < entries.length; i++) {
    if (!(Math.abs(entries[i]) > threshold)) continue;
    largest.push(i);
    largest.sort((a, b) => Math.abs(entries[b]) - Math.abs(entries[a])).splice(LARGEST_ENTRIES);
    if (largest.length === LARGEST_ENTRIES) threshold = Math.abs(entries[largest[LARGEST_ENTRIES - 1]]);
  }
  return largest;
}
