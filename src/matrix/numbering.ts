// What the rows of an Abaqus matrix stand for.

/** `node, dof, node, dof, value`, or `row column value`. */
export type AbaqusForm = 'node-dof' | 'coordinate';

/** A degree of freedom's label is its node times this, plus its number at that node. */
export const DOFS_PER_NODE = 256;

export interface Numbering {
  form: AbaqusForm;
  /** The label of each of the file's rows, ascending. In the coordinate form it is the row, from 0. */
  labels: Float64Array;
  /** The labels of the fixed degrees of freedom, which the matrix leaves out. */
  fixed: ReadonlySet<number>;
}

/** The labels of the rows that the matrix has. */
export function freeLabels({ labels, fixed }: Numbering): Float64Array {
  return fixed.size > 0 ? labels.filter((label) => !fixed.has(label)) : labels;
}

/** For each of `labels`, its place among `others`, or −1. Both ascend. */
export function placesAmong(labels: Float64Array, others: Float64Array): Int32Array {
  let at = 0;
  return new Int32Array(labels.length).map((_, i) => {
    while (others[at] < labels[i]) at++;
    return others[at] === labels[i] ? at : -1;
  });
}

export function rowLabels(order: number): Float64Array {
  return new Float64Array(order).map((_, i) => i);
}

/** A vector of the matrix, with a zero for each fixed row of its file. */
export function inFileRows({ numbering }: { numbering?: Numbering }, vector: Float64Array): Float64Array {
  if (!numbering?.fixed.size) return vector;
  let next = 0;
  return numbering.labels.map((label) => (numbering.fixed.has(label) ? 0 : vector[next++]));
}
