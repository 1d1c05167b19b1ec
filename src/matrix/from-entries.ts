import { compress } from './compress';
import type { Header } from './header';
import { sortAndMerge } from './sort';
import { SparseMatrix } from './sparse-matrix';
import { allocateTriplets, appendTo, surveyLayout } from './triplets';

export type AddEntry = (row: number, column: number, real: number, imaginary: number) => void;

/**
 * A matrix of the same kind as `like`, in its workspace. `list` gives at most so many `entries`, of both
 * triangles and in any order. Those at one place are summed.
 */
export function matrixFromEntries(
  like: Pick<SparseMatrix, 'space' | 'complex' | 'structure'>,
  shape: Pick<Header, 'rows' | 'columns' | 'entries'>,
  list: (add: AddEntry) => void,
): SparseMatrix {
  const { space, structure } = like;
  const field = like.complex ? 'complex' : 'real';
  const header: Header = { format: 'coordinate', field, symmetry: 'general', ...shape };
  const triplets = allocateTriplets(space, header);
  const triangle = structure === 'symmetric';
  list(appendTo(triplets, triangle));
  sortAndMerge(triplets, surveyLayout(triplets));
  return new SparseMatrix(
    space,
    compress(triplets, header, triangle ? 'lower' : undefined),
    field,
    structure,
    [],
  );
}
