// A stiffness and a mass or geometric matrix, brought to one numbering and one workspace.
import { InputError } from '../base/errors';
import { counted } from '../base/format';
import type { Workspace } from '../linalg/workspace';
import { assemble } from './assemble';
import type { Header } from './header';
import { freeLabels, type Numbering, placesAmong, rowLabels } from './numbering';
import type { SparseMatrix } from './sparse-matrix';
import { allocateTriplets, appendTo, renumber } from './triplets';

/**
 * Both matrices with the same rows, in the workspace of `stiffness`, which the caller may take back afterwards.
 * An Abaqus file omits the rows that hold only zeros, as those of a lumped mass often do.
 */
export function shareNumbering(
  stiffness: SparseMatrix,
  mass: SparseMatrix,
  role: 'mass' | 'geometric' = 'mass',
): { stiffness: SparseMatrix; mass: SparseMatrix } {
  const { space } = stiffness;
  const [ofStiffness, ofMass] = [numberingOf(stiffness, mass), numberingOf(mass, stiffness)];
  if (!ofStiffness || !ofMass) {
    if (mass.rows !== stiffness.rows || mass.columns !== stiffness.columns)
      throw sizesDiffer(stiffness, mass, role);
    return { stiffness, mass: copy(space, mass) };
  }
  if (ofStiffness.form !== ofMass.form) {
    throw new InputError(
      'One of the two matrices is numbered by node and degree of freedom, and the other by row, so their rows ' +
        'cannot be matched. Write both with the same FORMAT of *MATRIX OUTPUT.',
    );
  }

  const both = new Float64Array(ofStiffness.labels.length + ofMass.labels.length);
  both.set(ofStiffness.labels);
  both.set(ofMass.labels, ofStiffness.labels.length);
  const labels = both.sort().filter((label, i) => label !== both[i - 1]);
  if (labels.length === both.length) {
    throw new InputError(`The stiffness and the ${role} matrix have no degree of freedom in common.`);
  }
  const shared = { form: ofMass.form, labels, fixed: new Set([...ofStiffness.fixed, ...ofMass.fixed]) };
  if (shared.fixed.size === labels.length) throw new InputError('Every degree of freedom is fixed.');

  const onShared = (matrix: SparseMatrix, own: Numbering, name: string): SparseMatrix => {
    const omitted = labels.length - own.labels.length;
    if (omitted === 0 && own.fixed.size === shared.fixed.size && matrix.space === space) return matrix;
    const result = copy(space, matrix, { own, shared });
    if (omitted > 0) {
      result.warnings.push(
        `The ${name} file has no entries for ${omitted} of the ${counted(labels.length, 'row')}. They were taken as 0.`,
      );
    }
    return result;
  };
  return { stiffness: onShared(stiffness, ofStiffness, 'stiffness'), mass: onShared(mass, ofMass, role) };
}

/** A matrix that states its size, beside one of Abaqus's, is taken to list all the rows, in the same order. */
function numberingOf(matrix: SparseMatrix, other: SparseMatrix): Numbering | undefined {
  if (matrix.numbering || !other.numbering) return matrix.numbering;
  const { form, labels } = other.numbering;
  const fits = form === 'coordinate' ? matrix.rows >= labels.length : matrix.rows === labels.length;
  if (!fits || matrix.rows !== matrix.columns) return undefined;
  return { form, labels: form === 'coordinate' ? rowLabels(matrix.rows) : labels, fixed: new Set() };
}

function sizesDiffer(stiffness: SparseMatrix, mass: SparseMatrix, role: string): InputError {
  const size = ({ rows, columns, numbering }: SparseMatrix): string =>
    `${numbering?.labels.length ?? rows} × ${numbering?.labels.length ?? columns}`;
  return new InputError(
    `The ${role} matrix is ${size(mass)}, but the stiffness matrix is ${size(stiffness)}. They must be of one size.`,
  );
}

function copy(
  space: Workspace,
  matrix: SparseMatrix,
  change?: Record<'own' | 'shared', Numbering>,
): SparseMatrix {
  const free = change && freeLabels(change.shared);
  const triangle = matrix.structure === 'symmetric';
  const header: Header = {
    format: 'coordinate',
    field: matrix.field,
    symmetry: triangle ? 'symmetric' : 'general',
    rows: free?.length ?? matrix.rows,
    columns: free?.length ?? matrix.columns,
    entries: matrix.stored.real.length + (triangle ? matrix.rows : 0),
    numbering: change?.shared,
  };
  const triplets = allocateTriplets(space, header);
  matrix.forEach(appendTo(triplets, triangle));
  if (free) renumber(triplets, placesAmong(freeLabels(change.own), free));
  return assemble(header, triplets, [...matrix.warnings]);
}
