import { InputError } from '../../src/base/errors';
import { readMatrix } from '../../src/matrix/read';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';

export type Rows = number[][];

/** A file with the banner words after "matrix", then these lines. */
export function mtx(kind: string, ...lines: string[]): string {
  return `%%MatrixMarket matrix ${kind}\n${lines.join('\n')}\n`;
}

export function read(contents: string | Uint8Array): Promise<SparseMatrix> {
  return readMatrix(typeof contents === 'string' ? Buffer.from(contents) : contents, { name: 'a.mtx' });
}

export async function refusal(contents: string | Uint8Array): Promise<InputError> {
  try {
    await read(contents);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error('The file was read.');
}

export function dense(matrix: SparseMatrix, part: 'real' | 'imaginary' = 'real'): Rows {
  const rows = table(matrix.rows, matrix.columns, () => 0);
  matrix.forEach((i, j, real, imaginary) => (rows[i][j] += part === 'real' ? real : imaginary));
  return rows;
}

export function table(rows: number, columns: number, entry: (i: number, j: number) => number): Rows {
  return Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
}

export function fromComplex(real: Rows, imaginary: Rows): Promise<SparseMatrix> {
  const lines = real[0].flatMap((_, j) => real.map((row, i) => `${row[j]} ${imaginary[i][j]}`));
  return read(mtx('array complex general', `${real.length} ${real[0].length}`, lines.join('\n')));
}

/** A square matrix from [row, column, value], counting from 0. */
export function fromEntries(order: number, entries: number[][]): Promise<SparseMatrix> {
  const lines = entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}`);
  return read(mtx('coordinate real general', `${order} ${order} ${entries.length}`, lines.join('\n')));
}

/** A Toeplitz matrix, from its diagonals by their distance to the right of the main one. */
export function banded(order: number, diagonals: Record<number, number>): Promise<SparseMatrix> {
  const entries = Object.entries(diagonals).flatMap(([offset, value]) =>
    Array.from({ length: order }, (_, i) => [i, i + Number(offset), value]),
  );
  return fromEntries(
    order,
    entries.filter(([, j]) => j >= 0 && j < order),
  );
}
