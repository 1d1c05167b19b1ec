import { brief } from '../../src/base/format';
import { grouped, MISSING } from '../../src/report/numbers';
import type { Cell, Table } from '../../src/report/table';
import { element, unbroken } from '../dom';

/** A table whose first column names the rows. Columns that hold numbers are set flush right. */
export function dataTable({ columns, rows }: Table, head?: HTMLElement[]): HTMLElement {
  const align = columns.map((_, i) => (i > 0 && rows.some((row) => isNumber(row[i])) ? 'number' : undefined));
  const titles = head ?? [
    element('tr', {}, ...columns.map((title, i) => element('th', { scope: 'col', class: align[i] }, title))),
  ];
  const body = rows.map(([name, ...cells]) =>
    element(
      'tr',
      {},
      element('th', { scope: 'row' }, textOf(name)),
      ...cells.map((cell, i) => element('td', { class: align[i + 1] }, ...unbroken(textOf(cell)))),
    ),
  );
  return element('table', {}, element('thead', {}, ...titles), element('tbody', {}, ...body));
}

/** A box that scrolls must take the focus, or the keyboard cannot scroll it. */
export function scroller(label: string, kind = ''): HTMLElement {
  const box = element('div', { class: `scroller ${kind}`, role: 'region', 'aria-label': label, tabindex: 0 });
  new ResizeObserver(() => requestAnimationFrame(() => wrapRows(box))).observe(box);
  return box;
}

/**
 * A table that scrolls sideways cuts its numbers. Where one is too wide, each row goes on in further lines, and
 * the headings do the same, so that columns stay under their headings.
 */
export function wrapRows(box: HTMLElement): void {
  const table = box.querySelector('table');
  if (!table) return;
  const { scrollTop } = box;
  table.classList.remove('wrapped');
  if (box.scrollWidth > box.clientWidth) {
    const widths = [...(table.tBodies[0].rows.item(0)?.cells ?? [])].map((cell) => cell.offsetWidth + 1);
    for (const row of table.rows)
      for (const cell of row.cells) cell.style.flexBasis = `${widths[cell.cellIndex]}px`;
    table.classList.add('wrapped');
  }
  box.scrollTop = scrollTop;
}

function isNumber(cell: Cell): boolean {
  return typeof cell === 'number' || /^-?\d[^a-z]*(e[-+]?\d+)?$/.test(cell ?? '');
}

function textOf(cell: Cell): string {
  if (typeof cell === 'number') return Number.isSafeInteger(cell) ? grouped(cell) : brief(cell);
  return cell ?? MISSING;
}
