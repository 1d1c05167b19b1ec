import { landscapeFigure } from '../../src/report/figures/landscape';
import { Chart } from '../charts/chart';
import type { Model, View } from '../model';
import { figureSection } from './section';

export function landscapeView(model: Model): View {
  const chart = new Chart();
  const { element, note } = figureSection('landscape', 'Landscape', chart);
  return {
    element,
    render() {
      const { landscape, selected, charted } = model;
      element.hidden = !landscape;
      if (!landscape || !chart.needs(landscape, selected, model.hidden.size, ...charted)) return;
      note.textContent =
        landscape.kind === 'slice' ? 'a slice through the solution' : 'paths over the contours of f';
      const plane = selected?.view.plane ?? charted.find(({ view }) => view.plane)?.view.plane;
      const curves = charted.map((run) => ({ ...model.curveOf(run), trace: run.trace }));
      chart.show(() => landscapeFigure(landscape, curves, plane));
    },
  };
}
