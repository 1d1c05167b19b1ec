// The objective file that "Fit a Model to This Data" writes. Names from the data appear only inside strings.
import type { Curve } from './curves';
import type { ColumnKey } from '../../data/columns';
import type { Guess } from './guess';
import type { Spelling } from '../../data/read';

export interface DataSource extends Spelling {
  file: string;
  x: ColumnKey;
  y: ColumnKey;
  sigma?: ColumnKey;
}

export function objectiveText(data: DataSource, curve: Curve, { x0, origin }: Guess): string {
  const x = origin === 0 ? 'x' : `(x ${origin > 0 ? '-' : '+'} ${Math.abs(origin)})`;
  const advice =
    curve.name === 'own'
      ? 'Write your formula in model, and give each\n// of its parameters a start in x0.'
      : `${curve.label}. x0 was guessed from the data.\n// Change anything, and run it again.`;
  return `// ${advice}
export const data = ${objectLiteral(data)};

export const x0 = ${objectLiteral(x0)};

export function model(x: number, { ${Object.keys(x0).join(', ')} }: typeof x0): number {
  return ${curve.source(x)};
}
`;
}

/** A field to a line, as the panel leaves the editor half a window. */
function objectLiteral(fields: DataSource | Guess['x0']): string {
  const written = Object.entries(fields).flatMap(([name, value]: [string, string | number | undefined]) =>
    value === undefined ? [] : [`  ${name}: ${typeof value === 'string' ? stringLiteral(value) : value},\n`],
  );
  return `{\n${written.join('')}}`;
}

/** Characters that end a line, cannot be seen or turn the text round are written by their codes. */
function stringLiteral(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}
