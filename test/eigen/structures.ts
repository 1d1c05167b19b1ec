// Small structures with what finite-element files hold: penalties, ties, multipliers and masses of each kind.
import type { Random } from '../../src/base/random';
import { type Rows, table } from '../matrix/files';

export const pick = <T>(random: Random, ...choices: T[]): T =>
  choices[Math.floor(random.uniform() * choices.length)];
export const below = (random: Random, limit: number): number => Math.floor(random.uniform() * limit);
export const identity = (order: number): Rows => table(order, order, (i, j) => Number(i === j));

export function addSpring(A: Rows, i: number, j: number, size: number, across = -size): void {
  A[i][i] += size;
  A[j][j] += size;
  A[i][j] += across;
  A[j][i] += across;
}

/** Springs along a chain and a few across it. It is not held. */
export function springs(order: number, random: Random, size = () => 0.5 + random.uniform()): Rows {
  const K = table(order, order, () => 0);
  for (let i = 1; i < order; i++) {
    addSpring(K, i - 1, i, size());
    if (random.uniform() < 0.3) addSpring(K, below(random, i), i, size());
  }
  return K;
}

/** A geometric stiffness with members in tension and in compression. */
export function loads(order: number, random: Random): Rows {
  const G = springs(order, random, () => random.normal());
  G[order - 1][order - 1] += random.normal();
  return G;
}

export function massOf(kind: 'lumped' | 'consistent' | 'singular', order: number, random: Random): Rows {
  const M = table(order, order, (i, j) =>
    i !== j || (kind === 'singular' && i % 3 === 1) ? 0 : 0.5 + random.uniform(),
  );
  for (let i = 1; kind === 'consistent' && i < order; i++) addSpring(M, i - 1, i, 2, 1);
  return M;
}

/** From one to three entries of 1e8 to 1e30, alike or each its own. */
export function addPenalties(K: Rows, random: Random, sign: () => number): void {
  const size = (): number => 10 ** (8 + 22 * random.uniform());
  const common = pick(random, 0, size());
  for (let left = 1 + below(random, 3); left > 0; left--) {
    const row = below(random, K.length);
    K[row][row] = sign() * (common || size());
  }
}

/** K and its partner, with a last row for each of so many constraints. The first holds row 0, and the others join two rows. */
export function withMultipliers(K: Rows, partner: Rows, count: number, random: Random): Rows[] {
  const order = K.length;
  const [A, B] = [K, partner].map((rows) => table(order + count, order + count, (i, j) => rows[i]?.[j] ?? 0));
  const unit = 10 ** (12 * random.uniform() - 6);
  for (let c = 0; c < count; c++) {
    A[order + c][2 * c] = A[2 * c][order + c] = unit;
    const other = 2 * below(random, order >> 1) + 1;
    if (c > 0) A[order + c][other] = A[other][order + c] = -unit * (0.5 + random.uniform());
  }
  return [A, B];
}
