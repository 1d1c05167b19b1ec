// A file as blocks: runs of rows that have the same cells, by count and kind.
import { COMMENT, isMissing, isValue } from './cells';
import { DITTO, rowAt, type DelimitedText, type Place, type Row } from './rows';

export type Kind = 'value' | 'text' | 'missing';

export interface Block {
  role: 'blank' | 'comment' | 'cells';
  /** Of each column. A missing cell agrees with either kind, and is the column's only if all are missing. */
  kinds: Kind[];
  rows: number;
  first: Row;
  last: Place;
  next: Place;
}

/** A line of dashes under a header is as good as empty. */
const RULE = /^([-=_*+:]{3,}[-=_*+: ]*)?$/;
/** A block of this many rows is worth a pattern, with which the rest are passed over unsplit. */
const ROWS_FOR_PATTERN = 16;
const MOST_PATTERN_CELLS = 400;

export const isBlank = ({ cells }: Row): boolean => cells.every((cell) => RULE.test(cell));
export const isComment = ({ cells }: Row): boolean => COMMENT.test(cells[0]);

const kindOf = (cell: string): Kind =>
  isValue(cell) ? 'value' : isMissing(cell) || cell === DITTO ? 'missing' : 'text';

/** Rows with no value each make a block of their own. `hasComments` is false if data begin as comments do. */
export function blocksOf(source: DelimitedText, hasComments: boolean): Block[] {
  const blocks: Block[] = [];
  const patterns = new Map<string, RegExp>();
  for (let place: Place = { line: 1, offset: 0 }; place.offset < source.text.length;) {
    const row = rowAt(source, place);
    const role = isBlank(row) ? 'blank' : hasComments && isComment(row) ? 'comment' : 'cells';
    const kinds = row.cells.map(kindOf);
    let block = blocks.at(-1);
    if (block?.role === role && (role === 'blank' || (role === 'cells' && areAlike(block.kinds, kinds)))) {
      block.kinds = block.kinds.map((kind, column) => (kind === 'missing' ? (kinds[column] ?? kind) : kind));
      Object.assign(block, { rows: block.rows + 1, last: row, next: row.next });
    } else blocks.push((block = { role, kinds, rows: 1, first: row, last: row, next: row.next }));

    if (role === 'cells' && block.rows >= ROWS_FOR_PATTERN && kinds.length <= MOST_PATTERN_CELLS) {
      const key = block.kinds.join();
      if (!patterns.has(key)) patterns.set(key, patternOf(block.kinds, source.delimiter));
      extend(block, source.text, patterns.get(key)!);
    }
    place = block.next;
  }
  return blocks;
}

function areAlike(a: Kind[], b: Kind[]): boolean {
  if (a.length !== b.length || !a.includes('value') || !b.includes('value')) return false;
  return a.every((kind, column) => kind === b[column] || kind === 'missing' || b[column] === 'missing');
}

/** Matches the usual rows of these kinds, and no row that would begin another block. */
function patternOf(kinds: Kind[], delimiter: string): RegExp {
  const isSpaced = delimiter === ' ';
  const inner = `-+\\d.:/eET${isSpaced ? '' : ' '}`;
  const cells: Record<Kind, string> = {
    value: `(?:[-+.]?\\d[${inner}${delimiter === ',' ? '' : ','}]*|"-?\\d[${inner},]*")`,
    text: `(?:[A-Za-z][^${isSpaced ? ' \\t' : delimiter}"\\n]*|"[A-Za-z][^"\\n]*")`,
    missing: '',
  };
  const row = kinds.map((kind) => cells[kind]).join(isSpaced ? '[ \\t]+' : `[${delimiter}] *`);
  return new RegExp(isSpaced ? `[ \\t]*${row}[ \\t]*\\n` : ` *${row}\\n`, 'y');
}

function extend(block: Block, text: string, pattern: RegExp): void {
  let { line, offset } = block.next;
  let last = -1;
  for (pattern.lastIndex = offset; pattern.test(text); offset = pattern.lastIndex, line++) last = offset;
  if (last < 0) return;
  block.rows += line - block.next.line;
  block.last = { line: line - 1, offset: last };
  block.next = { line, offset };
}
