import { expect, it } from 'vitest';
import { performanceProfiles } from '../../src/report/profiles';
import { suiteTable } from '../../src/report/suite-table';
import { toCsv, toLatex, toMarkdown } from '../../src/report/table';

it('keeps names as text in a spreadsheet, and numbers in full', () => {
  const rows = [
    ['=1+1', -0.1 - 0.2],
    ['@x', NaN],
    ['a,"b"', undefined],
    [' -x', 1e-300],
  ];
  expect(toCsv({ columns: ['name', 'f'], rows })).toBe(
    `\uFEFFname,f\r\n'=1+1,-0.30000000000000004\r\n'@x,\r\n"a,""b""",\r\n' -x,1e-300\r\n`,
  );
});

it('keeps names as text in Markdown and LaTeX', () => {
  const table = { columns: ['name', 'n'], rows: [['<b>|a_b\n\\input{x} 5%', 2]] };
  expect(toMarkdown(table)).toBe('| name | n |\n| --- | ---: |\n| \\<b\\>\\|a\\_b \\\\input{x} 5% | 2 |\n');
  expect(toLatex(table)).toContain(
    '\\textless{}b\\textgreater{}\\textbar{}a\\_b \\textbackslash{}input\\{x\\} 5\\% & 2 \\\\',
  );
});

const row = (name, method, evaluations, rest = {}) => ({
  name,
  n: 2,
  method,
  recipe: 'tuned',
  status: 'converged',
  iterations: 1,
  evaluations,
  aggregations: 0,
  ...rest,
});
const ROWS = [
  row('A', 'aggmbfgs', 10, { paper: { iterations: 7, evaluations: 8, aggregations: 9 }, asInPaper: true }),
  row('A', 'mlbfgs', 30, { paper: { iterations: 5, evaluations: 6 } }),
  row('B', 'aggmbfgs', 5, { status: 'stalled' }),
  row('B', 'mlbfgs', 50),
  row('C', 'aggmbfgs', 0, { status: 'failed', skipped: true }),
  row('C', 'mlbfgs', 0, { status: 'failed', skipped: true }),
];

it("sets the paper's counts beside ours where they compare, and names who did not converge", () => {
  const { columns, rows } = suiteTable(ROWS);
  expect(columns.slice(2, 8)).toEqual([
    'AggMBFGS iterations',
    'AggMBFGS evaluations',
    'AggMBFGS aggregations',
    'M-LBFGS iterations',
    'M-LBFGS evaluations',
    "Paper's AggMBFGS iterations",
  ]);
  expect(rows[0]).toEqual(['A', 2, 1, 10, 0, 1, 30, 7, 8, 9, 'converged']);
  expect(rows.map((cells) => cells.at(-1))).toEqual(['converged', 'AggMBFGS: stalled', 'skipped']);
});

it('gives no credit in a profile for a cheap failure, and leaves out what was skipped', () => {
  expect(performanceProfiles(ROWS, 'evaluations')).toEqual([
    {
      label: 'AggMBFGS',
      points: [
        { ratio: 1, share: 0.5 },
        { ratio: 3, share: 0.5 },
      ],
    },
    {
      label: 'M-LBFGS',
      points: [
        { ratio: 1, share: 0.5 },
        { ratio: 3, share: 1 },
      ],
    },
  ]);
});
