// A reference with no rounding at all: the inertia of K − σM in whole numbers.
import type { Rows } from '../matrix/files';

/** x = whole × 2^power */
function asWhole(x: number): [whole: bigint, power: number] {
  const power = x === 0 ? 0 : Math.max(-1022, Math.floor(Math.log2(Math.abs(x))) - 54);
  return [BigInt(x / 2 ** power), power];
}

/** The negative eigenvalues of K − σM, by Bareiss's elimination. No leading minor may be 0. */
export function negatives(K: Rows, M: Rows, sigma: number): number {
  const [shift, shiftPower] = asWhole(sigma);
  const terms = K.map((row, i) =>
    row.slice(0, i + 1).map((entry, j) => {
      const [mass, power] = asWhole(M[i][j]);
      return [asWhole(entry), [-shift * mass, shiftPower + power] as const].filter(([whole]) => whole !== 0n);
    }),
  );
  const least = Math.min(...terms.flat(2).map(([, power]) => power));
  const A = terms.map((row) =>
    row.map((parts) => parts.reduce((sum, [whole, power]) => sum + (whole << BigInt(power - least)), 0n)),
  );
  let count = 0;
  for (let k = 0, previous = 1n; k < A.length; previous = A[k][k], k++) {
    if (A[k][k] === 0n) throw new Error('A leading minor is 0.');
    if (A[k][k] < 0n !== previous < 0n) count++;
    for (let i = k + 1; i < A.length; i++) {
      for (let j = k + 1; j <= i; j++) A[i][j] = (A[i][j] * A[k][k] - A[i][k] * A[j][k]) / previous;
    }
  }
  return count;
}
