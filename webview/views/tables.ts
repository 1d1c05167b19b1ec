import { counted } from '../../src/base/format';
import { grouped } from '../../src/report/numbers';
import { listOf, type Presentation, type TitledTable } from '../../src/report/presentation';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, revealRow, scroller } from './data-table';
import { section } from './section';

/** With more columns than this, a table takes the panel's whole width. */
const NARROW_COLUMNS = 4;
/** With more, a table may scroll, so its title says how many there are. */
const ROWS_IN_SIGHT = 6;

/** Of all the runs together. */
export function experimentTablesView(model: Model): View {
  return tablesView(model, 'of-all', () =>
    listOf(...(model.experiment?.tables ?? []), model.overview?.summary),
  );
}

/** Of the selected run, but for any that the experiment has in a fuller form. */
export function runTablesView(model: Model): View {
  return tablesView(model, 'of-run', () => {
    const answer = model.selected?.view.answer;
    const own = answer?.tables.filter(
      ({ id, isAnswer }) => !isAnswer && !model.experiment?.tables.some((table) => table.id === id),
    );
    return [...(own ?? []), ...solutionTable(answer)];
  });
}

/** Each in a section that folds. */
function tablesView(model: Model, kind: string, tables: () => TitledTable[]): View {
  const all = element('div', { class: `contents ${kind}` });
  return {
    element: all,
    render() {
      const shown = tables().filter(({ only }) => only !== 'terminal');
      fill(all, shown, () => shown.map((table) => tableSection(model, table)));
      for (const box of all.querySelectorAll<HTMLElement>('.choosable'))
        for (const [i, row] of box.querySelectorAll('tbody tr').entries()) {
          const isSelected = i === model.selectedValue;
          if (isSelected && !row.matches('.selected')) revealRow(box, row);
          row.classList.toggle('selected', isSelected);
          row.querySelector('button')?.setAttribute('aria-current', String(isSelected));
        }
    },
  };
}

function tableSection(model: Model, table: TitledTable): HTMLElement {
  const { id, title, hint, notes = [], choosable, columns, rows } = table;
  const box = scroller(title, choosable ? 'choosable' : 'short');
  box.append(dataTable(table));
  for (const [i, row] of choosable ? box.querySelectorAll('tbody tr').entries() : []) {
    const name = element('button', { 'aria-label': `Value ${i + 1}` }, String(i + 1));
    row.firstElementChild?.replaceChildren(name);
    row.addEventListener('click', () => model.selectValue(i));
  }
  const { element: part, note } = section(
    id,
    title,
    true,
    box,
    element('p', { class: 'hint' }, listOf(hint, ...notes).join(' ')),
  );
  note.textContent = rows.length > ROWS_IN_SIGHT ? grouped(rows.length) : '';
  part.classList.toggle('wide', columns.length > NARROW_COLUMNS || id === 'summary');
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
