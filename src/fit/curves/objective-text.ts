// The objective file that "Fit a Model to This Data" writes. Names from the data appear only inside strings.
import type { Curve } from './curves';
import type { ColumnKey } from '../../data/columns';
import type { Options } from '../../base/options';
import { shifted, type Guess } from './guess';
import type { Spelling } from '../../data/read';

export interface DataFields extends Spelling {
  file: string;
  x: ColumnKey;
  y: ColumnKey;
  sigma?: ColumnKey;
  sheet?: string | number;
  table?: number;
}

/** `data` may be the statement that exports it. */
export function objectiveText(
  data: DataFields | string,
  curve: Curve,
  { x0, origin }: Guess,
  options: Options = {},
): string {
  const hasOptions = Object.values(options).some((value) => value !== undefined);
  const advice =
    curve.name === 'own'
      ? 'Write your formula in model, and give each\n// of its parameters a start in x0.'
      : `${curve.label}. x0 was guessed from the data.\n// Change anything, and run it again.`;
  return `// ${advice}
${typeof data === 'string' ? data : `export const data = ${objectLiteral(data)};`}
${hasOptions ? `\nexport const options = ${objectLiteral(options)};\n` : ''}
export const x0 = ${objectLiteral(x0)};

export function model(x: number, { ${Object.keys(x0).join(', ')} }: typeof x0): number {
  return ${curve.source(shifted(origin))};
}
`;
}

/** A field to a line, as the panel leaves the editor half a window. */
function objectLiteral(fields: object): string {
  const written = (Object.entries(fields) as [string, string | number | undefined][]).flatMap(
    ([name, value]) =>
      value === undefined
        ? []
        : [`  ${name}: ${typeof value === 'string' ? stringLiteral(value) : value},\n`],
  );
  return `{\n${written.join('')}}`;
}

/** Characters that end a line, cannot be seen or turn the text round are written by their codes. */
export function stringLiteral(text: string): string {
  const escaped = text
    .replace(/['\\]/g, '\\$&')
    .replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (sign) => `\\u{${sign.codePointAt(0)?.toString(16)}}`);
  return `'${escaped}'`;
}
