// A table's columns, by name or number.
import { counted } from '../base/format';
import { quoted, tidy } from './cells';
import type { Table } from './tables';

/** A column's name, or its number from 0. */
export type ColumnKey = string | number;

export interface FoundColumn {
  index: number;
  /** As the file spells it, with its unit. */
  name: string;
}

/** A message lists this many columns. */
const LISTED_COLUMNS = 20;

/** The most cells that a row may fill. */
export function widthOf({ header, width, valueColumns }: Table): number {
  return header.names[0]?.length ?? Math.max(width, (valueColumns.at(-1) ?? 0) + 1);
}

export function columnName({ header }: Table, index: number, name = header.names[0]?.[index]): string {
  const unit = header.units?.[index];
  return name ? (unit && unit !== name ? `${name} (${unit})` : name) : `column ${index}`;
}

/** The column, or why there is none. An exact name goes before one in another case. */
export function findColumn(table: Table, key: ColumnKey): FoundColumn | string {
  const { names, units } = table.header;
  const width = widthOf(table);
  if (typeof key === 'number') {
    if (Number.isInteger(key) && key >= 0 && key < width) return { index: key, name: columnName(table, key) };
    return `there is no column ${key}. Columns count from 0, and the last is ${width - 1}.`;
  }
  const fold = (name: string): string => tidy(name).normalize('NFKC').toUpperCase();
  const withUnits = units ? [names[0].map((_, index) => columnName(table, index))] : [];
  for (const row of [...names, ...withUnits]) {
    for (const spell of [tidy, fold]) {
      const found = row.flatMap((name, index) => (spell(name) === spell(key) ? [index] : []));
      if (found.length > 1)
        return `${quoted(key)} names the columns ${found.join(' and ')}. Choose one by its number.`;
      const [index] = found;
      if (found.length === 1) return { index, name: units ? columnName(table, index) : row[index] };
    }
  }
  const numbered = /^column (\d+)$/.exec(key);
  if (numbered) return findColumn(table, Number(numbered[1]));
  const listed = names[0]?.slice(0, LISTED_COLUMNS).map(quoted).join(', ');
  const choice = listed
    ? `The columns are ${listed}${width > LISTED_COLUMNS ? `, and ${width - LISTED_COLUMNS} more` : ''}.`
    : `The file has no header, so choose among its ${counted(width, 'column')} by number, from 0.`;
  return `there is no column ${quoted(key)}. ${choice}`;
}
