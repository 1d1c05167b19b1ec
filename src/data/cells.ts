// What a cell holds, before anything is known of its column.
import { isDate, isTime } from './dates';
import { isNumber } from './numbers';

/** How spreadsheets, R, Python, databases, SAS and people mark a gap. */
const MISSING = /^(|#?n\/?a|<na>|-?nan|nat|null|none|missing|n\.[ad]\.|[-–—]{1,3}|[?.])$/i;

/** A spreadsheet's #N/A or #DIV/0! opens no comment. */
export const COMMENT = /^(#(?!N\/A|[A-Z/0]+[!?]$)|%|\/\/)+\s*/;

const NEEDS_TIDYING = /^[ "]|[^ -~]| $/;
const FULL_WIDTH_OFFSET = 0xfee0;

/** Without the blanks and quotes around it, and with the plain forms of spaces, digits and the minus sign. */
export function tidy(cell: string): string {
  if (!NEEDS_TIDYING.test(cell)) return cell;
  return cell
    .replace(/[\0\u200b\u200e\u200f\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/\u2212|\u2013(?=\d)/g, '-')
    .trim()
    .replace(/^"([^"]*)"$/, '$1');
}

export const isMissing = (cell: string): boolean => MISSING.test(cell);

export const isValue = (cell: string): boolean => isNumber(cell) || isDate(cell) || isTime(cell);

export const isText = (cell: string): boolean => !isMissing(cell) && !isValue(cell);

/** A message quotes this much of a cell. */
const QUOTED_LENGTH = 40;

export function quoted(cell: string): string {
  return JSON.stringify(cell.length > QUOTED_LENGTH ? `${cell.slice(0, QUOTED_LENGTH)}…` : cell);
}
