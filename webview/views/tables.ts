import { counted } from '../../src/base/format';
import type { Presentation, TitledTable } from '../../src/report/presentation';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** With more columns than this, a table takes the panel's whole width. */
const NARROW_COLUMNS = 4;

/** The experiment's tables and the selected run's, each in a section that folds. */
export function tablesView(model: Model): View {
  const all = element('div', { class: 'contents' });
  return {
    element: all,
    render() {
      const answer = model.selected?.view.answer;
      const tables = [
        ...(model.experiment?.tables ?? []),
        ...(answer?.tables ?? []),
        ...solutionTable(answer),
      ];
      const shown = tables.filter(
        ({ id, only }, i) => only !== 'terminal' && i === tables.findIndex((each) => each.id === id),
      );
      fill(all, shown, () => shown.map((table) => tableSection(model, table)));
      for (const [i, row] of all.querySelectorAll('.choosable tbody tr').entries()) {
        row.classList.toggle('selected', i === model.selectedValue);
        row.querySelector('button')?.setAttribute('aria-current', String(i === model.selectedValue));
      }
    },
  };
}

function tableSection(model: Model, table: TitledTable): HTMLElement {
  const { id, title, hint, choosable, columns } = table;
  const box = scroller(title, choosable ? 'choosable' : 'short');
  box.append(dataTable(table));
  for (const [i, row] of choosable ? box.querySelectorAll('tbody tr').entries() : []) {
    const name = element('button', { 'aria-label': `Value ${i + 1}` }, String(i + 1));
    row.firstElementChild?.replaceChildren(name);
    row.addEventListener('click', () => model.selectValue(i));
  }
  const part = section(id, title, true, box, element('p', { class: 'hint' }, hint)).element;
  part.classList.toggle('wide', columns.length > NARROW_COLUMNS);
  return part;
}

/** x with every digit. */
function solutionTable(answer?: Presentation): TitledTable[] {
  if (!answer?.variables.length) return [];
  const { variables, unlisted } = answer;
  const end = variables.some(({ note }) => note) ? undefined : -1;
  return [
    {
      id: 'solution',
      title: 'Solution',
      hint: unlisted > 0 ? `Copy also takes the other ${counted(unlisted, 'variable')}.` : undefined,
      columns: ['Variable', 'Value', 'Note'].slice(0, end),
      rows: variables.map(({ name, full, note = '' }) => [name, full, note].slice(0, end)),
    },
  ];
}
