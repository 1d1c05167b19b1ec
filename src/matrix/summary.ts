/** What the panel and the command line say about a matrix. Plain data. */
export interface MatrixSummary {
  rows: number;
  columns: number;
  /** Stored entries, with both triangles counted. */
  nonzeros: number;
  field: 'real' | 'integer' | 'pattern' | 'complex';
  /** As found in the entries, whatever the banner says. */
  structure: 'symmetric' | 'hermitian' | 'nonsymmetric' | 'rectangular';
  /** Entries per cell of a coarse grid over the matrix, row by row. Made only on request. */
  sparsity?: { rows: number; columns: number; counts: number[] };
}
