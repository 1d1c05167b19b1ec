import { grouped } from '../../src/shared/numbers';
import { actionAt, describeAction, describeDependence } from '../../src/shared/memory-events';
import { element, fill } from '../dom';
import type { Model, View } from '../model';
import { dataTable, scroller } from './data-table';
import { section } from './section';
import { isAggregation } from '../../src/shared/engine';

const LISTED = 200;

/** The selected run's aggregations, and the attempts that were rejected. */
export function aggregationsView(model: Model): View {
  const box = scroller('Aggregations', 'short');
  const foot = element('p', { class: 'hint' });
  const { element: part, note } = section('aggregations', 'Aggregations', true, box, foot);
  return {
    element: part,
    render() {
      const { selected, runs, experiment } = model;
      const events: number[] = [];
      let [aggregated, rejected] = [0, 0];
      for (let i = 0; selected && i < selected.trace.action.length; i++) {
        const action = actionAt(selected.trace, i);
        if (isAggregation(action)) aggregated++;
        else if (action === 'rejected') rejected++;
        else continue;
        if (events.length < LISTED) events.push(i);
      }
      part.hidden = events.length === 0;
      if (!selected || part.hidden) return;
      const { trace, view, index } = selected;
      note.textContent = [
        grouped(aggregated),
        rejected > 0 && `${grouped(rejected)} rejected`,
        runs.length > 1 && view.label,
      ]
        .filter(Boolean)
        .join(' · ');
      foot.textContent =
        "Distance: of the pair's step from the span of the later steps, relative to its length." +
        (aggregated + rejected > LISTED
          ? ` These are the first ${LISTED}; the exported trace has them all.`
          : '');
      fill(box, [experiment?.id, index, events.length], () => [
        dataTable({
          columns: ['Iteration', 'What happened', 'Distance'],
          rows: events.map((i) => [
            trace.iteration[i],
            describeAction(trace, i),
            describeDependence(trace, i),
          ]),
        }),
      ]);
    },
  };
}
