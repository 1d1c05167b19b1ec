import { createHash } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test, vi } from 'vitest';
import { Random } from '../../src/base/random';
import { solveEigenproblem } from '../../src/eigen/solve';
import { BATCH_BYTES } from '../../src/linalg/batch-parser';
import { Board } from '../../src/linalg/threads/board';
import { Balance } from '../../src/linalg/threads/policy';
import { readMatrix } from '../../src/matrix/read';
import type { SparseMatrix } from '../../src/matrix/sparse-matrix';
import { mtx } from './files';

// Even these small files get every thread that is allowed.
vi.mock('../../src/linalg/threads/policy', async (original) => ({
  ...(await original<object>()),
  START_AT_BYTES: 0,
  BYTES_PER_THREAD: 1,
}));

let blocksOfThreads = 0;
beforeAll(() => {
  vi.spyOn(Balance.prototype, 'favoursThreads', 'get').mockReturnValue(true);
  // The caller leaves every other shared job to the threads, so that they take part however slowly they start.
  const { post, work } = Board.prototype;
  let left = false;
  let jobs = 0;
  Board.prototype.post = function (kernel, job, seats) {
    left = seats > 1 && (blocksOfThreads === 0 || jobs++ % 2 === 0);
    if (left) blocksOfThreads += job.blocks;
    post.call(this, kernel, job, seats);
  };
  Board.prototype.work = function (seat, kernelOf) {
    return left ? 0 : work.call(this, seat, kernelOf);
  };
});

const ORDER = 40_001;
type Entry = [row: number, column: number, value: number];

/** Below the diagonal and in order of column. Half are near it and half anywhere, so that the blocks' parts overlap. */
function triangle(perColumn: number): Entry[] {
  const random = new Random(5);
  return Array.from({ length: ORDER }, (_, j) => {
    const reach = (k: number): number => Math.min(ORDER - j, k % 2 ? 50 : ORDER);
    const rows = Array.from({ length: perColumn }, (_, k) => j + Math.floor(reach(k) * random.uniform()));
    return [...new Set([j, ...rows])].sort((a, b) => a - b).map((i): Entry => [i, j, random.uniform()]);
  }).flat();
}

const LOWER = triangle(6);
const lines = (entries: Entry[]): string =>
  entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value}`).join('\n');
const file = (kind: string, entries: Entry[], columns = ORDER): string =>
  mtx(`coordinate ${kind}`, `${ORDER} ${columns} ${entries.length}`, lines(entries));
const mirrored = (entries: Entry[], factor = 1): Entry[] =>
  entries.filter(([i, j]) => i !== j).map(([i, j, value]) => [j, i, factor * value]);
const shuffled = (entries: Entry[]): Entry[] =>
  entries.map((_, k) => entries[(k * 1_000_003) % entries.length]);

function digest(...arrays: (ArrayBufferView | undefined)[]): string {
  const hash = createHash('sha1');
  for (const array of arrays) if (array) hash.update(array as Uint8Array);
  return hash.digest('hex');
}

/** y = A x or Aᴴ x, for a fixed x. */
function multiply(matrix: SparseMatrix, adjoint: boolean, complex = false): Float64Array {
  const [height, length] = adjoint ? [matrix.columns, matrix.rows] : [matrix.rows, matrix.columns];
  const x = matrix.space.vector(length * (complex ? 2 : 1));
  x.forEach((_, k) => (x[k] = complex ? (k % 2 ? -2 : 1) * Math.sin(k >> 1) : Math.sin(k)));
  const y = matrix.space.vector(height * (complex ? 2 : 1));
  const product = matrix.product({ scale: 1, adjoint, complex });
  // The second must find nothing left of the first.
  product(x, y.fill(NaN));
  product(x, y);
  return y;
}

/** What happens with 1, 2, 3 and 8 threads, which must be the same. */
async function onAnyThreads<T>(run: (threads: number) => Promise<T>): Promise<T> {
  const alone = await run(1);
  for (const threads of [2, 3, 8]) {
    blocksOfThreads = 0;
    expect(await run(threads)).toEqual(alone);
    expect(blocksOfThreads).toBeGreaterThan(0);
  }
  return alone;
}

function refusalOf(contents: Uint8Array): Promise<string> {
  return onAnyThreads((threads) => readMatrix(contents, { threads }).then(String, (error) => error.message));
}

test('a solve is the same to the bit', async () => {
  const contents = gzipSync(file('real symmetric', LOWER), { level: 1 });
  const { status } = await onAnyThreads(async (threads) => {
    const matrix = await readMatrix(contents, { threads });
    const result = solveEigenproblem(matrix, { threads });
    const { status, eigenvalue, residual, matvecs } = result;
    return { status, eigenvalue, residual, matvecs, vector: digest(result.vector!.real) };
  });
  expect(status).toBe('converged');
});

test('sorting, summing, symmetry and warnings are the same', async () => {
  const some = LOWER.filter((_, k) => k % 3 === 0);
  const entries = [...some, ...mirrored(some, 1 + 1e-14), ...Array<Entry>(9).fill([7, 7, 0.1])];
  const contents = Buffer.from(file('integer general', shuffled(entries)));
  const { warnings } = await onAnyThreads(async (threads) => {
    const { stored, norm, warnings } = await readMatrix(contents, { threads });
    return { arrays: digest(stored.starts, stored.indices, stored.real, stored.diagonal), norm, warnings };
  });
  expect(warnings.join()).toMatch(/line 3 has.*summed.*only up to rounding/);
});

test('the first fault is the one reported, on its line', async () => {
  const text = file('real general', LOWER).split('\n');
  // Among lines that the fast parser leaves, and before another fault in the same batch.
  for (let k = 10; k < text.length; k += 999) text[k] = text[k].replace(' ', '\u00a0') + '\r\n% note';
  text[150_000] = '1 1 oops';
  text[153_000] = '0 1 1';
  const line = text.slice(0, 150_001).join('\n').split('\n').length;
  expect(await refusalOf(Buffer.from(text.join('\n')))).toContain(`line ${line}: "oops" is not a number`);
});

test('an entry too many is found on its line in a long file', async () => {
  const contents = mtx('coordinate real general', `${ORDER} ${ORDER} 50000`, lines(LOWER));
  expect(await refusalOf(Buffer.from(contents))).toMatch(/line 50003: line 2 declares 50,000 entries/);
});

test('a fault in the text comes before a later one in the gzip stream', async () => {
  const text = file('real general', LOWER).slice(0, 2.5 * BATCH_BYTES);
  const damaged = `${text.slice(0, 1.5 * BATCH_BYTES)}?${text.slice(1.5 * BATCH_BYTES)}`;
  expect(await refusalOf(gzipSync(damaged, { level: 1 }).subarray(0, -5))).toMatch(/line \d+: .*\?/);
});

test('an Abaqus file is the same, and has every entry', async () => {
  const label = (i: number): string => `${3 * (i >> 2) - 900},${(i & 3) + 1}`;
  const entries = LOWER.slice(0, 120_000);
  const contents = Buffer.from(
    entries.map(([i, j, value]) => `${label(i)}, ${label(j)}, ${value}\r\n`).join(''),
  );
  const { values } = await onAnyThreads(async (threads) => {
    const { real, indices, starts } = (await readMatrix(contents, { threads })).stored;
    return { values: digest(real), places: digest(indices, starts) };
  });
  expect(values).toBe(digest(Float64Array.from(mirrored(entries), ([, , value]) => value)));
});

test.each<[string, string, () => Entry[], number]>([
  ['a lower triangle', 'symmetric', () => LOWER, ORDER],
  ['an upper triangle in any order', 'symmetric', () => shuffled(mirrored(LOWER)), ORDER],
  [
    'a narrow band',
    'symmetric',
    () => LOWER.filter(([i, j]) => i - j < 50).sort((a, b) => a[0] - b[0] || b[1] - a[1]),
    ORDER,
  ],
  ['a hub, and empty rows', 'symmetric', () => LOWER.map(([i, j, v]) => [i, j > 9000 ? 0 : j, v]), ORDER],
  ['a nonsymmetric matrix', 'general', () => [...LOWER, ...mirrored(LOWER.slice(0, 50_000), 2)], ORDER],
  ['a rectangle', 'general', () => LOWER.map(([i, j, v]) => [i, j >> 2, v]), 10_007],
])('the blocks of %s make the whole product and norm', async (_, symmetry, make, columns) => {
  const listed = make();
  const matrix = await readMatrix(Buffer.from(file(`real ${symmetry}`, listed, columns)), { threads: 1 });
  const entries = symmetry === 'symmetric' ? [...listed, ...mirrored(listed)] : listed;
  let norm = 0;
  for (const adjoint of [false, true]) {
    const [expected, sums] = [0, 0].map(() => new Float64Array(adjoint ? columns : ORDER));
    for (const [i, j, value] of entries) {
      expected[adjoint ? j : i] += value * Math.sin(adjoint ? i : j);
      sums[adjoint ? j : i] += value;
    }
    norm = sums.reduce((a, b) => Math.max(a, b), norm);
    const y = multiply(matrix, adjoint);
    expect(expected.findIndex((value, i) => !(Math.abs(y[i] - value) < 1e-9))).toBe(-1);
    if (matrix.hermitian) continue;
    const z = multiply(matrix, adjoint, true);
    expect(y.findIndex((value, i) => z[2 * i] !== value || z[2 * i + 1] !== -2 * value)).toBe(-1);
  }
  expect(matrix.norm / norm).toBeCloseTo(1, 12);
});
