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
  const choice = element('div');
  const place = element('span', { class: 'note' });
  const notes = element('p', { class: 'hint' });
  const [back, next] = [
    iconButton('chevron-left', 'Earlier rows', () => turn(-1)),
    iconButton('chevron-right', 'Later rows', () => turn(1)),
  ];
  const pager = element('div', { class: 'buttons' }, place, back, next);
  const box = scroller('Results of all runs', 'choosable', () => ((drawn = []), render()));
  const part = element(
    'section',
    { id: 'suite', 'aria-label': 'All runs' },
    element('div', { class: 'bar' }, choice, pager),
    box,
    notes,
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
    const runs = onPage(rows);
    const methods = listOf(...new Set(table.groups));
    draw(table, runs, 1, (_, column) => methods.indexOf(table.groups?.[column] ?? ''));
    if (methods.length > 0 && overflows(box))
      draw(stacked(table, methods), runs, methods.length + 1, (line) => line - 1);
    wrapRows(box);
    box.scrollTop = scrollTop;
    if (focused >= 0) box.querySelectorAll('button').item(focused)?.focus({ preventScroll: true });
  }

  /** Each of `runs` has so many `lines` of the table. `methodAt` says whose run a click there means, if anyone's. */
  function draw(
    table: Table,
    runs: number[][],
    lines: number,
    methodAt: (line: number, column: number) => number,
  ): void {
    box.replaceChildren(dataTable(table));
    for (const [i, row] of box.querySelectorAll<HTMLTableRowElement>('tbody tr').entries()) {
      const [own, line, [name]] = [runs[Math.floor(i / lines)], i % lines, row.cells];
      row.dataset.runs = own.join();
      if (line === 0) name.replaceChildren(element('button', {}, ...name.childNodes));
      if (line === 0 && lines > 1) {
        row.className = 'heading';
        name.colSpan = row.cells.length;
        row.replaceChildren(name);
      }
      row.addEventListener('click', ({ target }) => {
        const meant = own[methodAt(line, (target as Element).closest('td')?.cellIndex ?? 0)];
        model.select([meant, ...own].find((run) => run >= 0) ?? 0, true);
      });
    }
  }

  function render(): void {
    const listing = model.overview?.listing;
    part.hidden = !listing?.rows.length;
    if (!listing || part.hidden) return;
    if (subject !== model.experiment?.id) [page, subject, box.scrollTop] = [0, model.experiment?.id, 0];
    const chosen =
      model.picked !== followed ? listing.rows.findIndex((runs) => runs.includes(model.picked ?? NaN)) : -1;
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
  }

  return { element: part, render };
}

/** What went wrong in the listed runs. */
export function remarksView(model: Model): View {
  const list = element('ul');
  const { element: part, note } = section('remarks', 'Faults and warnings', true, list);
  part.className = 'wide';
  return {
    element: part,
    render() {
      const remarks = model.overview?.listing?.remarks ?? [];
      part.hidden = remarks.length === 0;
      note.textContent = grouped(remarks.length);
      fill(list, remarks, () => remarks.map((text) => element('li', {}, ...unbroken(text))));
    },
  };
}

/** Each row becomes a line with what is in no group, and a line for each of the groups in `names`. */
function stacked({ columns, groups = [], rows, best }: Table, names: string[]): Table {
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
  return {
    columns: [columns[0], ...titles],
    rows: rows.flatMap((row) => [
      [heading(row), ...titles.map(() => undefined)],
      ...names.map((name, k) => [name, ...places[k].map((i) => row[i])]),
    ]),
    best: best?.flatMap((row) => [[], ...places.map((own) => [false, ...own.map((i) => row[i])])]),
  };
}
