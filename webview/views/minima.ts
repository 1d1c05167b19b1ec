import { fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** The distinct minima that runs from several starts reached. */
export function minimaView(model: Model): View {
  const box = scroller('Minima found');
  const { element, note } = section('minima', 'Minima found', true, box);
  return {
    element,
    render() {
      const table = model.experiment?.minima;
      element.hidden = !table;
      if (!table) return;
      note.textContent = table.rows.length === 0 ? 'none: no run converged' : String(table.rows.length);
      fill(box, table, () => [table.rows.length > 0 && dataTable(table)]);
    },
  };
}
