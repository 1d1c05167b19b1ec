/** Row i holds entries starts[i] to starts[i + 1] − 1, in order of column. All arrays lie in one workspace. */
export interface CompressedRows {
  rows: number;
  columns: number;
  starts: Int32Array;
  indices: Int32Array;
  real: Float64Array;
  imaginary?: Float64Array;
  /** Set for a real symmetric matrix, whose rows then hold just one of its strict triangles. */
  diagonal?: Float64Array;
}
