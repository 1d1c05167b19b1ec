import { OPERATIONS } from './operations';
import { substitute } from './sweep';
import type { Tape } from './tape';

type Slopes = (tape: Tape, A: Float64Array, B: Float64Array) => void;

let findSlopes: Slopes | undefined;

/** Fills A and B with each node's slopes with respect to its two operands. */
export function fillSlopes(tape: Tape, A: Float64Array, B: Float64Array): void {
  (findSlopes ??= compileSlopes())(tape, A, B);
}

/**
 * The Jacobian of the nodes `outputs`, by one forward sweep of the tape for each variable: columns[j][i] becomes
 * ∂outputs[i]/∂x[j]. As in a gradient, 0 × ∞ counts as 0.
 */
export function fillJacobian(tape: Tape, outputs: ArrayLike<number>, columns: Float64Array[]): void {
  const { length, left, right } = tape;
  const [A, B, tangents] = [0, 1, 2].map(() => new Float64Array(length));
  fillSlopes(tape, A, B);
  columns.forEach((column, variable) => {
    tangents.fill(0, 0, columns.length)[variable] = 1;
    for (let i = columns.length; i < length; i++) {
      const a = tangents[left[i]];
      const b = tangents[right[i]];
      tangents[i] = (a === 0 || A[i] === 0 ? 0 : a * A[i]) + (b === 0 || B[i] === 0 ? 0 : b * B[i]);
    }
    for (let i = 0; i < outputs.length; i++) column[i] = tangents[outputs[i]];
  });
}

function compileSlopes(): Slopes {
  const names = { a: 'V[left[i]]', b: 'V[right[i]]', v: 'V[i]' };
  const cases = OPERATIONS.map(
    ({ da = '0', db = '0' }, code) =>
      `case ${code}: A[i] = ${substitute(da, names)}; B[i] = ${substitute(db, names)}; break;`,
  );
  const body = `const { codes, left, right, values: V } = tape;
    for (let i = 0; i < tape.length; i++) switch (codes[i]) { ${cases.join('\n')} }`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- the text comes from operations.ts alone
  return new Function('tape', 'A', 'B', body) as Slopes;
}
