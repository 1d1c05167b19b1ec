import type { Measure as ProfileMeasure } from '../../src/report/comparison/compare';
import type { Table } from '../../src/report/table';
import { profileFigure } from '../../src/report/figures/profile';
import { Chart } from '../charts/chart';
import { saveMenu } from '../charts/save';
import { element, fill, icon } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';
import { tabs } from './tabs';

const MEASURES: Record<ProfileMeasure, string> = {
  evaluations: 'Evaluations',
  iterations: 'Iterations',
  seconds: 'Time',
};

const COUNTS = new Map(Object.entries({ iterations: 'Iter.', evaluations: 'Eval.', aggregations: 'Agg.' }));

/** A benchmark: performance profiles, the paper's table, and why any run fell short. */
export function suiteView(model: Model): View {
  let measure: ProfileMeasure = 'evaluations';
  const figure = new Chart();
  const choice = tabs(
    'Measure',
    Object.entries(MEASURES) as [ProfileMeasure, string][],
    measure,
    (chosen) => {
      measure = chosen;
      render();
    },
  );
  const save = saveMenu(figure, 'profiles');
  const table = scroller('Benchmark results');
  const list = element('ul');
  const notes = section('suite-notes', 'Not solved', true, list);
  const part = element(
    'section',
    { id: 'suite', 'aria-label': 'Benchmark' },
    element('div', { class: 'bar' }, choice, save),
    figure.element,
    table,
    notes.element,
  );

  function render(): void {
    const suite = model.experiment?.suite;
    part.hidden = !suite || suite.table.rows.length === 0;
    if (!suite || part.hidden) return;
    figure.show(() => profileFigure(suite.profiles[measure], measure));
    fill(table, suite.table, () => [countsTable(suite.table)]);
    notes.element.hidden = suite.notes.length === 0;
    notes.note.textContent = String(suite.notes.length);
    fill(list, suite.notes, () => suite.notes.map((text) => element('li', {}, text)));
  }

  return { element: part, render };
}

/** The last column is the status, which a narrow panel scrolls out of sight: so it is marked at the name. */
function countsTable({ columns, rows }: Table): HTMLElement {
  const statuses = rows.map((row) => String(row.at(-1)));
  const end = statuses.every((status) => status === 'converged') ? -1 : undefined;
  const shown = { columns: columns.slice(0, end), rows: rows.map((row) => row.slice(0, end)) };
  const table = dataTable(shown, groupedHead(shown.columns));
  for (const [i, name] of table.querySelectorAll<HTMLElement>('tbody th').entries()) {
    if (statuses[i] === 'converged') continue;
    name.title = statuses[i];
    name.append(icon('warning'));
  }
  return table;
}

/** The paper's two rows of headings: each solver once, over its counts. */
function groupedHead(columns: string[]): HTMLElement[] {
  const [solvers, counts] = [element('tr'), element('tr')];
  let group: HTMLTableCellElement | undefined;
  for (const title of columns) {
    const cut = title.lastIndexOf(' ');
    const short = COUNTS.get(title.slice(cut + 1));
    if (!short) {
      solvers.append(element('th', { scope: 'col', rowspan: 2, class: title === 'n' && 'number' }, title));
      continue;
    }
    // A non-breaking hyphen: a heading may wrap, but not inside M-LBFGS.
    const solver = title.slice(0, cut).replaceAll('-', '\u2011');
    if (group?.textContent === solver) group.colSpan++;
    else group = solvers.appendChild(element('th', { scope: 'colgroup', class: 'group' }, solver));
    counts.append(element('th', { scope: 'col', class: 'number', title, 'aria-label': title }, short));
  }
  return [solvers, counts];
}
