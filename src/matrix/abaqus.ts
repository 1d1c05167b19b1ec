// The files that Abaqus's *MATRIX OUTPUT writes. They are named .mtx, but have no banner and no size line.
import { counted } from '../base/format';
import type { Triplets } from '../linalg/triplet-kernels';
import { FormatFault, quoted } from './fault';
import { decimalValue, splitFields } from './fields';
import type { Header } from './header';
import { LabelTable } from './label-table';
import { LIMITS } from './limits';
import { type AbaqusForm, DOFS_PER_NODE, freeLabels, placesAmong, rowLabels } from './numbering';
import { sortTriplets } from './sort';
import { findMirroredEntry } from './symmetry';
import { renumber, surveyLayout } from './triplets';

/** Abaqus holds a degree of freedom fixed by writing this on the diagonal. */
const FIXED_DIAGONAL = 1e36;
const MOST_NODE = 999_999_999;

export const ABAQUS_FIELDS: Record<AbaqusForm, string[]> = {
  'node-dof': ['node', 'dof', 'node', 'dof', 'value'],
  coordinate: ['row', 'column', 'value'],
};

/** Such as #N/A, or #WERT! in German. With no count of entries, nothing would notice if it passed for a comment. */
const SPREADSHEET_ERROR = /^\s*#[A-Z][A-Z/\d]+[!?]?[\s,;]+\d+[\s,;]+[-\d]/;

/** The fields of a line, which has none if it is a comment. */
export function splitAbaqusFields(line: string, form: AbaqusForm): string[] {
  if (line.trimStart().startsWith('**')) return [];
  const parted = form === 'node-dof' ? line.replace(/[,;]/g, ' ') : line;
  return SPREADSHEET_ERROR.test(line) ? parted.trim().split(/\s+/) : splitFields(parted);
}

/** The form of which `line` is a first entry. It must not be a row of a dense table, or a size line with no banner. */
function formOf(line: string): AbaqusForm | undefined {
  const fields = splitAbaqusFields(line, 'node-dof');
  const real = /^[-+]?[\d.]+([ed][-+]?\d+)?$/i.test(fields.at(-1) ?? '') && /[.ed]/i.test(fields.at(-1)!);
  if (fields.length === 3) return real && /^\s*\d+\s+\d+\s+[^,;]+$/.test(line) ? 'coordinate' : undefined;
  const indices = fields.slice(0, 4).map(Number);
  // One index may be faulty, so that its own message is given.
  if (fields.length !== 5 || indices.filter(Number.isInteger).length < 3) return undefined;
  const diagonal = indices[0] === indices[2] && indices[1] === indices[3];
  const signs = [real, diagonal, line.includes(',')].filter(Boolean).length;
  return signs >= 2 ? 'node-dof' : undefined;
}

/** The header of the file whose first entry `line` is, if that is an entry as Abaqus writes them. */
export function recogniseAbaqus(line: string): Header | undefined {
  if (/^\s*\*(user element|matrix\s*,)/i.test(line)) {
    throw new FormatFault(
      'this Abaqus file holds the matrices of single elements or of a substructure. Write the assembled matrix ' +
        'with *MATRIX GENERATE and *MATRIX OUTPUT.',
    );
  }
  const abaqus = formOf(line);
  const { order, entries } = LIMITS;
  return (
    abaqus && {
      format: 'coordinate',
      field: 'real',
      symmetry: 'general',
      rows: order,
      columns: order,
      entries,
      abaqus,
    }
  );
}

/** Stores the first four fields of `node, dof, node, dof, value` as entry `k`. Internal nodes are negative. */
export function storeNodesAndDofs(fields: string[], { row, column, dofs }: Triplets, k: number): void {
  const whole = (field: string, role: string, least: number, most: number): number => {
    const value = decimalValue(field);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new FormatFault(`the ${role} ${quoted(field)} is not a whole number from ${least} to ${most}.`);
  };
  [row[k], column[k]] = [0, 2].map((at) => whole(fields[at], 'node', -MOST_NODE, MOST_NODE));
  const [down, across] = [1, 3].map((at) => whole(fields[at], 'degree of freedom', 0, DOFS_PER_NODE - 1));
  dofs![k] = down * DOFS_PER_NODE + across;
}

/** Numbers the entries' rows from 0, and returns the header that the file would have had. */
export function completeAbaqusHeader(
  header: Header,
  form: AbaqusForm,
  triplets: Triplets,
  warnings: Set<string>,
): Header {
  const labels = form === 'node-dof' ? numberDofs(triplets) : rowLabels(greatestIndex(triplets) + 1);
  const order = labels.length;
  const oneTriangle = listsOneTriangle(triplets, order);
  if (oneTriangle && form === 'coordinate') {
    throw new FormatFault(
      'there is no banner, and no entry has its mirror image, so the symmetry is unknown. Add two lines at the top: ' +
        `"%%MatrixMarket matrix coordinate real symmetric" (or "general") and "${order} ${order} ${triplets.count}".`,
      1,
    );
  }
  warnings.add(
    `The file has no banner. It was read as Abaqus's "${ABAQUS_FIELDS[form].join(form === 'node-dof' ? ', ' : ' ')}"` +
      `${oneTriangle ? ', one triangle of a symmetric matrix' : ''}, with ${counted(order, 'row')}` +
      `${form === 'node-dof' ? ' in order of node and then of degree of freedom' : ''}.`,
  );

  const numbering = { form, labels, fixed: fixedLabels(triplets, labels) };
  const rows = order - numbering.fixed.size;
  if (rows === 0) throw new FormatFault('every degree of freedom is fixed, with 1e36 on the diagonal.', 0);
  if (rows < order) {
    renumber(triplets, placesAmong(labels, freeLabels(numbering)));
    warnings.add(
      `Abaqus marks a fixed degree of freedom with 1e36 on the diagonal: ${counted(order - rows, 'such row was', 'such rows were')} ` +
        'left out, and a vector is 0 there.',
    );
  }
  return { ...header, symmetry: oneTriangle ? 'symmetric' : 'general', rows, columns: rows, numbering };
}

/** Replaces nodes and their degrees of freedom by rows, and returns the rows' labels. */
function numberDofs(triplets: Triplets): Float64Array {
  const { count, row, column } = triplets;
  const dofs = triplets.dofs!;
  const down = (k: number): number => row[k] * DOFS_PER_NODE + Math.floor(dofs[k] / DOFS_PER_NODE);
  const across = (k: number): number => column[k] * DOFS_PER_NODE + (dofs[k] % DOFS_PER_NODE);
  const table = new LabelTable();
  for (let k = 0; k < count; k++) {
    table.add(down(k));
    table.add(across(k));
    if (table.size > LIMITS.order) {
      throw new FormatFault(`the file has more than the limit of ${counted(LIMITS.order, 'row')}.`, 0);
    }
  }
  const labels = table.number();
  for (let k = 0; k < count; k++) {
    row[k] = table.placeOf(down(k));
    column[k] = table.placeOf(across(k));
  }
  return labels;
}

function greatestIndex({ count, row, column }: Triplets): number {
  let greatest = 0;
  for (let k = 0; k < count; k++) greatest = Math.max(greatest, row[k], column[k]);
  return greatest;
}

/** Abaqus's triangle is one of its own numbering, so by nodes it may lie on both sides of the diagonal. */
function listsOneTriangle(triplets: Triplets, order: number): boolean {
  const layout = surveyLayout(triplets);
  if (layout.below === 0 || layout.above === 0) return layout.below + layout.above > 0;
  sortTriplets(triplets, layout);
  return findMirroredEntry(triplets, order) < 0;
}

function fixedLabels({ count, row, column, real }: Triplets, labels: Float64Array): Set<number> {
  const fixed = new Set<number>();
  for (let k = 0; k < count; k++) {
    if (real[k] === FIXED_DIAGONAL && row[k] === column[k]) fixed.add(labels[row[k]]);
  }
  return fixed;
}
