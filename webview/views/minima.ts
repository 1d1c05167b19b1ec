import { fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

/** Where several starts ended, whether they were runs of their own or the restarts of one. */
export function minimaView(model: Model): View {
  const box = scroller('Starts', 'short');
  const { element } = section('minima', 'Where the starts ended', true, box);
  return {
    element,
    render() {
      const table = model.experiment?.minima ?? model.selected?.view.minima;
      element.hidden = !table;
      if (table) fill(box, table, () => [dataTable(table)]);
    },
  };
}
