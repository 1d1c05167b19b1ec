import { grouped } from '../../src/report/numbers';
import { listOf } from '../../src/report/presentation';
import { withColumns, type Table } from '../../src/report/table';
import type { Listing } from '../../src/shared/messages';
import { iconButton } from '../controls';
import { element, fill, unbroken } from '../dom';
import { preference, setPreference } from '../host';
import type { Model, View } from '../model';
import { dataTable, overflows, revealRow, scroller, wrapRows } from './data-table';
import { section } from './section';
import { tabs } from './tabs';

/** Rows at a time. Thousands would make every update slow. */
const PAGE = 100;

/** The table of a suite or of a large sweep. A click on a row shows its runs below. */
export function listingView(model: Model): View {
  let [page, subject, followed]: [number, string?, number?] = [0];
  let drawn: unknown[] = [];
  const [choice, place, notes, list] = [
    element('div'),
    element('span', { class: 'note' }),
    element('p', { class: 'hint' }),
    element('ul'),
  ];
  const [back, next] = [
    iconButton('chevron-left', 'Earlier rows', () => turn(-1)),
    iconButton('chevron-right', 'Later rows', () => turn(1)),
  ];
  const pager = element('div', { class: 'buttons' }, place, back, next);
  const box = scroller('Results of all runs', 'choosable', () => ((drawn = []), render()));
  const remarks = section('remarks', 'Faults and warnings', false, list);
  const part = element(
    'section',
    { id: 'suite', 'aria-label': 'All runs' },
    element('div', { class: 'bar' }, choice, pager),
    box,
    notes,
    remarks.element,
  );

  function turn(pages: number): void {
    page += pages;
    box.scrollTop = 0;
    render();
  }

  /** Side by side where that fits, else with the methods one under another, else wrapped. */
  function drawTable({ table: whole, rows }: Listing, columns?: boolean[]): void {
    const onPage = <Row>(all: Row[]): Row[] => all.slice(page * PAGE, (page + 1) * PAGE);
    const table = withColumns(
      { ...whole, rows: onPage(whole.rows), best: whole.best && onPage(whole.best) },
      (i) => columns?.[i] ?? true,
    );
    const [{ scrollTop }, focused] = [
      box,
      [...box.querySelectorAll('button')].findIndex((each) => each === document.activeElement),
    ];
    box.classList.remove('wrapped');
    box.replaceChildren(choosable(dataTable(table), onPage(rows)));
    if (table.groups && overflows(box)) {
      const { table: long, lines } = stacked(table);
      box.replaceChildren(
        choosable(
          dataTable(long),
          onPage(rows).flatMap((runs) => Array.from({ length: lines }, () => runs)),
          lines,
        ),
      );
    }
    wrapRows(box);
    box.scrollTop = scrollTop;
    if (focused >= 0) box.querySelectorAll('button').item(focused)?.focus({ preventScroll: true });
  }

  function choosable(table: HTMLTableElement, runs: number[][], lines = 1): HTMLElement {
    for (const [i, row] of [...table.tBodies[0].rows].entries()) {
      row.dataset.runs = runs[i].join();
      if (i % lines === 0) row.cells[0].replaceChildren(element('button', {}, ...row.cells[0].childNodes));
      if (lines > 1 && i % lines === 0) {
        row.className = 'heading';
        row.cells[0].colSpan = row.cells.length;
        row.replaceChildren(row.cells[0]);
      }
      row.addEventListener('click', () => model.select(runs[i][0], true));
    }
    return table;
  }

  function render(): void {
    const listing = model.overview?.listing;
    part.hidden = !listing?.rows.length;
    if (!listing || part.hidden) return;
    if (subject !== model.experiment?.id) [page, subject, box.scrollTop] = [0, model.experiment?.id, 0];
    const chosen =
      model.picked !== followed ? listing.rows.findIndex((runs) => runs.includes(model.picked ?? -1)) : -1;
    followed = model.picked;
    const total = listing.rows.length;
    page = Math.max(0, Math.min(Math.ceil(total / PAGE) - 1, chosen < 0 ? page : Math.floor(chosen / PAGE)));
    pager.hidden = total <= PAGE;
    place.textContent = `${grouped(page * PAGE + 1)}–${grouped(Math.min(total, (page + 1) * PAGE))} of ${grouped(total)}`;
    back.toggleAttribute('disabled', page === 0);
    next.toggleAttribute('disabled', (page + 1) * PAGE >= total);

    const tab = listing.tabs.find(({ name }) => name === preference('columns')) ?? listing.tabs.at(0);
    const names = listing.tabs.map(({ name }): [string, string] => [name, name]);
    fill(choice, names, () => [
      tabs('Columns', names, tab?.name ?? '', (name) => (setPreference('columns', name), render())),
    ]);
    if ([listing, tab, page].some((input, i) => input !== drawn[i])) drawTable(listing, tab?.columns);
    drawn = [listing, tab, page];
    for (const row of box.querySelectorAll<HTMLElement>('tbody tr')) {
      const isSelected =
        row.dataset.runs?.split(',').includes(String(model.picked ?? model.selected?.index)) ?? false;
      row.classList.toggle('selected', isSelected);
      row.querySelector('button')?.setAttribute('aria-current', String(isSelected));
      if (isSelected && chosen >= 0) revealRow(box, row);
    }
    notes.textContent = ['Click a row for its curves.', ...(listing.table.notes ?? [])].join(' ');
    remarks.element.hidden = listing.remarks.length === 0;
    remarks.note.textContent = grouped(listing.remarks.length);
    fill(list, listing.remarks, () => listing.remarks.map((text) => element('li', {}, ...unbroken(text))));
  }

  return { element: part, render };
}

/** Each row becomes `lines` rows: one with what is in no group, and one for each group. */
function stacked({ columns, groups = [], rows, best }: Table): { table: Table; lines: number } {
  const names = listOf(...new Set(groups));
  const titles = [...new Set(columns.filter((_, i) => groups[i]))];
  const places = names.map((name) =>
    titles.map((title) => columns.findIndex((each, i) => each === title && groups[i] === name)),
  );
  const heading = (row: Table['rows'][number]): string =>
    row
      .flatMap((cell, i) =>
        groups[i] || (cell ?? '') === '' ? [] : columns[i] === 'n' ? `n = ${cell}` : cell,
      )
      .join(', ');
  const table = {
    columns: [columns[0], ...titles],
    rows: rows.flatMap((row) => [
      [heading(row), ...titles.map(() => undefined)],
      ...names.map((name, k) => [name, ...places[k].map((i) => row[i])]),
    ]),
    best: best?.flatMap((row) => [[], ...places.map((own) => [false, ...own.map((i) => row[i])])]),
  };
  return { table, lines: names.length + 1 };
}
