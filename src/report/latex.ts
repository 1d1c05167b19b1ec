// Tables for a paper. They need no package, and are cut into parts that fit the page of a plain article.
import { NUMBER_TEXT, numericColumns, rounded, withColumns, type Cell, type Table } from './table';

/** The text of a 10-point article: its width in points, and the rows that it holds. */
const PAGE = { width: 345, rows: 45 };
/** With the width of a digit and the space between columns, in points. The largest first. */
const SIZES = [
  ['\\small', 4.7, 8],
  ['\\footnotesize', 4.3, 6],
  ['\\scriptsize', 4, 4],
] as const;
/** In digits. A longer text is wrapped. */
const WIDEST = 36;

const GREEK =
  'alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau upsilon varphi chi psi omega';
const MATH: Record<string, string | undefined> = {
  ...Object.fromEntries(
    GREEK.split(' ').map((name, k) => [String.fromCharCode(0x3b1 + k), name === 'o' ? name : `\\${name}`]),
  ),
  ...Object.fromEntries([...'⁰¹²³⁴⁵⁶⁷⁸⁹⁻'].map((sign, k) => [sign, `^{${k < 10 ? k : '-'}}`])),
  ...Object.fromEntries([...'₀₁₂₃₄₅₆₇₈₉'].map((sign, k) => [sign, `_{${k}}`])),
  ...Object.fromEntries(
    'ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma ΦPhi ΨPsi ΩOmega \u2126Omega µmu ±pm ×times ·cdot ≤le ≥ge ≈approx ≠ne ∞infty √surd →to ‖| †dagger \\backslash ~sim |vert {{ }}'
      .split(' ')
      .map((pair) => [pair[0], `\\${pair.slice(1)}`]),
  ),
  '−': '-',
  '<': '<',
  '>': '>',
  '°': '^{\\circ}',
};
const TEXT: Record<string, string | undefined> = {
  '^': '\\^{}',
  // After a line break these would be read as its arguments.
  '[': '{[}',
  '*': '{*}',
  '–': '--',
  '—': '---',
  '…': '\\dots{}',
  '’': "'",
  '"': "''",
  ß: '\\ss{}',
  ø: '\\o{}',
  Ø: '\\O{}',
};
const ACCENTS: Record<string, string | undefined> = {
  '\u0300': '`',
  '\u0301': "'",
  '\u0302': '^',
  '\u0303': '~',
  '\u0308': '"',
  '\u030a': 'r',
  '\u030c': 'v',
  '\u0327': 'c',
};

/** A sign that pdflatex has no font for is written as its number, as in U+6E29. */
function escaped(text: string): string {
  return text.normalize().replace(/[\\~^<>|[*&%$#_{}"]|[^ -~]/gu, (sign) => {
    if (MATH[sign]) return `$${MATH[sign]}$`;
    if (TEXT[sign]) return TEXT[sign];
    if (sign <= '~') return `\\${sign}`;
    const [letter, accent, more] = sign.normalize('NFD');
    if (/[a-z]/i.test(letter) && ACCENTS[accent] && !more) return `\\${ACCENTS[accent]}{${letter}}`;
    return /\s/.test(sign) ? ' ' : `U+${sign.codePointAt(0)!.toString(16).toUpperCase().padStart(4, '0')}`;
  });
}

function cellText(cell: Cell): string {
  const text = rounded(cell);
  if (!NUMBER_TEXT.test(text)) return escaped(text);
  return escaped(text)
    .replace(/^-/, '$-$')
    .replace(/e\+?(-?\d+)/g, '$\\cdot10^{$1}$');
}

/** In digits. Capitals are wider, and so is a power of ten. */
function widthOf(cell: Cell): number {
  const text = rounded(cell);
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const unknown = count(/[^\0-\u03ff\u2000-\u22ff]/gu);
  return (
    text.length +
    0.55 * count(/[A-Zmw±≤≥=+<>&%]/g) +
    1.5 * count(/\de[-+]?\d/g) -
    0.35 * count(/[.,il ]/g) +
    7 * unknown
  );
}

export function toLatex(table: Table): string {
  const widths = table.columns.map((title, i) =>
    table.rows.reduce((most, row) => Math.max(most, widthOf(row[i])), widthOf(title)),
  );
  // A heading that is wider than its columns widens the last of them.
  for (const { group, from, to } of spans(table))
    widths[to - 1] += Math.max(0, widthOf(group) - sum(widths.slice(from, to)) - (to - from - 1));
  const pointsOf = (columns: number[], digit: number, gap: number): number =>
    sum(columns.map((i) => Math.min(widths[i], WIDEST) * digit + gap));
  const all = [...table.columns.keys()];
  const [size, digit, gap] =
    SIZES.find(([, each, space]) => pointsOf(all, each, space) <= PAGE.width) ?? SIZES[1];

  // Each part repeats the first column. A group stays together where it can.
  const parts = [[0]];
  const fits = (columns: number[]): boolean => pointsOf(columns, digit, gap) <= PAGE.width;
  for (const { from, to } of spans(table).slice(1)) {
    const whole = all.slice(from, to);
    for (const columns of fits([0, ...whole]) ? [whole] : whole.map((i) => [i])) {
      if (parts.at(-1)!.length > 1 && !fits([...parts.at(-1)!, ...columns])) parts.push([0]);
      parts.at(-1)!.push(...columns);
    }
  }
  const numeric = numericColumns(table);
  const alignment = (i: number): string =>
    widths[i] > WIDEST ? `p{${WIDEST * digit}pt}` : numeric[i] ? 'r' : 'l';
  const tabulars = parts.flatMap((part) => {
    const { rows, best, ...head } = withColumns(table, (i) => part.includes(i));
    return Array.from({ length: Math.ceil(rows.length / PAGE.rows) || 1 }, (_, page) => {
      const on = <Row>(list: Row[]): Row[] => list.slice(page * PAGE.rows, (page + 1) * PAGE.rows);
      return tabular({ ...head, rows: on(rows), best: best && on(best) }, part.map(alignment).join(''));
    });
  });
  const title = table.title ? [`\\noindent\\textbf{${escaped(table.title)}}`] : [];
  const notes = table.notes?.length ? [`\\noindent ${escaped(table.notes.map(rounded).join(' '))}`] : [];
  const body = [...title, ...tabulars, ...notes].join('\\par\\smallskip\n');
  return `{${size}\\setlength{\\tabcolsep}{${gap / 2}pt}\n${body}\\par}\n`;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Runs of columns under one heading. A column with none is a run of its own. */
function spans({ columns, groups = [] }: Table): { group?: string; from: number; to: number }[] {
  const starts = [...columns.keys()].filter((i) => groups[i] === undefined || groups[i] !== groups[i - 1]);
  return starts.map((from, k) => ({ group: groups[from], from, to: starts[k + 1] ?? columns.length }));
}

function tabular(table: Table, alignment: string): string {
  const line = (cells: string[]): string => `${cells.join(' & ')} \\\\`;
  const groups = spans(table);
  const heading = groups.some(({ group }) => group)
    ? [
        line(
          groups.map(({ group, from, to }) =>
            group ? `\\multicolumn{${to - from}}{|c}{${escaped(rounded(group))}}` : '',
          ),
        ),
      ]
    : [];
  const rows = table.rows.map((row, r) =>
    line(row.map((cell, i) => (table.best?.[r][i] ? `\\textbf{${cellText(cell)}}` : cellText(cell)))),
  );
  return [
    `\\noindent\\begin{tabular}{${alignment}}`,
    '\\hline',
    ...heading,
    line(table.columns.map(cellText)),
    '\\hline',
    ...rows,
    '\\hline',
    '\\end{tabular}',
  ].join('\n');
}
