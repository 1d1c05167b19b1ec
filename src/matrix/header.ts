// The banner and the size line of a Matrix Market file.
import { counted } from '../base/format';
import { FormatFault, quoted } from './fault';
import { splitFields } from './fields';
import { LIMITS } from './limits';
import type { AbaqusForm, Numbering } from './numbering';
import type { MatrixSummary } from './summary';

export type Symmetry = 'general' | 'symmetric' | 'skew-symmetric' | 'hermitian';

export interface Banner {
  format: 'coordinate' | 'array';
  field: MatrixSummary['field'];
  symmetry: Symmetry;
}

export interface Header extends Banner {
  rows: number;
  columns: number;
  /** The lines of entries that must follow. */
  entries: number;
  /** An Abaqus file declares nothing: until it has been read, the sizes above are the reader's limits. */
  abaqus?: AbaqusForm;
  numbering?: Numbering;
}

export const EXAMPLE_BANNER = '"%%MatrixMarket matrix coordinate real general"';

const FORMATS = { coordinate: 'coordinate', array: 'array' } as const;
const FIELDS = {
  real: 'real',
  double: 'real',
  integer: 'integer',
  'unsigned-integer': 'integer',
  pattern: 'pattern',
  complex: 'complex',
} as const;
const SYMMETRIES = {
  general: 'general',
  symmetric: 'symmetric',
  'skew-symmetric': 'skew-symmetric',
  hermitian: 'hermitian',
} as const;

/** The banner, or nothing if `line` is blank or a comment. */
export function parseBanner(line: string, warn: (warning: string) => void): Banner | undefined {
  const text = line.trim();
  const marked =
    /^(%%\s*|%)matrixmarket(\s|$)/i.exec(text) ?? /^%\s*matrixmarket\s(?=\s*matrix\s)/i.exec(text);
  if (!marked) {
    if (text === '' || /^([%#]|\*\*)/.test(text)) return undefined;
    throw new FormatFault(missingBanner(text));
  }
  const words = text.slice(marked[0].length).toLowerCase().match(/\S+/g) ?? [];
  if (words[0] === 'vector') throw new FormatFault('the banner says that this is a vector, not a matrix.');
  lookUp({ matrix: true }, words[0], 'object');
  const banner: Banner = {
    format: lookUp(FORMATS, words[1], 'format'),
    field: lookUp(FIELDS, words[2], 'field'),
    symmetry: lookUp(SYMMETRIES, words[3], 'symmetry'),
  };
  if (words.length > 4 && !/^[%#]/.test(words[4])) {
    warn(`The banner's extra words, ${quoted(words.slice(4).join(' '))}, were ignored.`);
  }
  if (banner.field === 'pattern' && banner.format === 'array') {
    throw new FormatFault('the banner says "array pattern", but an array must list values.');
  }
  if (banner.symmetry === 'hermitian' && banner.field !== 'complex') {
    warn(
      `The banner says "${banner.field} hermitian", which the format does not define. It was read as symmetric.`,
    );
    banner.symmetry = 'symmetric';
  }
  if (banner.symmetry === 'skew-symmetric' && banner.field === 'pattern') {
    warn(
      'The banner says "pattern skew-symmetric". Listed entries were read as 1, and their mirror images as −1.',
    );
  }
  return banner;
}

function missingBanner(text: string): string {
  if (text.includes('\0') || /\ufffd.*\ufffd/s.test(text)) {
    return 'this is binary data, not a Matrix Market file.';
  }
  const advice = `A Matrix Market file starts with a line such as ${EXAMPLE_BANNER}.`;
  // A title of 72 characters and a key of up to 8.
  if (/^.{70}.?\s\S{1,8}$/.test(text) && /[a-z]{2}/i.test(text)) {
    return `there is no banner, and this looks like the title of a Harwell–Boeing file. Convert it first. ${advice}`;
  }
  return (
    `there is no banner before ${quoted(text)}, so the layout and the symmetry are unknown. ${advice} ` +
    'An Abaqus file starts with an entry such as "1,1, 1,1, 4.0e+05".'
  );
}

function lookUp<T>(known: Record<string, T>, word: string | undefined, role: string): T {
  if (word !== undefined && Object.hasOwn(known, word)) return known[word];
  const fault = word === undefined ? `names no ${role}` : `has the unknown ${role} ${quoted(word)}`;
  throw new FormatFault(`the banner ${fault}. Expected: ${Object.keys(known).join(', ')}.`);
}

/** The header, or nothing if `line` is blank or a comment. */
export function parseSizeLine(line: string, banner: Banner): Header | undefined {
  const fields = splitFields(line);
  if (fields.length === 0) return undefined;
  const names = ['rows', 'columns', ...(banner.format === 'coordinate' ? ['entries'] : [])];
  const sizes = fields.map((field) => (/^[-+]?\d+(\.\d*)?(e\+?\d+)?$/i.test(field) ? Number(field) : NaN));
  if (sizes.length !== names.length || !sizes.every(Number.isInteger)) {
    throw new FormatFault(
      `the size line of ${banner.format === 'array' ? 'an array' : 'a coordinate'} file must be ` +
        `${names.length} whole numbers (${names.join(', ')}) with spaces between, not ${quoted(line.trim())}.`,
    );
  }
  if (sizes.some((size) => size < 0)) {
    throw new FormatFault(`the size line, ${quoted(line.trim())}, has a negative size.`);
  }

  const [rows, columns] = sizes;
  const shape = `${fields[0].slice(0, 30)} × ${fields[1].slice(0, 30)}`;
  if (Math.max(rows, columns) > LIMITS.order) {
    throw new FormatFault(
      `the matrix is ${shape}, past the limit of ${counted(LIMITS.order, 'row')} or columns.`,
    );
  }
  if (rows === 0 || columns === 0) {
    throw new FormatFault(`the matrix is ${shape}: it is empty, and has no eigenvalues or singular values.`);
  }
  if (banner.symmetry !== 'general' && rows !== columns) {
    throw new FormatFault(`the banner says ${banner.symmetry}, but the matrix is ${shape}, not square.`);
  }
  const entries = sizes[2] ?? arrayLength(rows, columns, banner.symmetry);
  const most = banner.field === 'complex' ? LIMITS.entries / 2 : LIMITS.entries;
  if (entries > most) {
    throw new FormatFault(
      `the size line declares ${counted(entries, 'entry', 'entries')}, past the limit of ` +
        `${counted(most, `${banner.field} entry`, `${banner.field} entries`)}.`,
    );
  }
  return { ...banner, rows, columns, entries };
}

function arrayLength(rows: number, columns: number, symmetry: Symmetry): number {
  if (symmetry === 'general') return rows * columns;
  return (rows * (symmetry === 'skew-symmetric' ? rows - 1 : rows + 1)) / 2;
}
