// The eigenproblem of an exact search. Jacobi's rotations keep the digits of a tiny weight, as the last steps have.
import { modulus } from '../krylov/schur';

/** A vector whose squared sine to those before it is less than this adds nothing to their span but rounding. */
const PARALLEL = { toX: 1e-13, toBoth: 1e-8 };
const MOST_SWEEPS = 8;

/** By columns. */
const H = new Float64Array(9);
const T = new Float64Array(9);

/**
 * The least eigenvalue of `form` against `gram`, which are upper triangles by columns for x, u and d. Writes its
 * vector and the next in `weights`, with unit length and a weight of d that is not negative. u may be 0.
 * NaN if d adds nothing to x.
 */
export function lowestTwo(form: Float64Array, gram: Float64Array, weights: Float64Array): number {
  // T holds an orthonormal basis, by Gram–Schmidt: x, then d, then u unless it lies in their plane.
  const { 0: xx, 1: xu, 2: uu, 3: xd, 4: ud, 5: dd } = gram;
  const across = dd - (xd / xx) * xd;
  if (!(across > PARALLEL.toX * dd)) return (weights[2] = NaN);
  const shared = (ud - (xu / xx) * xd) / across;
  const rest = uu - (xu / xx) * xu - shared * shared * across;
  const size = rest > PARALLEL.toBoth * uu ? 3 : 2;
  T.fill(0);
  T[0] = 1 / Math.sqrt(xx);
  T[5] = 1 / Math.sqrt(across);
  T[3] = (-xd / xx) * T[5];
  if (size === 3) {
    T[7] = 1 / Math.sqrt(rest);
    T[6] = ((shared * xd - xu) / xx) * T[7];
    T[8] = -shared * T[7];
  }
  for (let j = 0; j < size; j++) {
    const [a, b, c] = [T[3 * j], T[3 * j + 1], T[3 * j + 2]];
    const ofX = form[0] * a + form[1] * b + form[3] * c;
    const ofU = form[1] * a + form[2] * b + form[4] * c;
    const ofD = form[3] * a + form[4] * b + form[5] * c;
    for (let i = 0; i <= j; i++)
      H[3 * j + i] = H[3 * i + j] = T[3 * i] * ofX + T[3 * i + 1] * ofU + T[3 * i + 2] * ofD;
  }

  for (let sweep = 0, turned = true; turned && sweep < MOST_SWEEPS; sweep++) {
    turned = false;
    for (let j = 1; j < size; j++) for (let i = 0; i < j; i++) turned = rotate(i, j) || turned;
  }
  let [first, second] = H[4] < H[0] ? [1, 0] : [0, 1];
  if (size === 3 && H[8] < H[4 * first]) [first, second] = [2, first];
  else if (size === 3 && H[8] < H[4 * second]) second = 2;
  const sign = T[3 * first + 2] < 0 ? -1 : 1;
  for (let k = 0; k < 3; k++) {
    weights[k] = sign * T[3 * first + k];
    weights[3 + k] = T[3 * second + k];
  }
  return H[4 * first];
}

/** Makes H's entry (i, j) zero. False if it is negligible already. */
function rotate(i: number, j: number): boolean {
  const [off, half] = [H[3 * j + i], (H[4 * j] - H[4 * i]) / 2];
  if (!(Math.abs(off) > Number.EPSILON ** 2 * Math.abs(half))) return false;
  const tangent = off / (half + (half < 0 ? -1 : 1) * modulus(half, off));
  const cosine = 1 / Math.sqrt(1 + tangent * tangent);
  const k = 3 - i - j;
  const [withI, withJ] = [H[3 * k + i], H[3 * k + j]];
  H[4 * i] -= tangent * off;
  H[4 * j] += tangent * off;
  H[3 * j + i] = H[3 * i + j] = 0;
  H[3 * k + i] = H[3 * i + k] = cosine * (withI - tangent * withJ);
  H[3 * k + j] = H[3 * j + k] = cosine * (withJ + tangent * withI);
  for (let row = 0; row < 3; row++) {
    const entry = T[3 * i + row];
    T[3 * i + row] = cosine * (entry - tangent * T[3 * j + row]);
    T[3 * j + row] = cosine * (T[3 * j + row] + tangent * entry);
  }
  return true;
}
