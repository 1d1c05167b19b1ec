// A supernode is a run of columns with the same rows below it. Its panel holds those columns of L, and its update what
// they subtract from the rows below, as a square of which the lower triangle counts. Both are stored by columns.

/** As src/linalg/ldl.ts writes it. The last five are addresses, and 0 means none. */
@unmanaged
export class Supernode {
  first: usize;
  width: usize;
  below: usize;
  rows: usize;
  panel: usize;
  update: usize;
  child: usize;
  sibling: usize;
}
