import { describeAction, describeDependence } from '../../src/report/memory-events';
import { grouped } from '../../src/report/numbers';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';

const DISTANCE =
  'Distance: how far the step was from a combination of the later ones, relative to its length.';

/** The selected run's aggregations, and the attempts that were rejected. */
export function aggregationsView(model: Model): View {
  const box = scroller('Aggregations', 'short');
  const foot = element('p', { class: 'hint' });
  const { element: part, note } = section('aggregations', 'Aggregations', false, box, foot);
  return {
    element: part,
    render() {
      const { selected, runs, experiment } = model;
      part.hidden = !selected?.aggregations.listed.length;
      if (!selected || part.hidden) return;
      const { trace, view, index } = selected;
      const { made, rejected, listed } = selected.aggregations;
      note.textContent = [
        grouped(made),
        rejected > 0 && `${grouped(rejected)} rejected`,
        runs.length > 1 && view.label,
      ]
        .filter(Boolean)
        .join(' · ');
      foot.textContent =
        DISTANCE +
        (made + rejected > listed.length
          ? ` These are the first ${listed.length}; the exported trace has them all.`
          : '');
      fill(box, [experiment?.id, index, listed.length], () => [
        dataTable({
          columns: ['Iteration', 'What happened', 'Distance'],
          rows: listed.map((i) => [
            trace.iteration[i],
            describeAction(trace, i),
            describeDependence(trace, i),
          ]),
        }),
      ]);
    },
  };
}
