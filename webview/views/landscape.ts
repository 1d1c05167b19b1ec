import { brief, type Landscape } from '../../src/shared/engine';
import { Figure } from '../charts/figure';
import { contourDrawing, sliceDrawing } from '../charts/landscape-chart';
import { editorTheme, PRINT_THEME } from '../charts/theme';
import { nearest } from '../charts/thin';
import { iconButton } from '../controls';
import type { Model, Run, View } from '../model';
import { section } from './section';

export function landscapeView(model: Model): View {
  let shown: Landscape = { kind: 'slice', t: Float64Array.of(0), values: Float64Array.of(0) };
  let drawnFrom: unknown[] = [];
  const visible = (): Run[] => model.charted.filter((run) => !model.hidden.has(run.index));
  const figure = new Figure((theme, width) =>
    shown.kind === 'grid'
      ? // On screen the results table is the legend.
        { ...contourDrawing(shown, visible(), theme, width), legend: theme === PRINT_THEME }
      : sliceDrawing(shown, theme),
  );
  const save = iconButton('device-camera', 'Save the landscape as PNG', () => figure.save('landscape'));
  save.classList.add('corner');
  const { element, note } = section('landscape', 'Landscape', true, save, figure.element);
  return {
    element,
    render() {
      element.hidden = !model.landscape;
      const inputs = [model.landscape, editorTheme(), ...visible()];
      const same = inputs.length === drawnFrom.length && inputs.every((input, i) => input === drawnFrom[i]);
      drawnFrom = inputs;
      if (!model.landscape || same) return;
      shown = model.landscape;
      note.textContent =
        shown.kind === 'grid' ? 'paths over the contours of f' : 'a slice through the solution';
      figure.canvas.setAttribute('aria-label', describe(shown, visible()));
      figure.draw();
    },
  };
}

function describe(landscape: Landscape, runs: Run[]): string {
  if (landscape.kind === 'slice') {
    const [solution, start] = [0, 1].map((t) => brief(landscape.values[nearest(landscape.t, t)]));
    return `f along the line from the solution, where it is ${solution}, to the start, where it is ${start}.`;
  }
  const paths = runs.map(({ view, trace }) => {
    const [from, to] = [0, -1].map(
      (i) => `(${brief(trace.x1.at(i) ?? NaN)}, ${brief(trace.x2.at(i) ?? NaN)})`,
    );
    return `${view.label} goes from ${from} to ${to}.`;
  });
  return ['Contours of f.', ...paths].join(' ');
}
