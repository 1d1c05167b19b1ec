import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Random } from '../../src/base/random';
import { decodeText } from '../../src/data/decode';
import { readColumns } from '../../src/data/read';

function read(contents, keys = ['t', 'y'], options = {}) {
  const { columns, lines, warnings } = readColumns('d.csv', keys, { contents, ...options });
  return {
    values: columns.map(({ values }) => [...values]),
    names: columns.map(({ name }) => name),
    lines: [...lines],
    warnings,
  };
}

const column = (cells, options = {}) =>
  read(`t\ty\n${cells.map((cell, row) => `${row}\t${cell}\n`).join('')}`, ['y'], options);

const CLEAN = [
  [0, 0.5, 1],
  [2.25, -1.5, 1200],
];

describe('decoding', () => {
  const text = 't;µ €\n1;2\n';
  const utf16 = (marked) => Buffer.from(marked, 'utf16le');
  it.each([
    ['UTF-8', Buffer.from(text)],
    ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
    ['UTF-16', utf16(`\ufeff${text}`)],
    ['big-endian UTF-16', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
    ['big-endian UTF-16 with no mark', utf16(text).swap16()],
    ['UTF-8 with a stray byte', Buffer.from('t;\xc2\xb5 \x80\n1;2\n', 'latin1')],
    ['Windows-1252', Buffer.from('t;\xb5 \x80\n1;2\n', 'latin1')],
  ])('reads %s', (_, bytes) => expect(decodeText(bytes)).toBe(text));
});

describe('the same table, saved in other ways', () => {
  it.each([
    ['semicolons and decimal commas', 't;y\n0;2,25\n0,5;-1,5\n1;1200\n'],
    ['quoted decimal commas', 't,y\n0,"2,25"\n"0,5","-1,5"\n1,1200'],
    ['spaces before quotes', '"t", "y"\n0, "2,25"\n"0,5", "-1,5"\n1, 1200'],
    ['aligned with spaces', '  t     y\n  0   2.25\n0.5\t-1.5 \n  1   1200\n'],
    ['spaces and decimal commas', 't y\n0 2,25\n0,5 -1,5\n1 1200\n'],
    ['mixed line ends', 't,y\r0,2.25\r\n0.5,-1.5\n1,1200\r'],
    ['a title with a comma and a quote', '"Cold" run, day 2\n\nt,y\n0,2.25\n0.5,-1.5\n1,1200\n'],
    ['a long preamble', `${'Gain,2\n'.repeat(8)}Who,me\nt,y\n0,2.25\n0.5,-1.5\n1,1200\n`],
    ['comments', '# 1,2\nt,y\n# a,"b\n0,2.25\n# note\n0.5,-1.5\n1,1200\n'],
    ['a header in a comment', '# made today\n# t,y\n0,2.25\n0.5,-1.5\n1,1200\n'],
    ['a header in a comment, under a title', 'Cold run, day two\n#t,y\n0,2.25\n0.5,-1.5\n1,1200\n'],
    ["NumPy's header", '# t y\n0 2.25\n0.5 -1.5\n1 1.2e+03\n'],
    ['groups and units', 'in,out\nt,y\ns,mV\n0,2.25\n0.5,-1.5\n1,1200\n'],
    ['empty rows and columns', 'sep=;\n;;;\n; T ;Y;\n;0;2.25;\n;;;\n \n;0.5;-1.5;\n;1;1200;\n;;;\n'],
    ["pandas' index", ',t,y\n0,0,2.25\n1,0.5,-1.5\n2,1,1200\n'],
    ['notes', 'n,t,y\n"a,\n""b""",0,2.25\nc;d 123456,0.5,-1.5\n7,1,1200\n'],
    ['tabs, and numbers in the notes', 'n\tt\ty\nrun 11\t0\t2.25\nrun 12\t0.5\t-1.5\nrun 13\t1\t1200\n'],
    ['lists in the notes', 't,y,n\n0,2.25,1;2;3;4\n0.5,-1.5,5;6;7;8\n1,1200,9;10;11\n'],
    ['labels that begin as comments do', 'id,t,y\n#a,0,2.25\n#b,0.5,-1.5\n#c,1,1200\n'],
    ['a header that ends in a tab', 't\ty\t\n0\t2.25\n0.5\t-1.5\n1\t1200\n'],
    ['rows that end in a tab', 't\ty\n0\t2.25\t\n0.5\t-1.5\t\n1\t1200\t\n'],
    ["R's row names", '"t" "y"\n"1" 0 2.25\n"2" 0.5 -1.5\n"3" 1 1200\n'],
    ['a rule under the header', 't    y\n---- ------\n0 2.25\n0.5 -1.5\n1 1200\n'],
    ['starting values above', 'b1 = 1 5 2.0 0.1\nb2 = 1 3 1.0 0.2\n\nData: y t\n2.25 0\n-1.5 0.5\n1200 1\n'],
    ['another table above', 'a,b,c\n1,2,3\n2,3,4\n3,4,5\n4,5,6\nt,y\n0,2.25\n0.5,-1.5\n1,1200\n'],
    ['settings beside the units', 't,y,Start,\nVolt,Volt,-1e-3\n0,2.25,\n0.5,-1.5,\n1,1200,\n'],
    [
      "LabVIEW's empty first column",
      'Samples\t3\t3\t\n***End***\t\nX\tt\ty\tNote\n\t0\t2.25\n\t0.5\t-1.5\n\t1\t1200\n',
    ],
    ['ditto marks', 't,n,y\n0,ok,2.25\n0.5,",-1.5\n1,",1200\n'],
    ['percent and dollars', 't,y\n0,$2.25\n0.5%,($1.50)\n1%,"$1,200"\n'],
    ['euros', 't;y\n0;2,25 €\n0,5;-1,50 €\n1;1.200,00 €\n'],
    ['thousands and a true minus', 't;y\n0;2,25\n0,5;−1,5\n１;1.200,0\n'],
    ['thousands spaces and Fortran', 't,y\n0,0.225D1\n.5,-1.5\n+1.,1\u00a0200\n'],
  ])('%s', (_, text) => expect(read(text)).toMatchObject({ values: CLEAN, warnings: [] }));

  it.each(['', 'A title\n', '# a comment\n'])('with no header, under %j', (above) => {
    const table = read(`${above}0,2.25\n0.5,-1.5\n1,1200`, [0, 'column 1']);
    expect(table).toMatchObject({ values: CLEAN, names: ['column 0', 'column 1'], warnings: [] });
  });

  it('takes names that look like units for names', () => {
    expect(read('Operator,Ana\ns,m,V\n1,2,3\n', ['s', 'V']).values).toEqual([[1], [3]]);
  });

  it('gives the numbers that were written, or says that they are ambiguous', () => {
    const value = fc.tuple(fc.integer({ min: -2e6, max: 2e6 }), fc.nat(5)).map(([n, p]) => n / 10 ** p);
    const style = fc.record({
      delimiter: fc.constantFrom(',', ';', '\t'),
      mark: fc.constantFrom('.', ','),
      end: fc.constantFrom('\n', '\r\n', '\r'),
      above: fc.constantFrom([], ['Run 7'], ['# 1, 2; 3', '']),
      hasHeader: fc.boolean(),
      encoding: fc.constantFrom('utf8', 'utf16le'),
    });
    const table = fc.array(fc.tuple(value, value), { minLength: 1, maxLength: 30 });
    const property = fc.property(
      table,
      style,
      (rows, { delimiter, mark, end, above, hasHeader, encoding }) => {
        const spell = (cell) => String(cell).replace('.', mark);
        const quote = (cell) => (cell.includes(delimiter) ? `"${cell}"` : cell);
        const body = [...(hasHeader ? [['t', 'y']] : []), ...rows];
        const lines = body.map((row) => row.map(spell).map(quote).join(delimiter));
        let values;
        try {
          values = read(Buffer.from([...above, ...lines].join(end), encoding), [0, 1]).values;
        } catch (error) {
          return void expect(mark + error.message).toMatch(/^,.*,\d{3}" in .* is ambiguous/);
        }
        expect(values).toEqual([0, 1].map((at) => rows.map((row) => row[at])));
      },
    );
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe('rows that are left out', () => {
  it('counts those with a missing value, in the chosen columns only', () => {
    const table = read('t,y,z\nNA,1,1\n1,2,\n2,,1\n#N/A,3,1\n4\n5,6,"a\nb"\n7,8,1\n');
    expect(table.lines).toEqual([3, 7, 9]);
    expect(table.warnings).toEqual(['d.csv: 4 rows with a missing value were left out (lines 2, 4, 5, 6).']);
  });

  it.each([
    ['n,t,y\na,1,2\nb,3,4\nTotal,4,6\nMeasured in May\n', /2 rows of totals or notes .*lines 4, 5/],
    ['t,y\n1,2\n#2,9\n3,4\n', /1 row marked as a comment .*line 3/],
    ['n,t,y\na,NA,NA\nb,1,2\nc,3,4\n', /1 row with a missing value .*line 2/],
    ['t,y,400\n1,2,0\n3,4,0\n', /read from line 2/],
  ])('says so for %j', (text, warning) => {
    expect(read(text, ['y'])).toMatchObject({ values: [[2, 4]], warnings: [expect.stringMatching(warning)] });
  });
});

describe('refusals', () => {
  it.each([
    ['t,y\n1,about 2\n2,3\n3,4\n', 2, '"about 2" in "y" is not a number'],
    ['t,y\n1,2\n2,3\n3,10²\n', 4, '"10²" in "y" is not a number'],
    ['t,y\n1,2\n#DIV/0!,3\n3,4\n', 3, '"#DIV/0!" in "t" is not a number'],
    ['t,y\n1,2\nt,y\n3,4\n5,6\n', 4, 'has 2 tables with these columns'],
    ['t,y\n1,2\n2,3\nlate,4\n4,5\n', 4, '"late" in "t" is not a number'],
    ['t,y\n1,2\n2,3\nOVER,OVER\n4,5\n', 4, '"OVER" in "t" is not a number'],
    ['t,y\n1,2%\n2,0.03\n', 3, 'may not be in the unit of "2%"'],
    ['t,y\n1,0x10\n2,3\n', 2, 'not a number'],
    ['t,y\n1 s,2 V\n2 s,3 V\n', 2, '"1 s" is not a number'],
    ['t,y\n1,2\n2,1e999\n', 3, 'too large'],
    ['t;y\n1;987\n2;1,234\n', 3, "decimal: '.' for 1234, or decimal: ',' for 1.234"],
    ['t,y\n1,2.5\n2,"1,234"\n', 3, 'ambiguous'],
    ['t;y\n0,5;1.234\n1;2.345\n', 2, 'ambiguous'],
    ['t;y\n1;2.5\n2;3,5\n', 3, 'needs a decimal comma, but "2.5"'],
    ['t,y\n0,5,2,5\n1,5,3,5\n', 2, 'has 4 cells, but the header has 2'],
    ['t y z\n1 2 3\n2 4\n3 4 5\n', 3, 'has 2 cells'],
    ['t,y,n\n1,2,a\n2,3,"b\n3,4,c\n', 3, 'quotation mark'],
    ['Title\ntime,y\n1,2\n', 2, 'no column "t". The columns are "time", "y"'],
    ['t,y,y\n1,2,3\n', 1, 'names the columns 1 and 2'],
    ['1,2\n3,4\n', 1, 'has no header'],
    ['t,y\n1,\n2,\n', 2, 'no row from here on has a value'],
    ['t,y\n', 1, 'has no rows of data'],
    ['\n', 1, 'is empty'],
  ])('%j at line %i', (text, line, cause) => {
    const fault = { name: 'InputError', location: { file: 'd.csv', line } };
    expect(() => read(text)).toThrow(expect.objectContaining(fault));
    expect(() => read(text)).toThrow(cause);
  });

  it('does not take a faulty first row for a header', () => {
    expect(() => read('1,about 2\n2,3\n3,4\n', [0, 1])).toThrow(/line 1: "about 2"/);
  });

  it('names what is wrong with the file or the request', () => {
    const folder = mkdtempSync(join(tmpdir(), 'data-'));
    const large = join(folder, 'large.csv');
    writeFileSync(large, '');
    truncateSync(large, 251e6);
    expect(() => readColumns(large, [0])).toThrow('the limit is 250 MB');
    expect(() => readColumns(join(folder, 'none.csv'), [0])).toThrow('none.csv does not exist');
    expect(() => readColumns(folder, [0])).toThrow('is not a file');
    rmSync(folder, { recursive: true });
    expect(() => read(Buffer.from('PK\x03\x04'))).toThrow('is damaged');
    expect(() => read('1,2\n', [2])).toThrow('the last is 1');
    expect(() => read('1,2\n', [0], { decimal: 'comma' })).toThrow("must be '.' or ','");
  });
});

describe('1,234', () => {
  it('is settled by other cells, or by the option', () => {
    expect(column(['1,234', '0,5']).values).toEqual([[1.234, 0.5]]);
    expect(column(['1,234', '2,345.5']).values).toEqual([[1234, 2345.5]]);
    expect(read('t;y\n0,5;1,234\n').values).toEqual([[0.5], [1.234]]);
    expect(column(['1,234'], { decimal: '.' }).values).toEqual([[1234]]);
    expect(column(['1.234'], { decimal: ',' }).values).toEqual([[1234]]);
  });

  it('has a decimal point by default, with a warning between semicolons', () => {
    expect(column(['1.234'])).toMatchObject({ values: [[1.234]], warnings: [] });
    expect(read('t;y\n1;1.234\n').warnings[0]).toContain('read as a decimal point');
  });
});

describe('dates and times', () => {
  it.each([
    [['2024-03-01', '2024-02-28'], [2, 0], 'days since 2024-02-28'],
    [['01/02/2024', '13/02/2024'], [0, 12], 'days since 2024-02-01'],
    [['1/2/24', '1/13/24'], [0, 11], 'days since 2024-01-02'],
    [['31 Jan 2024', 'February 2, 2024', '3-Feb-24', 'Mar 2024'], [0, 2, 3, 30], 'days since 2024-01-31'],
    [['2024-03-09 23:59:59.5', '2024-03-10T03:00'], [0, 10800.5], 'seconds since 2024-03-09 23:59:59.500'],
    [['2024-01-01T12:00+02:00', '2024-01-01T12:00Z'], [0, 7200], 'seconds since 2024-01-01 10:00:00 UTC'],
    [['12:00:10 AM', '1:00 PM'], [10, 46800], 'seconds since 0:00:00'],
    [['Dec-22', 'Jan-23', 'Feb-23'], [0, 31, 62], 'days since 2022-12-01'],
    [['12.2022', '01.2023'], [0, 31], 'days since 2022-12-01'],
    [['1:30', '75:15'], [1.5, 75.25], 'hours if h:mm, minutes if m:ss'],
  ])('%j', (cells, values, unit) => {
    const warnings = [`d.csv: "y" was read as ${unit}.`];
    expect(column(cells)).toMatchObject({ values: [values], names: [`y (${unit})`], warnings });
  });

  it.each([
    [['01/01/2024', '01/02/2024'], /line 3.*'dmy' for 2024-02-01, or dateOrder: 'mdy' for 2024-01-02/],
    [['13/01/2024', '01/13/2024'], /line 3.*order of the dates above/],
    [['2023-02-28', '2023-02-29'], /line 3.*not a day of the calendar/],
    [['2024-01-01', '45000'], /line 3.*not a date/],
    [['2024-01-01 10:00Z', '2024-01-01 11:00'], /line 3.*time zone/],
    [['59:30', '1:00:10'], /line 3.*not a time/],
  ])('refuses %j', (cells, message) => expect(() => column(cells)).toThrow(message));

  it('takes the order from the option', () => {
    expect(column(['01/01/2024', '01/02/2024'], { dateOrder: 'dmy' }).values).toEqual([[0, 31]]);
  });

  it('warns of midnight, and of dates that pass for numbers', () => {
    expect(column(['23:59:00', '00:01:00']).warnings[1]).toContain('next day');
    expect(column(['20240131', '20240201']).warnings[0]).toContain('plain number');
  });
});

describe('several tables', () => {
  const spectra = [3, 0, 50].map((y, at) => `##TITLE=${at}\n##XY\n1, ${y}\n2, ${y + 2}\n##END=\n`).join('');

  it('are refused where each could be meant, and chosen by number or by line', () => {
    expect(() => read(spectra, [0, 1])).toThrow(/3 tables.*Table 1 is in lines 3–4, table 2 is in lines 8–9/);
    expect(read(spectra, [1], { table: 3 })).toMatchObject({ values: [[50, 52]], warnings: [] });
    expect(read(spectra, [1], { lines: [4, 8] })).toMatchObject({
      values: [[5, 0]],
      lines: [4, 8],
      warnings: [],
    });
    expect(() => read(spectra, [1], { table: 4 })).toThrow('has 3 tables');
    expect(() => read(spectra, [1], { lines: [40, 50] })).toThrow('has no data in lines 40–50');
  });

  it('are read as one, with a warning, where only a gap parts them', () => {
    const repeats = 't,y\n1,2\n2,3\n\n1,4\n2,5\n';
    expect(read(repeats)).toMatchObject({
      lines: [2, 3, 5, 6],
      warnings: [expect.stringMatching(/2 tables/)],
    });
    expect(read(repeats, ['y'], { table: 2 }).values).toEqual([[4, 5]]);
  });

  it.each([
    ['a row of settings', 'Sweep\n0,2,900\n4\nnow\n100,1,3\n50,2,5\n20,3,7\n', /not the numbers in line/],
    ['numbers for names', '[nm],400,500\nA,1.0,3.0\nB,2.0,5.0\nC,3.0,7.0\n', /line 1 is unlike/],
  ])('do not include %s', (_, text, warning) => {
    const { values, warnings } = read(text, [1, 2]);
    expect(values.flat()).toEqual([1, 2, 3, 3, 5, 7]);
    expect(warnings).toEqual([expect.stringMatching(warning)]);
  });
});

it('keeps names and units', () => {
  expect(read('t,y\nmin,(µM)\n1,2\n2,3\n', ['t', 1]).names).toEqual(['t (min)', 'y (µM)']);
  expect(read('t,y\n1,2%\n2,3%\n').names).toEqual(['t', 'y (%)']);
});

it.each(['t\ty\n1\t798\n2\t1.051\n', 't,y,note\n1,1,253\n2,2,004\n'])(
  'doubts the thousands in %j',
  (text) => {
    expect(read(text).warnings).toEqual([expect.stringMatching(/thousands/)]);
  },
);

describe('summary rows', () => {
  const mean = (values) => values.reduce((a, b) => a + b) / values.length;
  const statistics = {
    sum: (values) => mean(values) * values.length,
    mean,
    deviation: (values) =>
      Math.sqrt((mean(values.map((v) => (v - mean(values)) ** 2)) * values.length) / (values.length - 1)),
  };
  const random = new Random(3);
  const points = (count) =>
    Array.from({ length: count }, (_, i) => [i + 1, Math.round(1000 + 40 * i + 30 * random.normal()) / 10]);
  const rowsOf = (rows) => rows.map((row, i) => `próba ${i},${row}\n`).join('');
  const summary = (label, kind, rows) =>
    `${label},${[0, 1].map((k) => statistics[kind](rows.map((row) => row[k])).toFixed(2))}\n`;

  it('are known by their arithmetic, in any language', () => {
    const [a, b] = [points(6), points(8)];
    const both = [...a, ...b];
    for (const text of [
      rowsOf(both) + summary('Średnia', 'mean', both) + summary('Odchylenie', 'deviation', both),
      rowsOf(a) +
        summary('Razem', 'sum', a) +
        rowsOf(b) +
        summary('Razem', 'sum', b) +
        summary('Ogółem', 'sum', both),
      rowsOf(both) + summary('', 'sum', both),
      `${rowsOf(both)}\n${summary('Keskiarvo', 'mean', both)}`,
    ]) {
      const { values, warnings } = read(`n,t,y\n${text}`);
      expect(values[1]).toEqual(both.map(([, y]) => y));
      expect(warnings).toEqual([expect.stringMatching(/of totals or notes/)]);
    }
  });

  it('are not seen in true points that match by chance', () => {
    expect(read('n,t,y\na,0,0\nb,1,1000\nc,2,2000\nd,3,3000\n').warnings).toEqual([]);
    let wrong = 0;
    for (let trial = 0; trial < 200; trial++) {
      const rating = () => 1 + Math.floor(9 * random.uniform());
      const rows = Array.from({ length: 15 }, (_, i) => `${'abcdefghijklmno'[i]},${rating()},${rating()}\n`);
      wrong += 15 - read(`n,t,y\n${rows.join('')}`).lines.length;
    }
    expect(wrong).toBe(0);
  });
});

it('reads long files to the last bit, around a faulty row', () => {
  const random = new Random(1);
  const spellings = [String, (v) => v.toFixed(4), (v) => v.toExponential(18), (v) => v.toExponential(6)];
  const cells = Array.from({ length: 4000 }, (_, i) =>
    spellings[i % 4](random.normal() * 10 ** ((i % 37) - 25)),
  );
  for (const [delimiter, mark] of [',.', ';,', ' .']) {
    const rows = cells.map((cell, i) => `${i}${delimiter}${cell.replace('.', mark)}`);
    expect(read(rows.join('\n'), [1]).values[0]).toEqual(cells.map(Number));
    expect(() => read(rows.with(3000, `3000${delimiter}1x`).join('\n'), [1])).toThrow('line 3001: "1x"');
  }
});
