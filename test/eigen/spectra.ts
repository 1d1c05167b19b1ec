// Matrices with known eigenvalues, and the checks that every answer must pass.
import { expect } from 'vitest';
import { Random } from '../../src/base/random';
import type { EigenResult } from '../../src/eigen/types';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';
import { type Rows, table } from '../matrix/files';

export function gaussian(rows: number, columns: number, seed: number): Rows {
  const random = new Random(seed);
  return table(rows, columns, () => random.normal());
}

/** QAQᵀ, for a product Q of three random reflections. */
export function rotated(A: Rows, seed = 1): Rows {
  const n = A.length;
  for (const v of gaussian(3, n, seed)) {
    const weight = 2 / v.reduce((sum, entry) => sum + entry ** 2, 0);
    for (let side = 0; side < 2; side++) {
      const last = A;
      const parts = last.map((row) => weight * row.reduce((sum, entry, j) => sum + entry * v[j], 0));
      A = table(n, n, (i, j) => last[j][i] - parts[j] * v[i]);
    }
  }
  return A;
}

export function withSpectrum(eigenvalues: number[], seed = 1): Rows {
  const n = eigenvalues.length;
  const A = rotated(
    table(n, n, (i, j) => (i === j ? eigenvalues[i] : 0)),
    seed,
  );
  return table(n, n, (i, j) => A[Math.max(i, j)][Math.min(i, j)]);
}

export function spread(count: number, from: number, to: number): number[] {
  return Array.from({ length: count }, (_, k) => from + ((to - from) * k) / (count - 1));
}

export function expectValue(result: EigenResult, expected: number, norm = Math.abs(expected)): void {
  expect(result.status, result.message).toBe('converged');
  expect(Math.abs(result.eigenvalue - expected)).toBeLessThanOrEqual(
    1e-8 * Math.abs(expected) + 1e-13 * norm,
  );
}

/** The vector has unit length, and the residual that is reported. */
export function expectEigenpair(matrix: SparseMatrix, result: EigenResult): void {
  const { real: u, imaginary: v = new Float64Array(u.length) } = result.vector!;
  const { eigenvalue: a, imaginary: b } = result;
  const gap = {
    real: u.map((_, i) => b * v[i] - a * u[i]),
    imaginary: u.map((_, i) => -a * v[i] - b * u[i]),
  };
  matrix.forEach((i, j, real, imaginary) => {
    gap.real[i] += real * u[j] - imaginary * v[j];
    gap.imaginary[i] += real * v[j] + imaginary * u[j];
  });
  const length = (...parts: Float64Array[]): number =>
    parts.reduce((sum, part) => part.reduce((inner, entry) => Math.hypot(inner, entry), sum), 0);
  expect(length(u, v)).toBeCloseTo(1, 10);
  expect(Math.abs(length(gap.real, gap.imaginary) - result.residual)).toBeLessThanOrEqual(
    1e-13 * matrix.norm * matrix.unit,
  );
}

/** A vector's real and imaginary parts, times a matrix. */
function times(matrix: SparseMatrix | undefined, { real, imaginary = new Float64Array(real.length) }) {
  if (!matrix) return [real, imaginary];
  const [u, v] = [new Float64Array(matrix.rows), new Float64Array(matrix.rows)];
  matrix.forEach((i, j, a, b) => {
    u[i] += a * real[j] - b * imaginary[j];
    v[i] += a * imaginary[j] + b * real[j];
  });
  return [u, v];
}

export function expectOrthonormal({ vectors }: EigenResult, mass?: SparseMatrix): void {
  let worst = 0;
  vectors!.forEach((vector, j) => {
    const [u, v] = times(mass, vector);
    vectors!.slice(0, j + 1).forEach(({ real, imaginary }, i) => {
      let [along, across] = [-Number(i === j), 0];
      for (let k = 0; k < u.length; k++) {
        along += real[k] * u[k] + (imaginary?.[k] ?? 0) * v[k];
        across += real[k] * v[k] - (imaginary?.[k] ?? 0) * u[k];
      }
      worst = Math.max(worst, Math.hypot(along, across));
    });
  });
  expect(worst).toBeLessThan(1e-10);
}

/** Each vector has the residual ‖Kx − λMx‖/‖Mx‖ that is reported, to within `rounding`. */
export function expectResiduals(
  matrix: SparseMatrix,
  result: EigenResult,
  rounding: number,
  mass?: SparseMatrix,
): void {
  result.vectors!.forEach((vector, k) => {
    const [[p, q], [u, v]] = [times(matrix, vector), times(mass, vector)];
    const [a, b] = [result.eigenvalues![k], result.imaginaries![k]];
    const gap = p.reduce(
      (sum, _, i) => sum + (p[i] - a * u[i] + b * v[i]) ** 2 + (q[i] - a * v[i] - b * u[i]) ** 2,
      0,
    );
    const size = u.reduce((sum, _, i) => sum + u[i] ** 2 + v[i] ** 2, 0);
    expect(Math.abs(Math.sqrt(gap / size) - result.residuals![k])).toBeLessThanOrEqual(rounding);
  });
}

/** The result lists the `expected` values in order, each to 1e-8 of itself and `floor`. */
export function expectValues(
  result: EigenResult,
  expected: number[],
  floor = 0,
  values = result.eigenvalues!,
): void {
  expect(result.status, result.message).toBe('converged');
  expect(values).toHaveLength(expected.length);
  expected.forEach((value, k) =>
    expect(Math.abs(values[k] - value), `value ${k}`).toBeLessThanOrEqual(1e-8 * Math.abs(value) + floor),
  );
}

/** `size` values with copies, near copies and zeros among them, over up to `decades` of size. */
export function plantedSpectrum(size: number, random: Random, negativeShare: number, decades = 1): number[] {
  const pick = (...choices: number[]): number => choices[Math.floor(random.uniform() * choices.length)];
  const values: number[] = [];
  while (values.length < size) {
    const value =
      random.uniform() < 0.08
        ? 0
        : (random.uniform() < negativeShare ? -1 : 1) * 10 ** (-decades * random.uniform());
    for (let copies = pick(1, 1, 2, 3, 9); copies > 0; copies--)
      values.push(value * (1 + pick(0, 0, 0, 1e-11, 1e-7) * random.uniform()));
  }
  return values.slice(0, size);
}

/** The entries of a grid's Laplacian, with the given `sides`, and all its eigenvalues. A `free` grid has no fixed edge. */
export function gridLaplacian(
  sides: number[],
  free = false,
): { order: number; entries: Rows; values: number[] } {
  const order = sides.reduce((a, b) => a * b);
  const entries: Rows = [];
  for (let i = 0; i < order; i++) {
    let [stride, degree] = [1, 0];
    for (const side of sides) {
      const place = Math.floor(i / stride) % side;
      for (const step of [-1, 1]) {
        const inside = place + step >= 0 && place + step < side;
        if (inside) entries.push([i, i + step * stride, -1]);
        if (inside || !free) degree++;
      }
      stride *= side;
    }
    entries.push([i, i, degree]);
  }
  const waves = (side: number): number[] =>
    Array.from(
      { length: side },
      (_, k) => 4 * Math.sin((Math.PI / 2) * (free ? k / side : (k + 1) / (side + 1))) ** 2,
    );
  const values = sides.reduce(
    (sums, side) => sums.flatMap((sum) => waves(side).map((wave) => sum + wave)),
    [0],
  );
  return { order, entries, values: values.sort((a, b) => a - b) };
}
