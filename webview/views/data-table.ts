import { grouped, MISSING } from '../../src/report/numbers';
import { numericColumns, rounded, type Cell, type Table } from '../../src/report/table';
import { element, unbroken } from '../dom';

/** A cell of no more letters stays on one line. */
const SHORT_TEXT = 28;

/** A table whose first column names the rows. Columns that hold numbers are set flush right. */
export function dataTable(table: Table): HTMLTableElement {
  const { columns, groups, rows, best } = table;
  const align = numericColumns(table).map((numeric, i) => (numeric && i > 0 ? 'number' : undefined));
  const labels = columns.map((title, i) => (groups?.[i] ? `${groups[i]} ${title}` : title));
  const titles = columns.map((title, i) => element('th', { scope: 'col', class: align[i] }, title));
  const body = rows.map((row, r) =>
    element(
      'tr',
      {},
      ...row.map((cell, i) => {
        const text = unbroken(textOf(cell));
        if (i === 0)
          return element(
            'th',
            { scope: 'row', 'data-short': textOf(cell).length <= SHORT_TEXT / 2 },
            ...text,
          );
        const content = best?.[r][i] ? [element('strong', {}, ...text)] : text;
        return element(
          'td',
          {
            class: align[i],
            'data-label': labels[i],
            'data-empty': isEmpty(cell),
            'data-short': textOf(cell).length <= SHORT_TEXT,
          },
          ...content,
        );
      }),
    ),
  );
  const head = element('thead', {}, groups && groupRow(groups), element('tr', {}, ...titles));
  return element('table', {}, head, element('tbody', {}, ...body));
}

function groupRow(groups: (string | undefined)[]): HTMLElement {
  const row = element('tr');
  for (const [i, group] of groups.entries()) {
    if (i > 0 && group === groups[i - 1]) row.cells[row.cells.length - 1].colSpan++;
    else
      row.append(
        group ? element('th', { scope: 'colgroup', class: 'group' }, ...unbroken(group)) : element('td'),
      );
  }
  return row;
}

/** A box that scrolls must take the focus, or the keyboard cannot scroll it. `fit` is called when its width changes. */
export function scroller(label: string, kind = '', fit: (box: HTMLElement) => void = wrapRows): HTMLElement {
  const box = element('div', { class: `scroller ${kind}`, role: 'region', 'aria-label': label, tabindex: 0 });
  let width = 0;
  new ResizeObserver(() => {
    if (box.offsetWidth !== width) requestAnimationFrame(() => fit(box));
    width = box.offsetWidth;
  }).observe(box);
  return box;
}

export const overflows = (box: HTMLElement): boolean => box.scrollWidth > box.clientWidth;

/** A table that scrolls sideways cuts its numbers. Where one is too wide, each row wraps, and each value gets its heading. */
export function wrapRows(box: HTMLElement): void {
  const { scrollTop } = box;
  box.classList.remove('wrapped');
  box.classList.toggle('wrapped', overflows(box));
  box.scrollTop = scrollTop;
}

/** Scrolls the box, and not the page, as far as brings the row out from under its headings or its lower edge. */
export function revealRow(box: HTMLElement, row: Element): void {
  const [frame, own] = [box.getBoundingClientRect(), row.getBoundingClientRect()];
  const top = frame.top + (box.querySelector('thead')?.offsetHeight ?? 0);
  box.scrollTop += Math.min(own.top - top, Math.max(0, own.bottom - frame.bottom));
}

const isEmpty = (cell: Cell): boolean => (cell ?? '') === '';

function textOf(cell: Cell): string {
  if (typeof cell !== 'number') return cell ?? MISSING;
  return Number.isSafeInteger(cell) ? grouped(cell) : rounded(cell);
}
