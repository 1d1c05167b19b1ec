import AdmZip from 'adm-zip';
import { expect, it } from 'vitest';
import { readColumns } from '../../src/data/read';

/** A cell is a number, a text, or its own XML after the reference. */
function workbook(sheets: Record<string, unknown[][]>): Buffer {
  const zip = new AdmZip();
  const add = (path: string, xml: string) =>
    zip.addFile(`xl/${path}`, Buffer.from(`<?xml version="1.0"?>\n${xml}`));
  const names = Object.keys(sheets);
  const strings: string[] = [];
  const cell = (value: unknown): string => {
    if (typeof value === 'number') return `><v>${value}</v>`;
    return /^ [st]=/.test(String(value)) ? String(value) : ` t="s"><v>${strings.push(String(value)) - 1}</v>`;
  };
  names.forEach((name, at) => {
    const rows = sheets[name].map(
      (row, r) =>
        `<row r="${r + 1}">${row.map((value, c) => (value === null ? '' : `<c r="${'ABC'[c]}${r + 1}"${cell(value)}</c>`)).join('')}</row>`,
    );
    add(`worksheets/s${at}.xml`, `<worksheet><sheetData>${rows.join('')}</sheetData></worksheet>`);
  });
  add(
    'workbook.xml',
    `<workbook><sheets>${names.map((name, at) => `<sheet name="${name}" r:id="r${at}"/>`).join('')}</sheets></workbook>`,
  );
  add(
    '_rels/workbook.xml.rels',
    `<Relationships>${names.map((_, at) => `<Relationship Id="r${at}" Target="worksheets/s${at}.xml"/>`).join('')}</Relationships>`,
  );
  add('sharedStrings.xml', `<sst>${strings.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`);
  add(
    'styles.xml',
    '<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0.0&quot; days&quot;"/></numFmts><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="10"/></cellXfs></styleSheet>',
  );
  return zip.toBuffer();
}

function read(contents: Buffer, sheet?: unknown) {
  const { columns, lines, warnings } = readColumns('b.xlsx', [0, 1], { contents, sheet });
  return {
    names: columns.map(({ name }) => name),
    values: columns.flatMap(({ values }) => [...values]),
    lines: [...lines],
    warnings,
  };
}

const BOOK = workbook({
  Notes: [['Read me']],
  Run: [['Title'], [], ['t', 'A &amp; B'], [1, 1.234], [2, null], [3, ' s="2"><f>B4*2</f><v>798</v>']],
  Days: [
    ['day', 'share'],
    [' s="1"><v>45292</v>', ' s="3"><v>0.07</v>'],
    [' s="1"><v>45323</v>', ' s="3"><v>0.5</v>'],
  ],
  Broken: [
    ['t', 'y'],
    [1, 2],
    [2, ' t="e"><v>#DIV/0!</v>'],
    [3, 4],
  ],
});

it('reads the first sheet that has numbers, with its rows as lines', () => {
  expect(read(BOOK)).toEqual({
    names: ['t', 'A & B'],
    values: [1, 3, 1.234, 798],
    lines: [4, 6],
    warnings: [
      expect.stringMatching(/missing value.*line 5/),
      expect.stringMatching(/the sheet "Run" was read/),
    ],
  });
});

it.each(['days', 3])('reads dates and percentages as they show, from the sheet %s', (sheet) => {
  expect(read(BOOK, sheet)).toMatchObject({
    names: ['day (days since 2024-01-01)', 'share (%)'],
    values: [0, 31, 7, 50],
  });
});

it('refuses an error cell, an unknown sheet, a damaged workbook and one that unpacks too far', () => {
  expect(() => read(BOOK, 'Broken')).toThrow('line 3: "#DIV/0!" in "y" is not a number');
  expect(() => read(BOOK, 'Other')).toThrow('has "Notes", "Run"');
  expect(() => read(BOOK.subarray(0, 900))).toThrow('is damaged');
  const declaring = (size: number): Buffer => {
    const bytes = Buffer.from(BOOK);
    // The size stands 22 bytes before the name, in the archive's directory.
    bytes.writeUInt32LE(size, bytes.lastIndexOf('xl/worksheets/s1.xml') - 22);
    return bytes;
  };
  expect(() => read(declaring(3e9))).toThrow('the limit is 250 MB');
  expect(() => read(declaring(10))).toThrow('is damaged');
});
