import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { afterAll, describe, expect, test } from 'vitest';
import { BATCH_BYTES } from '../../src/linalg/batch-parser';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { LIMITS } from '../../src/matrix/limits';
import { ReadCancelled, readMatrix } from '../../src/matrix/read';
import { vectorsToMatrixMarket } from '../../src/matrix/write';
import { dense, mtx, read, refusal } from './files';

const PLAIN = mtx('coordinate real symmetric', '% note', '3 3 4', '1 1 2.5', '2 1 -1', '3 2 4e-3', '3 3 7');
const ROWS = [
  [2.5, -1, 0],
  [-1, 0, 0.004],
  [0, 0.004, 7],
];
const general = (...lines: string[]): string => mtx('coordinate real general', ...lines);

describe('files as people have them', () => {
  const utf16 = (text: string): Buffer => Buffer.from(text, 'utf16le');
  test.each<[string, string | Uint8Array]>([
    ['plain', PLAIN],
    ['a byte-order mark', `\ufeff${PLAIN}`],
    ['UTF-16', utf16(`\ufeff${PLAIN}`)],
    ['UTF-16 without a mark', utf16(PLAIN)],
    ['big-endian UTF-16', utf16(`\ufeff${PLAIN}`).swap16()],
    ['Latin-1 in a comment', Buffer.from(PLAIN.replace('note', 'Müller'), 'latin1')],
    ['CRLF', PLAIN.replaceAll('\n', '\r\n')],
    ['CR', PLAIN.replaceAll('\n', '\r')],
    ['capitals', PLAIN.toUpperCase()],
    ['tabs and indents', PLAIN.replaceAll(' ', ' \t').replaceAll('\n', '\t\n  ')],
    ['blank lines and comments anywhere', `\n% first\n${PLAIN.replaceAll('\n', '\n\n% c\n# d\n')}`],
    ['a comment after an entry', PLAIN.replace('-1', '-1 % coupling')],
    ['a one-% banner', PLAIN.slice(1)],
    ['Fortran exponents', PLAIN.replace('4e-3', '0.4D-02').replace('2.5', '0.25+001')],
    ['indices as reals', PLAIN.replace('2 1 -1', '2.0 1.000e+00 -1')],
    ['padded indices', PLAIN.replace('2 1 -1', '0000000002 +1 -1.')],
    ['typeset spaces and minus', PLAIN.replace('2 1 -1', '2\u00a01 \u22121')],
    ['the upper triangle', PLAIN.replace('2 1', '1 2').replace('3 2', '2 3')],
    ['each entry in either triangle', PLAIN.replace('2 1', '1 2')],
    ['a closing Ctrl-Z', `${PLAIN}\x1a`],
    ['gzip', gzipSync(PLAIN)],
    ['gzip of UTF-16', gzipSync(utf16(`\ufeff${PLAIN}`))],
    ['gzip twice', gzipSync(gzipSync(PLAIN))],
    ['two gzip members', Buffer.concat([gzipSync(PLAIN.slice(0, 60)), gzipSync(PLAIN.slice(60))])],
  ])('%s', async (_, contents) => {
    const matrix = await read(contents);
    expect(dense(matrix)).toEqual(ROWS);
    expect(matrix.warnings).toEqual([]);
    expect(matrix.summary()).toEqual({
      rows: 3,
      columns: 3,
      nonzeros: 6,
      field: 'real',
      structure: 'symmetric',
    });
  });

  test('lines are counted alike wherever a batch ends', async () => {
    const head = '%%MatrixMarket matrix coordinate real general\r\n%';
    for (let shift = 0; shift < 32; shift++) {
      const filler = 'x'.repeat(BATCH_BYTES - head.length - shift);
      const error = await refusal(`${head}${filler}\r\n2 2 3\r\n1 1 1.25\r\n\r\n2 2 3\r\n2 1 oops\r\n`);
      expect(error.location).toEqual({ file: 'a.mtx', line: 7 });
    }
  });
});

test.each<[string, string, RegExp]>([
  ['repeats', general('1 1 2', '1 1 1', '1 1 2'), /summed \(1 repeat\)/],
  ['no last line end', general('1 1 1', '1 1 3').trimEnd(), /Line 3, the last, has no line end/],
  ['real hermitian', mtx('coordinate real hermitian', '1 1 1', '1 1 3'), /read as symmetric/],
  ['a skew diagonal', mtx('coordinate real skew-symmetric', '1 1 1', '1 1 3'), /\(1, 1\) is not zero/],
  ['a complex Hermitian diagonal', mtx('coordinate complex hermitian', '1 1 1', '1 1 3 1'), /is not real/],
  ['fractions in an integer file', mtx('array integer general', '1 2', '3', '0.5'), /line 4 has "0.5"/],
  ['underflow', mtx('array real general', '1 2', '3', '1e-400'), /read as 0/],
  ['rounding', general('2 2 3', '1 1 3', '2 1 0.1', '1 2 0.10000000000000002'), /only up to rounding/],
])('warns of %s', async (_, contents, warning) => {
  const matrix = await read(contents);
  expect(dense(matrix)[0][0]).toBe(3);
  expect(matrix.warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  ['exactly', ['2 1 5', '1 2 5'], 'symmetric'],
  ['but for noise where a zero belongs', ['1 1 1', '2 2 1', '2 1 1e-17'], 'symmetric'],
  ['but for an entry that is small only next to another row', ['2 2 1', '1 2 1e-20'], 'nonsymmetric'],
  ['in pattern only', ['2 1 5', '1 2 5.000001'], 'nonsymmetric'],
])('a general file that is symmetric %s', async (_, lines, structure) => {
  expect((await read(general(`2 2 ${lines.length}`, ...lines))).structure).toBe(structure);
});

test.each<[string, string | Uint8Array, RegExp, number | undefined]>([
  ['nothing', '', /is empty/, undefined],
  ['no banner', '2 2 1\n1 1 1\n', /no banner/, 1],
  ['a vector', '%%MatrixMarket vector array real general\n1\n1\n', /a vector/, 1],
  ['an unknown word', mtx('coordinate constructor general'), /unknown field "constructor"/, 1],
  ['no size line', general('% only'), /before its size line/, 2],
  ['a short size line', general('2 2'), /3 whole numbers/, 2],
  ['no rows', general('0 0 0'), /empty/, 2],
  ['a symmetric rectangle', mtx('coordinate real symmetric', '2 3 0'), /not square/, 2],
  ['zero-based indices', general('2 2 1', '0 1 1'), /zero-based/, 3],
  ['an index out of range', general('2 2 1', '1 4294967297 1'), /column index 4294967297 is out of range/, 3],
  ['a decimal comma', general('2 2 1', '1 1 1,5'), /decimal comma/, 3],
  ['commas between fields', general('2 2 1', '1,1,5'), /spaces or tabs/, 3],
  ['a value in a pattern', mtx('coordinate pattern general', '2 2 1', '1 1 5'), /2 fields/, 3],
  ['a missing value', general('2 2 2', '1 1', '2 2 3'), /3 fields/, 3],
  ['NaN', general('2 2 1', '1 1 NaN'), /not finite/, 3],
  ['overflow', general('2 2 1', '1 1 1.8e308'), /beyond the range/, 3],
  ['an overflowing sum', general('2 2 2', '2 1 1e308', '2 1 1e308'), /\(2, 1\) sum to more/, undefined],
  ['hexadecimal', general('2 2 1', '1 1 0x10'), /not a number/, 3],
  ['too few entries', general('2 2 2', '1 1 1'), /truncated/, 3],
  ['too many entries', general('2 2 1', '1 1 1', '2 2 1'), /more follow/, 4],
  ['both triangles', mtx('coordinate real symmetric', '2 2 2', '2 1 1', '1 2 1'), /both triangles/, 1],
  [
    'a cut last number',
    general('3 3 3', '1 1 1.25e+03', '2 2 2.50e-01', '3 3 1.7').trimEnd(),
    /looks truncated/,
    5,
  ],
  [
    'a cut last number in full precision',
    mtx(
      'array real general',
      '10 1',
      ...[1, 2, 3, 4, 5, 6, 8, 9, 10].map((k) => `${k / 7}`),
      '1.571',
    ).trimEnd(),
    /looks truncated/,
    12,
  ],
  ['a cut gzip stream', gzipSync(PLAIN).subarray(0, -5), /truncated/, undefined],
  ['bzip2', 'BZh91AY&SY', /bzip2/, undefined],
  [
    'a tar archive',
    gzipSync(`${'a.mtx'.padEnd(257, '\0')}ustar${'\0'.repeat(250)}${PLAIN}`),
    /tar archive/,
    undefined,
  ],
  ['too large an order', general(`${LIMITS.order + 1} 1 0`), /limit of 20,000,000/, 2],
  ['too many declared entries', general(`9 9 ${LIMITS.entries + 1}`), /limit of 100,000,000/, 2],
  ['too large an array', mtx('array real general', '20000 20000'), /limit of 100,000,000/, 2],
  ['too long a line', general('1 1 1', '1'.repeat(2 * LIMITS.lineBytes)), /line is longer/, 3],
])('refuses %s', async (_, contents, cause, line) => {
  const error = await refusal(contents);
  expect(error.message).toMatch(cause);
  expect(error.message).toContain(line ? `a.mtx, line ${line}:` : 'a.mtx:');
  expect(error.location?.line).toBe(line);
});

test('a line of the greatest length is read, and a longer one is not', async () => {
  const withComment = (bytes: number): string => general('1 1 1', '%'.repeat(bytes), '1 1 3');
  expect(dense(await read(withComment(LIMITS.lineBytes)))).toEqual([[3]]);
  expect((await refusal(withComment(LIMITS.lineBytes + 1))).message).toMatch(/line 3: the line is longer/);
});

test('a gzip bomb is refused after a small part of it', async () => {
  const blank = gzipSync(Buffer.alloc(2 ** 24, '\n'));
  const bomb = Buffer.concat([gzipSync(general('2 2 1')), ...Array<Buffer>(500).fill(blank)]);
  let seen = 0;
  const reading = readMatrix(bomb, { onBytes: (raw) => (seen += raw.length) });
  await expect(reading).rejects.toThrow(/comments and blank space/);
  expect(seen).toBeLessThan(bomb.length / 10);
});

test('a header that claims the most entries takes no memory for them', async () => {
  const before = process.memoryUsage.rss();
  expect((await refusal(general(`9 9 ${LIMITS.entries}`, '1 1 1'))).message).toMatch(/truncated/);
  expect(process.memoryUsage.rss() - before).toBeLessThan(LIMITS.entries);
});

describe('from a path', () => {
  const folder = mkdtempSync(join(tmpdir(), 'matrix-'));
  const path = join(folder, 'long.mtx');
  const count = 200_000;
  const contents = Buffer.from(mtx('array real general', `${count} 1`) + '0.125\n'.repeat(count));
  writeFileSync(path, contents);
  afterAll(() => rmSync(folder, { recursive: true }));

  test('shows its bytes and its progress', async () => {
    const seen: Buffer[] = [];
    const fractions: number[] = [];
    const matrix = await readMatrix(path, {
      onBytes: (raw) => seen.push(Buffer.from(raw)),
      onProgress: (fraction) => fractions.push(fraction),
    });
    expect(matrix.summary().nonzeros).toBe(count);
    expect(Buffer.concat(seen).equals(contents)).toBe(true);
    expect(fractions[0]).toBeLessThan(0.5);
    expect(fractions.at(-1)).toBe(1);
  });

  test('can be stopped', async () => {
    for (const source of [path, gzipSync(contents)]) {
      let asked = 0;
      await expect(readMatrix(source, { cancelled: () => ++asked > 1 })).rejects.toThrow(ReadCancelled);
    }
  });

  test('names a missing file and a folder', async () => {
    await expect(readMatrix(join(folder, 'none.mtx'))).rejects.toThrow(/none\.mtx: there is no such file/);
    await expect(readMatrix(folder)).rejects.toThrow(/is a folder/);
  });
});

test('the sparsity picture counts both triangles', async () => {
  const { sparsity } = (await read(PLAIN)).summary(true);
  expect(sparsity).toEqual({ rows: 3, columns: 3, counts: [1, 1, 0, 1, 0, 1, 0, 1, 1] });
  const wide = (await read(general('1000 4000 2', '1 1 1', '1000 4000 1'))).summary(true).sparsity!;
  expect([wide.rows, wide.columns, wide.counts[0], wide.counts.at(-1)]).toEqual([16, 64, 1, 1]);
});

test('written vectors read back exactly, as columns', async () => {
  const vectors = [{ real: [1 / 3, -2e-300] }, { real: [5, 6], imaginary: [Math.PI, 0] }];
  const matrix = await read([...vectorsToMatrixMarket(vectors, 'two\nlines')].join(''));
  expect(dense(matrix).flat()).toEqual([1 / 3, 5, -2e-300, 6]);
  expect(dense(matrix, 'imaginary').flat()).toEqual([0, Math.PI, 0, 0]);
});

test('rows become a matrix, or are refused with the place', () => {
  expect(dense(matrixFromRows(ROWS))).toEqual(ROWS);
  expect(matrixFromRows([Float64Array.of(1, 2)]).structure).toBe('rectangular');
  expect(() => matrixFromRows([])).toThrow(/array of rows/);
  expect(() => matrixFromRows([[1, 2], [3]])).toThrow(/rows\[1\] has 1 entry/);
  expect(() => matrixFromRows([[1, NaN]])).toThrow(/rows\[0\]\[1\] is NaN/);
});
