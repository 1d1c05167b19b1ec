import { brief, type Table } from '../../src/shared/engine';
import { grouped, MISSING } from '../../src/report/numbers';
import { element } from '../dom';

type Cell = Table['rows'][number][number];

/** A table whose first column names the rows. Columns that hold numbers are set flush right. */
export function dataTable({ columns, rows }: Table, head?: HTMLElement[]): HTMLElement {
  const align = columns.map((_, i) =>
    i > 0 && rows.some((row) => typeof row[i] === 'number') ? 'number' : undefined,
  );
  const titles = head ?? [
    element('tr', {}, ...columns.map((title, i) => element('th', { scope: 'col', class: align[i] }, title))),
  ];
  const body = rows.map(([name, ...cells]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, textOf(name)),
      ...cells.map((cell, i) => element('td', { class: align[i + 1] }, textOf(cell))),
    ),
  );
  return element('table', {}, element('thead', {}, ...titles), element('tbody', {}, ...body));
}

/** A box that scrolls must take the focus, or the keyboard cannot scroll it. */
export function scroller(label: string, kind = ''): HTMLElement {
  return element('div', { class: `scroller ${kind}`, role: 'region', 'aria-label': label, tabindex: 0 });
}

function textOf(cell: Cell): string {
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? grouped(cell) : brief(cell);
  return cell ?? MISSING;
}
