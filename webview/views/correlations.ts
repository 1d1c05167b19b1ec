import { fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** How the errors of the selected run's parameters go together. */
export function correlationsView(model: Model): View {
  const box = scroller('Correlations', 'short');
  const { element, note } = section('correlations', 'Correlations', true, box);
  note.textContent = 'strongest first';
  return {
    element,
    render() {
      const table = model.selected?.view.correlations;
      element.hidden = !table;
      if (table) fill(box, table, () => [dataTable(table)]);
    },
  };
}
