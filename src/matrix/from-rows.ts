import { InputError } from '../base/errors';
import { counted } from '../base/format';
import { Workspace } from '../linalg/workspace';
import { assemble } from './assemble';
import type { Header } from './header';
import { LIMITS } from './limits';
import type { SparseMatrix } from './sparse-matrix';
import { allocateTriplets } from './triplets';

/** A matrix from its rows, such as [[2, 1], [1, 2]]. */
export function matrixFromRows(rows: ArrayLike<number>[]): SparseMatrix {
  const columns = Array.isArray(rows) ? lengthOf(rows[0]) : 0;
  if (columns === 0)
    throw new InputError('A matrix must be an array of rows of numbers, such as [[2, 1], [1, 2]].');
  const entries = rows.length * columns;
  if (entries > LIMITS.entries || Math.max(rows.length, columns) > LIMITS.order) {
    throw new InputError(
      `The matrix is ${rows.length} × ${columns}, past the limit of ${counted(LIMITS.order, 'row')} or columns ` +
        `and ${counted(LIMITS.entries, 'entry', 'entries')}.`,
    );
  }

  const header: Header = {
    format: 'array',
    field: 'real',
    symmetry: 'general',
    rows: rows.length,
    columns,
    entries,
  };
  const triplets = allocateTriplets(new Workspace(), header);
  for (const [i, row] of rows.entries()) {
    if (lengthOf(row) !== columns) {
      throw new InputError(
        `rows[${i}] has ${counted(lengthOf(row), 'entry', 'entries')}, but rows[0] has ${columns}.`,
      );
    }
    for (let j = 0; j < columns; j++) {
      const value = row[j];
      if (!Number.isFinite(value)) {
        const shown = typeof value === 'number' ? value : `of type ${typeof value}`;
        throw new InputError(`rows[${i}][${j}] is ${shown}, not a finite number.`);
      }
      if (value === 0) continue;
      triplets.row[triplets.count] = i;
      triplets.column[triplets.count] = j;
      triplets.real[triplets.count++] = value;
    }
  }
  return assemble(header, triplets, []);
}

function lengthOf(row: ArrayLike<number> | undefined): number {
  return typeof row === 'object' && Number.isInteger(row?.length) ? row.length : 0;
}
