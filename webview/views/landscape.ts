import { brief, type Landscape } from '../../src/shared/engine';
import type { Plane } from '../../src/report/figures/plane';
import { nearest } from '../../src/shared/thin';
import { Figure } from '../charts/figure';
import { contourDrawing, sliceDrawing } from '../charts/landscape-chart';
import type { Model, Run, View } from '../model';
import { figureSection } from './section';

export function landscapeView(model: Model): View {
  const figure = new Figure();
  const { element, note } = figureSection('landscape', 'Landscape', figure);
  return {
    element,
    render() {
      const { landscape, selected } = model;
      element.hidden = !landscape;
      const runs = model.charted.filter((run) => !model.hidden.has(run.index));
      if (!landscape || !figure.needs(landscape, selected, ...runs)) return;
      if (landscape.kind === 'slice') {
        note.textContent = 'a slice through the solution';
        return figure.show(describeSlice(landscape), (theme) => sliceDrawing(landscape, theme));
      }
      const plane = selected?.view.plane ?? runs.find(({ view }) => view.plane)?.view.plane;
      note.textContent = 'paths over the contours of f';
      figure.show(describeContours(runs, plane), (theme, width) =>
        contourDrawing(landscape, runs, plane, theme, width),
      );
    },
  };
}

function describeSlice({ t, values }: Extract<Landscape, { kind: 'slice' }>): string {
  const [solution, start] = [0, 1].map((at) => brief(values[nearest(t, at)]));
  return `f along the line from the solution, where it is ${solution}, to the start, where it is ${start}.`;
}

function describeContours(runs: Run[], plane?: Plane): string {
  const paths = runs.map(({ view, trace }) => {
    const [from, to] = [0, -1].map(
      (i) => `(${brief(trace.x1.at(i) ?? NaN)}, ${brief(trace.x2.at(i) ?? NaN)})`,
    );
    return `${view.label} goes from ${from} to ${to}.`;
  });
  const holding = plane?.bounds.filter(({ holds }) => holds).map(({ label }) => `${label} holds the answer.`);
  return ['Contours of f.', ...paths, ...(holding ?? [])].join(' ');
}
