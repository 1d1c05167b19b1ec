import { expect, it } from 'vitest';
import { toLatex } from '../../src/report/latex';
import { toCsv, toMarkdown } from '../../src/report/table';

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
  expect(toLatex(table)).toContain(String.raw`$<$b$>$$\vert$a\_b $\backslash$input$\{$x$\}$ 5\% & 2 \\`);
});
