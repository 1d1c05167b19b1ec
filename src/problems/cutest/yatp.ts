// The variables are an N × N matrix X by rows, then the vectors y and z interleaved. CUTEst's indices differ
// from the natural ones in places, and are kept.
import { define, type Definition, type Evaluate } from '../definition';

function onMatrix(
  start: number,
  make: (N: number, sines: Float64Array, cosines: Float64Array) => Evaluate,
): Definition {
  return (n) => {
    const N = Math.sqrt(n + 1) - 1;
    const [sines, cosines] = [new Float64Array(N * N), new Float64Array(N * N)];
    const evaluate = make(N, sines, cosines);
    return define(
      (i) => (i < N * N ? start : 0),
      (x, g) => {
        for (let at = 0; at < N * N; at++) {
          sines[at] = Math.sin(x[at]);
          cosines[at] = Math.cos(x[at]);
        }
        return evaluate(x, g);
      },
    )(n);
  };
}

/** The residuals R and C of each row and column, to which `addTerms` adds entry (i, j). */
function margins(
  N: number,
  addTerms: (R: Float64Array, C: Float64Array, i: number, j: number) => void,
): { R: Float64Array; C: Float64Array; squares: number } {
  const [R, C] = [new Float64Array(N).fill(-1), new Float64Array(N).fill(-1)];
  for (let i = 0; i < N; i++) for (let j = 0; j < N; j++) addTerms(R, C, i, j);
  return { R, C, squares: R.reduce((total, r, i) => total + r * r + C[i] * C[i], 0) };
}

export const YATP1LS = onMatrix(6, (N, sines, cosines) => (x, g) => {
  const { R, C, squares } = margins(N, (R, C, i, j) => {
    const at = i * N + j;
    const sinc = x[at] === 0 ? 1 : sines[at] / x[at];
    R[i] += sinc;
    C[j] += sinc;
  });
  let f = squares;
  for (let i = 0; i < N; i++) {
    const y = N * N + 2 * i;
    const weight = x[y] + x[y + 1];
    for (let j = 0, at = i * N; j < N; j++, at++) {
      const X = x[at];
      const wave = X * cosines[at] - sines[at];
      const E = X * X * (X - 10) - weight * wave;
      f += E * E;
      g[at] =
        2 * E * X * (3 * X - 20 + weight * sines[at]) + (X === 0 ? 0 : (2 * (R[i] + C[j]) * wave) / (X * X));
      g[y] -= 2 * E * wave;
    }
    g[y + 1] = g[y];
  }
  return f;
});

export const YATP2LS = onMatrix(10, (N, sines, cosines) => (x, g) => {
  const { R, C, squares } = margins(N, (R, C, i, j) => {
    const at = i * N + j;
    R[i] += x[at] + sines[at];
    C[i] += x[at];
    C[j] += sines[at];
  });
  let f = squares;
  for (let i = 0; i < N; i++) {
    const y = N * N + 2 * i;
    const weight = x[y] + x[y + 1];
    for (let j = 0, at = i * N; j < N; j++, at++) {
      const zj = N * N + 2 * j + 1;
      const E = x[at] - x[y] - x[zj] - weight * cosines[at] - 1;
      f += E * E;
      g[at] = 2 * (E * (1 + weight * sines[at]) + R[i] + C[i] + (R[i] + C[j]) * cosines[at]);
      g[y] -= 2 * E * (1 + cosines[at]);
      g[y + 1] -= 2 * E * cosines[at];
      g[zj] -= 2 * E;
    }
  }
  return f;
});
