import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors';
import { Random } from '../../src/base/random';
import { dense, fromEntries, mtx, read, refusal, table } from './files';

const SEED = { seed: 20, numRuns: 300 };

test('values are rounded as Number rounds them', async () => {
  const random = new Random(7);
  const below = (limit: number): number => Math.floor(random.uniform() * limit);
  const digits = (count: number): string => Array.from({ length: count }, () => below(10)).join('');
  const texts = [
    '9007199254740993',
    '9007199254740993.00000000000000000001',
    '1e23',
    '2.2250738585072011e-308',
  ];
  texts.push(
    '4.9e-324',
    '2.4703282292062328e-324',
    `0.${'0'.repeat(40)}1234567890123456789012`,
    '-.5',
    '+5.',
  );
  for (let k = 0; k < 40_000; k++) {
    texts.push(`${digits(1 + below(8))}.${digits(below(26))}e${below(580) - 330}`);
    texts.push(`-${digits(below(3))}.${digits(1 + below(19))}`);
    texts.push((random.normal() * 10 ** (below(60) - 30)).toExponential(14 + below(5)));
    // Halfway between two doubles, and a hair to either side.
    const halfway =
      (2n ** 53n + 2n * BigInt(below(2 ** 31)) * BigInt(below(2 ** 20)) + 1n) * 5n ** BigInt(k % 30);
    texts.push(`${halfway + BigInt(below(3) - 1)}e-${k % 30}`);
  }
  const values = dense(await read(mtx('array real general', `1 ${texts.length}`, texts.join('\n'))))[0];
  expect(texts.filter((text, k) => values[k] !== Number(text))).toEqual([]);
  for (const text of ['1.7976931348623157e308', '1.7976931348623158e308', '8.98846567431158e307', '5e-324']) {
    expect(dense(await read(mtx('array real general', '1 1', text)))).toEqual([[Number(text)]]);
  }
});

/** A file of any kind, with the matrix that it stands for. */
const files = fc
  .record({
    format: fc.constantFrom('coordinate', 'array'),
    field: fc.constantFrom('real', 'integer', 'pattern', 'complex'),
    symmetry: fc.constantFrom('general', 'symmetric', 'skew-symmetric', 'hermitian'),
    rows: fc.integer({ min: 1, max: 12 }),
    columns: fc.integer({ min: 1, max: 12 }),
    seed: fc.nat(),
  })
  .filter(({ format, field }) => format === 'coordinate' || field !== 'pattern')
  .map(({ format, field, symmetry, rows, columns, seed }) => {
    const random = new Random(seed);
    if (symmetry !== 'general' || seed % 2) columns = rows;
    const [real, imaginary] = [0, 0].map(() => table(rows, columns, () => 0));
    const draw = (): number =>
      field === 'pattern' ? 1 : Math.round(9 * random.normal()) / (field === 'real' ? 8 : 1);
    const signs = { symmetric: [1, 1], 'skew-symmetric': [-1, -1], hermitian: [1, -1], general: [0, 0] }[
      symmetry
    ];
    const lines: { text: string; key: number }[] = [];
    for (let j = 0; j < columns; j++) {
      for (let i = symmetry === 'general' ? 0 : symmetry === 'skew-symmetric' ? j + 1 : j; i < rows; i++) {
        const listed = format === 'array' ? 1 : Math.floor(2.2 * random.uniform() ** 2);
        const flipped =
          format === 'coordinate' && symmetry !== 'general' && seed % 5 < 2 && random.uniform() < 0.5;
        const [p, q] = flipped ? [j, i] : [i, j];
        for (let copy = 0; copy < listed; copy++) {
          const parts = [draw(), field === 'complex' && (i !== j || symmetry !== 'hermitian') ? draw() : 0];
          [real, imaginary].forEach((part, k) => {
            part[p][q] += parts[k];
            if (i !== j && symmetry !== 'general') part[q][p] += signs[k] * parts[k];
          });
          const values = parts.slice(0, { pattern: 0, real: 1, integer: 1, complex: 2 }[field]);
          const key = format === 'array' ? 0 : [0, p, random.uniform()][seed % 3];
          lines.push({ text: [...(format === 'array' ? [] : [p + 1, q + 1]), ...values].join(' '), key });
        }
      }
    }
    const size = `${rows} ${columns}${format === 'array' ? '' : ` ${lines.length}`}`;
    const body = lines.sort((a, b) => a.key - b.key).map((line) => line.text);
    return { text: mtx(`${format} ${field} ${symmetry}`, size, ...body), real, imaginary };
  });

test('every kind of file reads back as written, and multiplies as its dense matrix does', () =>
  fc.assert(
    fc.asyncProperty(files, fc.boolean(), async ({ text, real, imaginary }, adjoint) => {
      const matrix = await read(text);
      expect(dense(matrix)).toEqual(real);
      expect(dense(matrix, 'imaginary')).toEqual(imaginary);

      const complex = matrix.complex || (!matrix.hermitian && text.length % 2 === 0);
      const width = complex ? 2 : 1;
      const [height, length] = adjoint ? [matrix.columns, matrix.rows] : [matrix.rows, matrix.columns];
      const x = matrix.space.vector(width * length);
      x.forEach((_, k) => (x[k] = ((k * k) % 7) - 3));
      const y = matrix.space.vector(width * height).fill(NaN);
      matrix.product({ scale: -0.5, adjoint, complex })(x, y);
      const expected = new Float64Array(y.length);
      table(height, length, (i, j) => {
        const [a, b] = adjoint ? [real[j][i], -imaginary[j][i]] : [real[i][j], imaginary[i][j]];
        const [c, d] = complex ? [x[2 * j], x[2 * j + 1]] : [x[j], 0];
        if (complex) expected[2 * i + 1] -= (a * d + b * c) / 2;
        return (expected[width * i] -= (a * c - b * d) / 2);
      });
      expect(Array.from(y, (entry) => entry + 0)).toEqual([...expected]);
    }),
    SEED,
  ));

test('many entries in random order are sorted and summed', async () => {
  const random = new Random(3);
  const order = 70_000;
  // Skewed, so that some rows are long and have many repeats.
  const index = (): number => Math.floor(order * random.uniform() ** 6);
  const entries = Array.from({ length: 100_000 }, (_, k) => [index(), index(), k + 1]);
  const sums = new Map<number, number>();
  for (const [i, j, value] of entries) sums.set(i * order + j, (sums.get(i * order + j) ?? 0) + value);
  const stored: number[][] = [];
  (await fromEntries(order, entries)).forEach((i, j, value) => stored.push([i * order + j, value]));
  expect(stored.join(' ')).toBe([...sums].sort(([a], [b]) => a - b).join(' '));
});

test('a damaged file is read or refused, and nothing else', () =>
  fc.assert(
    fc.asyncProperty(
      files,
      fc.array(
        fc.tuple(fc.nat(), fc.nat(3), fc.uint8Array({ maxLength: 3 }), fc.constantFrom(...'0 9e.-\n%', '')),
        { minLength: 1, maxLength: 3 },
      ),
      fc.boolean(),
      async ({ text }, edits, zipped) => {
        let bytes = zipped ? gzipSync(text) : Buffer.from(text);
        for (const [place, removed, noise, character] of edits) {
          const at = place % (bytes.length + 1);
          const inserted = character ? Buffer.from(character) : noise;
          bytes = Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
        }
        await read(bytes).then(
          (matrix) => expect(matrix.norm).toBeLessThan(Infinity),
          (error) => expect(error).toBeInstanceOf(InputError),
        );
      },
    ),
    { ...SEED, numRuns: 1000 },
  ));

test('a file in a fixed number format is refused wherever it is cut', async () => {
  const text = mtx('coordinate real general', '3 3 3', '1 1 1.250e+03', '2 1 -2.500e-01', '3 3 7.125e+10');
  const zipped = gzipSync(text);
  for (const [bytes, whole] of [
    [Buffer.from(text), text.length - 1],
    [zipped, zipped.length],
  ] as const) {
    for (let length = 0; length < whole; length++) {
      expect((await refusal(bytes.subarray(0, length))).message).toContain('a.mtx');
    }
  }
});
