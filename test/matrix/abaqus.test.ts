import { describe, expect, test } from 'vitest';
import { matrixFromRows } from '../../src/matrix/from-rows';
import { inFileRows } from '../../src/matrix/numbering';
import { shareNumbering } from '../../src/matrix/pair';
import { dense, read, refusal } from './files';

const lines = (...entries: string[]): string => `${entries.join('\n')}\n`;
const STIFFNESS = lines(
  '7,1, 7,1,  4.0e+00',
  '7,4, 7,1,  1.0e+00',
  '7,4, 7,4,  3.0e+00',
  '100,1, 7,1, -2.0e+00',
  '100,1, 100,1,  5.0e+00',
);
const ROWS = [
  [4, 1, -2],
  [1, 3, 0],
  [-2, 0, 5],
];
const diagonal = (...values: number[]) =>
  values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));

describe('node, dof, node, dof, value', () => {
  test.each([
    ['as written', STIFFNESS],
    ['with comments and CRLF', `** K\n${STIFFNESS}\n** end\n`.replaceAll('\n', '\r\n')],
    ['in another order', lines(...STIFFNESS.trim().split('\n').reverse())],
    ['with an internal node', STIFFNESS.replaceAll('7,', '-3,')],
    ['with the greatest node', STIFFNESS.replaceAll('100,', '999999999,')],
    ['on both sides of the diagonal', STIFFNESS.replace('100,1, 7,1', '7,1, 100,1')],
    ['with both triangles', STIFFNESS + lines('7,1, 7,4, 1.', '7,1, 100,1, -2.')],
    ['with tabs', STIFFNESS.replaceAll(',', '\t')],
    ['with semicolons', STIFFNESS.replaceAll(',', ';')],
    ['with whole values', STIFFNESS.replaceAll('.0e+00', '')],
    ['with indices as reals', STIFFNESS.replaceAll(',', '.0e+00,')],
    ['with other comments', `#NOTE first\n${STIFFNESS}#NOTE 2\n% last\n`],
    ['without spaces', STIFFNESS.replaceAll(' ', '')],
  ])('%s', async (_, contents) => {
    const matrix = await read(contents);
    expect(dense(matrix)).toEqual(ROWS);
    expect(matrix.structure).toBe('symmetric');
    expect(matrix.warnings).toEqual([expect.stringMatching(/read as Abaqus's "node, dof.*3 rows/)]);
  });

  test('an unsymmetric matrix stays so', async () => {
    expect(dense(await read(lines('1,1, 1,2, 1.', '1,2, 1,1, 2.')))).toEqual([
      [0, 1],
      [2, 0],
    ]);
  });

  test('a long file keeps every entry', async () => {
    const order = 60_000;
    const entries = Array.from({ length: order }, (_, i) => `${3 * i - 50},2, ${3 * i - 50},2, ${i + 0.5}\n`);
    const { diagonal } = (await read(entries.join(''))).stored;
    expect(diagonal!.length).toBe(order);
    expect(diagonal!.every((value, i) => value === i + 0.5)).toBe(true);
  });

  test('fixed degrees of freedom are left out, and come back as zeros', async () => {
    const matrix = await read(STIFFNESS.replace('3.0e+00', '1.000000000000000e+36'));
    expect(dense(matrix)).toEqual([
      [4, -2],
      [-2, 5],
    ]);
    expect(matrix.warnings[1]).toMatch(/1e36.*1 such row was left out/);
    expect([...inFileRows(matrix, Float64Array.of(8, 9))]).toEqual([8, 0, 9]);
  });
});

test('row column value', async () => {
  const matrix = await read(lines('1 1  4.0e+05', '1 3 -2.0e+05', '3 1 -2.0e+05', '3 3 5e5'));
  expect(dense(matrix)).toEqual([
    [4e5, 0, -2e5],
    [0, 0, 0],
    [-2e5, 0, 5e5],
  ]);
  expect(matrix.warnings).toEqual([expect.stringMatching(/Abaqus's "row column value"/)]);
});

test.each<[string, string, RegExp, number | undefined]>([
  ['one triangle by rows', lines('1 1 4.0', '2 1 1.0'), /real symmetric" \(or "general"\) and "2 2 2"/, 1],
  ['a decimal comma', STIFFNESS.replace('3.0', '3,0'), /has 6.*decimal point/, 3],
  ['a missing field', STIFFNESS.replace('7,4, 7,4,', '7,4, 7,'), /5 fields/, 3],
  ['a node that is no number', STIFFNESS.replace('100,1, 7', 'a,1, 7'), /the node "a"/, 4],
  ['too great a degree of freedom', STIFFNESS.replace('7,4, 7,4', '7,4, 7,256'), /freedom "256"/, 3],
  ["a spreadsheet's error", STIFFNESS.replace('100,1, 7', '#N/A,1, 7'), /the node "#N\/A"/, 4],
  ['one on the first line', STIFFNESS.replace('7,', '#REF!,'), /the node "#REF!"/, 1],
  ['one among rows and columns', lines('1 1 4.0', '#N/A 2 1.0'), /row index "#N\/A"/, 2],
  ['a dense table with commas', lines('1,2,3,4,5', '2,3,4,5,6'), /no banner before/, 1],
  ['a dense table with spaces', lines('1 2 3 4 5.5', '2 3 4 5 6.5'), /no banner before/, 1],
  ['element matrices', lines('**', '*USER ELEMENT, NODES= 2, LINEAR'), /MATRIX GENERATE/, 2],
  ['a cut last number', STIFFNESS.slice(0, -3), /truncated/, 5],
  ['nothing free', lines('1,1, 1,1, 1e36'), /every degree of freedom is fixed/, undefined],
])('refuses %s', async (_, contents, cause, line) => {
  const error = await refusal(contents);
  expect(error.message).toMatch(cause);
  expect(error.location?.line).toBe(line);
});

describe('a stiffness and a mass', () => {
  const share = async (stiffness: string, mass: string) =>
    shareNumbering(await read(stiffness), await read(mass));

  test('a lumped mass gets the rows that it omits', async () => {
    const { stiffness, mass } = await share(STIFFNESS, lines('7,1, 7,1, 2.', '100,1, 100,1, 6.'));
    expect(dense(stiffness)).toEqual(ROWS);
    expect(dense(mass)).toEqual(diagonal(2, 0, 6));
    expect(mass.space).toBe(stiffness.space);
    expect(mass.warnings.at(-1)).toMatch(/mass file has no entries for 1 of the 3 rows/);
  });

  test('files of one size are still matched by label', async () => {
    const pair = await share(lines('1,1, 1,1, 1.', '2,1, 2,1, 2.'), lines('2,1, 2,1, 3.', '3,1, 3,1, 4.'));
    expect([dense(pair.stiffness), dense(pair.mass)]).toEqual([diagonal(1, 2, 0), diagonal(0, 3, 4)]);
  });

  test('a fixed degree of freedom leaves the mass too', async () => {
    const fixed = await read(STIFFNESS.replace('4.0e+00', '1e36'));
    for (const whole of [
      await read(lines('7,1, 7,1, 1.', '7,4, 7,4, 2.', '100,1, 100,1, 3.')),
      matrixFromRows(diagonal(1, 2, 3)),
    ]) {
      const { stiffness, mass } = shareNumbering(fixed, whole);
      expect([dense(stiffness), dense(mass)]).toEqual([diagonal(3, 5), diagonal(2, 3)]);
      expect([...inFileRows(stiffness, Float64Array.of(8, 9))]).toEqual([0, 8, 9]);
    }
  });

  test('a mass by rows may stop short', async () => {
    const mass = await read(lines('1 1 2.0'));
    expect(dense(shareNumbering(matrixFromRows(ROWS), mass).mass)).toEqual(diagonal(2, 0, 0));
  });

  test('any other mass is copied as it is', () => {
    const rows = [[4, 7, -2], ...ROWS.slice(1)];
    const { stiffness, mass } = shareNumbering(matrixFromRows(ROWS), matrixFromRows(rows));
    expect([dense(mass), mass.structure]).toEqual([rows, 'nonsymmetric']);
    expect(mass.space).toBe(stiffness.space);
  });

  test('what cannot be matched is refused', async () => {
    await expect(share(STIFFNESS, lines('1 1 2.0'))).rejects.toThrow(/same FORMAT/);
    await expect(share(STIFFNESS, lines('8,1, 8,1, 2.0'))).rejects.toThrow(/no degree of freedom in common/);
    for (const stiffness of [matrixFromRows(ROWS), await read(STIFFNESS)]) {
      expect(() => shareNumbering(stiffness, matrixFromRows([[1]]))).toThrow(/is 1 × 1, but .* is 3 × 3/);
    }
  });
});
