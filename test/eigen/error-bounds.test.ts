import { describe, expect, test } from 'vitest';
import type { Options } from '../../src/base/options';
import { Random } from '../../src/base/random';
import { solveEigenproblem } from '../../src/eigen/solve';
import type { EigenResult } from '../../src/eigen/types';
import { matrixFromRows } from '../../src/matrix/from-rows';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';
import { fromEntries, type Rows, table } from '../matrix/files';
import { negatives } from './exact';
import { rotated } from './spectra';
import {
  addPenalties,
  addSpring,
  below,
  identity,
  loads,
  massOf,
  pick,
  springs,
  withMultipliers,
} from './structures';

/** `EIGEN_CASES=2000` makes a longer trial. */
const CASES = Number(process.env.EIGEN_CASES ?? 30);

interface Case {
  K: Rows;
  M?: Rows;
  G?: Rows;
  options: Options;
  multipliers?: number;
  /** What is solved, if that is K under a similarity. */
  given?: Rows;
  /** The share of each value that its bound may be. Without it the run may stall. */
  sharp?: number;
}

function solve({ K, given = K, M, G, options }: Case): EigenResult {
  const partner = { mass: M && matrixFromRows(M), geometric: G && matrixFromRows(G) };
  return solveEigenproblem(matrixFromRows(given), options, {}, partner);
}

/** Each bound holds an exact eigenvalue of the right rank, and none nearer to the end or the target was left out. */
function expectTrue(problem: Case, result: EigenResult): void {
  const { K, M = identity(K.length), G, options, multipliers = 0 } = problem;
  const upTo = (value: number): number =>
    (G ? Math.sign(value) : 1) * (negatives(K, G ?? M, value) - multipliers);
  const between = (low: number, high: number): number => (low < high ? upTo(high) - upTo(low) : 0);
  const [values, bounds] = [result.eigenvalues!, result.errorBounds!];
  const share = Math.max(1e-6, options.tolerance ?? 0);
  values.forEach((value, k) => {
    const copies = values.filter((other, j) => Math.abs(other - value) + bounds[j] <= 2 * bounds[k]).length;
    const reach = (copies > 1 ? 2 : 1) * bounds[k] + 2e-16 * Math.abs(value);
    expect(between(value - reach, value + reach), `the bound of ${value}`).toBeGreaterThanOrEqual(copies);
    if (G || bounds[k] > 0.1 * Math.abs(value) || reach < share * Math.abs(value)) return;
    expect(
      between(value - share * Math.abs(value), value + share * Math.abs(value)),
      `six digits of ${value}`,
    ).toBeGreaterThan(0);
  });
  const [last, far] = [values.at(-1)!, 1e40];
  const slack = 1e-8 * Math.abs(last) + 40 * bounds.at(-1)!;
  const target = G || options.near !== undefined ? Number(options.near ?? 0) : undefined;
  const gap = Math.abs(last - (target ?? 0));
  const [low, high] =
    target !== undefined
      ? [target - gap + slack, target + gap - slack]
      : options.which === 'smallest'
        ? [-far, last - slack]
        : options.which === 'magnitude' || options.which === 'singular'
          ? [gap + slack, far]
          : [last + slack, far];
  const mirrored = options.which === 'magnitude' ? between(-high, -low) : 0;
  const listed = values.filter((value) => (low < value && value < high) || (mirrored && low < -value));
  expect(between(low, high) + mirrored, 'those before the last').toBe(listed.length);
}

function tryFamily(make: (random: Random, order: number) => Case): void {
  let converged = 0;
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const problem = make(random, 6 + below(random, 10));
    problem.options = {
      count: pick(random, 1, 2, 4),
      method: pick(random, 'aggmbfgs', 'krylov'),
      seed,
      ...problem.options,
    };
    let result: EigenResult | undefined;
    try {
      result = solve(problem);
      if (problem.sharp) expect(result.status).toBe('converged');
      if (result.status !== 'converged') {
        expect(result.countProved).not.toBe(true);
        continue;
      }
      converged++;
      expectTrue(problem, result);
      result.eigenvalues!.forEach((value, k) =>
        expect(result!.errorBounds![k]).toBeLessThan(
          (problem.sharp ?? 1) * (Math.abs(value) + 1e-4) + Number(!problem.sharp),
        ),
      );
    } catch (cause) {
      const shown = JSON.stringify([
        problem.options,
        result?.eigenvalues,
        result?.errorBounds,
        result?.status === 'converged' || result?.message,
      ]);
      throw new Error(`Seed ${seed}: ${shown}`, { cause });
    }
  }
  expect(converged).toBeGreaterThan(CASES / 4);
}

const anyEnd = (random: Random): Options =>
  pick<Options>(
    random,
    { which: 'smallest' },
    { which: 'largest' },
    { which: 'magnitude' },
    { near: 4 * random.uniform() },
  );

describe('penalties of 1e8 to 1e30 are solved', { timeout: 20_000 * CASES }, () => {
  test('in a symmetric matrix', () =>
    tryFamily((random, order) => {
      const K = springs(order, random);
      addPenalties(K, random, () => pick(random, 1, -1));
      return { K, options: anyEnd(random), sharp: 1e-6 };
    }));

  test('with a mass', () =>
    tryFamily((random, order) => {
      const [K, kind] = [springs(order, random), pick(random, 'lumped', 'consistent', 'singular' as const)];
      addPenalties(K, random, () => (kind === 'singular' ? 1 : pick(random, 1, 1, -1)));
      const options =
        kind === 'singular' ? pick<Options>(random, { which: 'smallest' }, { near: 1 }) : anyEnd(random);
      return {
        K,
        M: massOf(kind, order, random),
        options: { ...options, count: pick(random, 1, 3) },
        sharp: 1e-6,
      };
    }));

  test('without symmetry', () =>
    tryFamily((random, order) => {
      const K = springs(order, random).map((row) => row.map((entry) => -entry));
      addPenalties(K, random, () => pick(random, -1, -1, 1));
      const units = K.map((_, i) => 2 ** (i % 3));
      const given = table(order, order, (i, j) => (K[i][j] * units[i]) / units[j]);
      return { K, given, options: { which: pick(random, 'rightmost', 'magnitude') }, sharp: 1e-6 };
    }));

  test('for singular values', () =>
    tryFamily((random, order) => {
      const K = springs(order, random);
      addPenalties(K, random, () => 1);
      return { K, options: { which: 'singular' } };
    }));

  test('in buckling', () =>
    tryFamily((random, order) => {
      const K = springs(order, random);
      addPenalties(K, random, () => 1);
      const options = pick<Options>(random, {}, { near: random.normal() });
      return { K, G: loads(order, random), options: { ...options, count: pick(random, 1, 3) }, sharp: 1e-6 };
    }));
});

describe('ties of 1e6 to 1e20 give a right value or none', { timeout: 20_000 * CASES }, () => {
  const tied = (random: Random, order: number, decades = 14): [Rows, number] => {
    const [K, size] = [springs(order, random), 10 ** (6 + decades * random.uniform())];
    K[0][0] += pick(random, 0, 1);
    for (let left = 1 + below(random, 2); left > 0; left--)
      addSpring(K, 1 + below(random, 2), 3 + below(random, order - 3), size);
    return [K, size];
  };

  test('with or without a mass', () =>
    tryFamily((random, order) => {
      const [K, size] = tied(random, order);
      const M = pick(random, undefined, massOf('lumped', order, random), massOf('consistent', order, random));
      return { K, M, options: anyEnd(random), sharp: size < 1e11 ? 10 : undefined };
    }));

  test('without symmetry', () =>
    tryFamily((random, order) => {
      const K = tied(random, order)[0].map((row) => row.map((entry) => -entry));
      const given = table(order, order, (i, j) => K[i][j] * 2 ** ((i % 3) - (j % 3)));
      return { K, given, options: { which: pick(random, 'rightmost', 'magnitude') } };
    }));

  test('in buckling', () =>
    tryFamily((random, order) => {
      const [K] = tied(random, order, 7.5);
      K[0][0] += 1;
      return { K, G: loads(order, random), options: { count: 2 } };
    }));
});

describe('multipliers are constraints', { timeout: 20_000 * CASES }, () => {
  test('on modes', () =>
    tryFamily((random, order) => {
      const [mass, multipliers] = [
        massOf(pick(random, 'lumped', 'consistent', 'singular'), order, random),
        1 + below(random, 3),
      ];
      const [K, M] = withMultipliers(springs(order, random), mass, multipliers, random);
      const options = pick<Options>(
        random,
        { which: 'smallest' },
        { near: 3 * random.uniform() },
        { which: mass[1][1] ? 'largest' : 'smallest' },
      );
      return { K, M, multipliers, options: { ...options, count: pick(random, 1, 3, 20) }, sharp: 1e-6 };
    }));

  test('in buckling', () =>
    tryFamily((random, order) => {
      const multipliers = 1 + below(random, 3);
      const [K, G] = withMultipliers(springs(order, random), loads(order, random), multipliers, random);
      const options = pick<Options>(random, {}, { near: random.normal() });
      return { K, G, multipliers, options: { ...options, count: pick(random, 1, 3, 20) }, sharp: 1e-6 };
    }));
});

test('a pair that is singular along any one direction is refused', { timeout: 20_000 * CASES }, () => {
  for (let seed = 1; seed <= CASES; seed++) {
    const random = new Random(seed);
    const order = 3 + below(random, 10);
    const held = springs(order - 1, random);
    held[0][0] += pick(random, 0, 1);
    const [digits, unit] = [pick(random, 17, 17, 13), 10 ** (10 * random.uniform())];
    const [K, M] = [held, massOf(pick(random, 'lumped', 'consistent', 'singular'), order - 1, random)].map(
      (rows, k) => {
        const turned = rotated(
          table(order, order, (i, j) => (k ? 1 : unit) * (rows[i]?.[j] ?? 0)),
          seed,
        );
        return table(order, order, (i, j) =>
          Number(turned[Math.max(i, j)][Math.min(i, j)].toPrecision(digits)),
        );
      },
    );
    const options = pick<Options>(random, { which: 'smallest', count: 2 }, { near: unit });
    expect(() => solve({ K, M, options }), `seed ${seed}`).toThrow(/neither mass/);
  }
});

/** A beam of unit length, stiffness and mass, in cubic elements with a lumped mass. Its entries have so many digits. */
async function beam(elements: number, clamped: boolean, digits = 17): Promise<SparseMatrix[]> {
  const h = 1 / elements;
  const shape = [
    [12, 6, -12, 6],
    [6, 4, -6, 2],
    [-12, -6, 12, -6],
    [6, 2, -6, 4],
  ];
  const [K, M] = [new Map<string, number>(), new Map<string, number>()];
  const first = clamped ? 2 : 0;
  const add = (A: Map<string, number>, i: number, j: number, value: number): unknown =>
    Math.min(i, j) >= first &&
    A.set(`${i - first} ${j - first}`, (A.get(`${i - first} ${j - first}`) ?? 0) + value);
  for (let at = 0; at < 2 * elements; at += 2) {
    shape.forEach((row, i) =>
      row.forEach((entry, j) => add(K, at + i, at + j, (entry * h ** ((i % 2) + (j % 2) - 3)) / 0.7)),
    );
    for (const i of [at, at + 2]) add(M, i, i, h / 1.4);
  }
  const entries = (A: Map<string, number>): Rows =>
    [...A].map(([place, value]) => [...place.split(' ').map(Number), Number(value.toPrecision(digits))]);
  return Promise.all([K, M].map((A) => fromEntries(2 * elements + 2 - first, entries(A))));
}

test.each([1, 4])('a fine beam is never said to have a rigid motion, among %d values', async (count) => {
  for (const elements of [300, 2000, 5000, 20_000]) {
    const [K, M] = await beam(elements, true);
    const result = solveEigenproblem(K, { which: 'smallest', count }, {}, M);
    expect(result.warnings.join()).not.toMatch(/rigid/);
    expect(Math.abs(result.eigenvalue - 1.875104069 ** 4)).toBeLessThan(result.errorBounds![0] + 1e-3);
    if (elements <= 2000) expect(result.status, result.message).toBe('converged');
    if (elements > 5000) expect(result.status).toBe('stalled');
  }
});

test.each([17, 14, 13, 12, 10])('a free beam with %d digits converges', async (digits) => {
  for (const [elements, count] of [
    [7, 1],
    [13, 2],
    [31, 4],
  ]) {
    const [K, M] = await beam(elements, false, digits);
    const result = solveEigenproblem(K, { which: 'smallest', count }, {}, M);
    expect(result.status, result.message).toBe('converged');
    if (digits === 17) expect(result.warnings).toEqual([expect.stringMatching(/rigid motion/)]);
  }
});
