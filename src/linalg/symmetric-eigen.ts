/** Jacobi's method converges quadratically, in well under this many sweeps. */
const MOST_SWEEPS = 50;

/** The eigenpairs of a small symmetric matrix, the least first. Plane rotations keep small eigenvalues accurate. */
export function symmetricEigenpairs(matrix: Float64Array[]): { value: number; vector: Float64Array }[] {
  const a = matrix.map((row) => row.slice());
  const vectors = a.map((row, i) => row.map((_, j) => Number(i === j)));
  for (let sweeps = 0, isDiagonal = false; !isDiagonal && sweeps < MOST_SWEEPS; sweeps++) {
    isDiagonal = true;
    for (let p = 0; p < a.length; p++) {
      for (let q = p + 1; q < a.length; q++) {
        const [first, second, across] = [a[p][p], a[q][q], a[p][q]];
        if (!(Math.abs(across) > Number.EPSILON * Math.sqrt(Math.abs(first)) * Math.sqrt(Math.abs(second))))
          continue;
        isDiagonal = false;
        const cotangent = (second - first) / (2 * across);
        const tan = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        const cos = 1 / Math.hypot(1, tan);
        rotate(vectors[p], vectors[q], cos, tan * cos);
        rotate(a[p], a[q], cos, tan * cos);
        [a[p][p], a[q][q], a[p][q], a[q][p]] = [first - tan * across, second + tan * across, 0, 0];
        for (let i = 0; i < a.length; i++) {
          a[i][p] = a[p][i];
          a[i][q] = a[q][i];
        }
      }
    }
  }
  return vectors.map((vector, i) => ({ value: a[i][i], vector })).sort((u, v) => u.value - v.value);
}

function rotate(u: Float64Array, v: Float64Array, cos: number, sin: number): void {
  for (let i = 0; i < u.length; i++) {
    const held = u[i];
    u[i] = cos * held - sin * v[i];
    v[i] = sin * held + cos * v[i];
  }
}
